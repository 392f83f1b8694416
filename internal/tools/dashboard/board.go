package dashboard

import (
	"slices"
	"sync"
	"time"

	"github.com/magpie-sat/magpie"
)

const (
	// rateReports is the number of reports over which a rate is measured. Workers report at
	// their own pace, so the rate between two reports would jump about.
	rateReports = 5
	// sampleGap is the least time between two reports that count for rates and the history. A
	// series of short questions reports far more often.
	sampleGap = 500 * time.Millisecond
)

// Run describes what is solved, and how.
type Run struct {
	Formula     string          `json:"formula"`
	Strategy    magpie.Strategy `json:"strategy"`
	Engine      magpie.Engine   `json:"engine"`
	Checkpoints bool            `json:"checkpoints"`
	Simulated   bool            `json:"simulated"`
	// Began is the time from which Limits.Time counts.
	Began  time.Time `json:"-"`
	Limits Limits    `json:"-"`
}

// Limits are what the run may use. Each is 0 if there is none.
type Limits struct {
	Time      time.Duration
	Memory    int64
	Conflicts int64
}

// Board holds the state of a run. It is safe for concurrent use.
type Board struct {
	mutex   sync.Mutex
	changed chan struct{} // is closed at the next change
	now     func() time.Time

	run           Run
	holder        string // the run that this one stands by for
	read          bool
	vars, clauses int
	answer        string

	latest     report
	recent     []report // the oldest first, and sampleGap apart
	history    history
	choices    choices
	departures departures
	showCubes  bool
}

// report is the run's progress, with the board's clock when it came. Progress.Elapsed cannot
// serve as that clock: it leaves out the reading, and starts anew with each question.
type report struct {
	magpie.Progress
	at time.Duration
}

// NewBoard returns the board of a run whose formula is still being read.
func NewBoard(run Run) *Board {
	return &Board{run: run, now: time.Now, changed: make(chan struct{})}
}

// StandBy shows that the run waits while another works in its checkpoint directory.
// An empty holder ends that, and so does SetSize.
func (b *Board) StandBy(holder string) { b.change(func() { b.holder = holder }) }

// SetSize records the size of the formula, once it has been read.
func (b *Board) SetSize(vars, clauses int) {
	b.change(func() { b.holder, b.read, b.vars, b.clauses = "", true, vars, clauses })
}

// Update takes the run's progress.
func (b *Board) Update(p magpie.Progress) {
	b.change(func() {
		b.departures.note(b.latest.Workers, p.Workers)
		b.latest.Progress = p
		b.latest.at = b.clock()
		if len(b.recent) == 0 || b.latest.at-b.recent[len(b.recent)-1].at >= sampleGap {
			b.recent = append(slices.Delete(b.recent, 0, max(len(b.recent)+1-rateReports, 0)), b.latest)
			if len(p.Workers) > 0 || len(b.history.points) > 0 {
				b.history.add(b.present())
			}
		}
		// Every refutation ends at 100%, which says nothing about the part that cubes had in it.
		if !b.refuted() {
			b.showCubes = b.cubesMatter()
		}
	})
}

// Explain takes a sentence on what the run has chosen, and why. Pages get it with the next change.
func (b *Board) Explain(text string) {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	b.choices.add(choice{b.clock().Seconds(), text})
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

// clock returns the time that counts against the limit.
func (b *Board) clock() time.Duration {
	if b.run.Simulated {
		return b.latest.Elapsed
	}
	return b.now().Sub(b.run.Began)
}

func (b *Board) refuted() bool {
	return b.latest.Search.Refuted >= 1 && len(b.latest.Search.Halves) == 0
}

// present returns the figures of the latest report.
func (b *Board) present() point {
	p := point{Seconds: b.latest.at.Seconds(), Rate: b.rate(allConflicts), Refuted: b.latest.Search.Refuted}
	for _, w := range b.latest.Workers {
		if !w.Gone {
			p.Kept += w.Learned
		}
		if w.Variables > 0 && (p.Variables == 0 || w.Variables < p.Variables) {
			p.Variables = w.Variables
		}
	}
	// Workers that are loading, and some engines, do not count their variables.
	if n := len(b.history.points); p.Variables == 0 && n > 0 {
		p.Variables = b.history.points[n-1].Variables
	}
	return p
}

// rate returns how fast a count has lately grown, per second.
func (b *Board) rate(count func([]magpie.WorkerStats) int64) float64 {
	if len(b.recent) == 0 {
		return 0
	}
	from, to := b.recent[0], b.latest
	return float64(max(count(to.Workers)-count(from.Workers), 0)) / max(to.at-from.at, sampleGap).Seconds()
}

func allConflicts(workers []magpie.WorkerStats) (total int64) {
	for _, w := range workers {
		total += w.Conflicts
	}
	return total
}
