package dashboard

import (
	"sync"
	"time"

	"github.com/magpie-sat/magpie"
)

const (
	// rateUpdates is the number of updates over which a rate is measured. Workers report at
	// their own pace, so the rate between two updates would jump about.
	rateUpdates = 5
	// historyPoints bounds the history. At this length each pair of neighbouring points is merged
	// into one, so that the history always spans the whole run.
	historyPoints = 240
)

// Run describes what is solved, and how.
type Run struct {
	Formula     string `json:"formula"`
	Strategy    string `json:"strategy"`
	Engine      string `json:"engine"`
	Checkpoints bool   `json:"checkpoints"`
	Simulated   bool   `json:"simulated"`
}

// Board holds the state that is shown. It is safe for concurrent use.
type Board struct {
	mutex   sync.Mutex
	changed chan struct{} // is closed at the next change

	run           Run
	began         time.Time
	vars, clauses int
	answer        string
	recent        []magpie.Progress // oldest first
	history       history
}

// NewBoard returns the board of a run whose formula is still being read.
func NewBoard(run Run) *Board {
	return &Board{run: run, began: time.Now(), changed: make(chan struct{})}
}

// SetSize records the size of the formula, once it has been read.
func (b *Board) SetSize(vars, clauses int) { b.change(func() { b.vars, b.clauses = vars, clauses }) }

// Update takes the run's progress.
func (b *Board) Update(p magpie.Progress) {
	b.change(func() {
		if len(b.recent) >= rateUpdates {
			b.recent = b.recent[1:]
		}
		b.recent = append(b.recent, p)
		if len(p.Workers) > 0 {
			b.history.add(point{p.Elapsed.Seconds(), b.rate(allConflicts)})
		}
	})
}

// Finish shows how the run has ended.
func (b *Board) Finish(answer string) { b.change(func() { b.answer = answer }) }

func (b *Board) change(do func()) {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	do()
	close(b.changed)
	b.changed = make(chan struct{})
}

func (b *Board) latest() magpie.Progress {
	if len(b.recent) == 0 {
		return magpie.Progress{}
	}
	return b.recent[len(b.recent)-1]
}

// rate returns how fast a count has lately grown, per second.
func (b *Board) rate(count func([]magpie.WorkerStats) int64) float64 {
	if len(b.recent) == 0 {
		return 0
	}
	from, to := b.recent[0], b.latest()
	return float64(max(count(to.Workers)-count(from.Workers), 0)) / max(to.Elapsed-from.Elapsed, time.Millisecond).Seconds()
}

func allConflicts(workers []magpie.WorkerStats) (total int64) {
	for _, w := range workers {
		total += w.Conflicts
	}
	return total
}

type point struct {
	Seconds float64 `json:"seconds"`
	Rate    float64 `json:"rate"`
}

// history is the plot of the rate over time. Each point is the mean of 2^merged updates.
type history struct {
	points  []point
	merged  int // how often the points have been merged in pairs
	pending int // the updates that are in sum, and in no point yet
	sum     float64
}

func (h *history) add(p point) {
	h.sum += p.Rate
	h.pending++
	if h.pending < 1<<h.merged {
		return
	}
	h.points, h.pending, h.sum = append(h.points, point{p.Seconds, h.sum / float64(h.pending)}), 0, 0
	if len(h.points) == historyPoints {
		halved := make([]point, 0, historyPoints) // A new slice, because a view may still read the old one.
		for i := 0; i < historyPoints; i += 2 {
			halved = append(halved, point{h.points[i+1].Seconds, (h.points[i].Rate + h.points[i+1].Rate) / 2})
		}
		h.points = halved
		h.merged++
	}
}
