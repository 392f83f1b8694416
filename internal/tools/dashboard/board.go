package dashboard

import (
	"sync"
	"time"

	"github.com/magpie-sat/magpie"
)

const (
	// Workers report at their own pace, so a rate is taken over so many updates.
	rateUpdates = 5
	// When the history is this long, neighbours merge, so that it always spans the run.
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
	recent        []magpie.Progress // the latest last
	history       history
}

// NewBoard returns that of a run whose formula is still being read.
func NewBoard(run Run) *Board {
	return &Board{run: run, began: time.Now(), changed: make(chan struct{})}
}

// SetSize follows the reading.
func (b *Board) SetSize(vars, clauses int) { b.change(func() { b.vars, b.clauses = vars, clauses }) }

// Update takes the run's progress.
func (b *Board) Update(p magpie.Progress) {
	b.change(func() {
		if len(b.recent) >= rateUpdates {
			b.recent = b.recent[1:]
		}
		if b.recent = append(b.recent, p); len(p.Workers) > 0 {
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

// history keeps the mean rate of equal stretches of updates.
type history struct {
	points  []point
	merged  int // how often all have been
	pending int // updates in sum
	sum     float64
}

func (h *history) add(p point) {
	h.sum += p.Rate
	if h.pending++; h.pending < 1<<h.merged {
		return
	}
	h.points, h.pending, h.sum = append(h.points, point{p.Seconds, h.sum / float64(h.pending)}), 0, 0
	if len(h.points) == historyPoints {
		halved := make([]point, 0, historyPoints) // Views may still read the old ones.
		for i := 0; i < historyPoints; i += 2 {
			halved = append(halved, point{h.points[i+1].Seconds, (h.points[i].Rate + h.points[i+1].Rate) / 2})
		}
		h.points = halved
		h.merged++
	}
}
