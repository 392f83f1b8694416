package dashboard

import (
	"time"

	"github.com/magpie-sat/magpie"
)

// view is what the page draws. The two are shipped together, so its keys may change.
type view struct {
	Run
	Stage    string       `json:"stage"`
	Ended    bool         `json:"ended"`
	Vars     int          `json:"vars"`
	Clauses  int          `json:"clauses"`
	Seconds  float64      `json:"seconds"`
	Resumed  bool         `json:"resumed"`
	SavedAgo *float64     `json:"savedAgo"`
	Workers  []workerView `json:"workers"`
	Search   regionView   `json:"search"`
	History  []point      `json:"history"`
}

type workerView struct {
	ID        int     `json:"id"`
	Host      string  `json:"host"`
	Engine    string  `json:"engine"`
	State     string  `json:"state"`
	Phase     string  `json:"phase"`
	Cubes     int     `json:"cubes"`
	Rate      float64 `json:"rate"`
	Conflicts int64   `json:"conflicts"`
	Steals    int64   `json:"steals"`
	Exported  int64   `json:"exported"`
	Imported  int64   `json:"imported"`
	Failures  int64   `json:"failures"`
}

type regionView struct {
	Share   float64      `json:"share"`
	Refuted float64      `json:"refuted"`
	Held    bool         `json:"held,omitempty"`
	Halves  []regionView `json:"halves,omitempty"`
}

// view returns the current state, and a channel that is closed when the view is out of date.
func (b *Board) view() (view, <-chan struct{}) {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	p := b.latest()
	v := view{
		Run: b.run, Stage: b.stage(), Ended: b.answer != "", Vars: b.vars, Clauses: b.clauses, Seconds: time.Since(b.began).Seconds(),
		Resumed: p.Resumed, Workers: []workerView{}, Search: newRegionView(p.Search), History: b.history.points,
	}
	if b.run.Simulated {
		v.Seconds = p.Elapsed.Seconds()
	}
	if !p.Saved.IsZero() {
		v.SavedAgo = new(time.Since(p.Saved).Seconds())
	}
	for id, w := range p.Workers {
		conflicts := func(workers []magpie.WorkerStats) int64 {
			if id >= len(workers) {
				return 0
			}
			return workers[id].Conflicts
		}
		v.Workers = append(v.Workers, workerView{
			ID: id, Host: w.Host, Engine: string(w.Engine), State: stateOf(w), Phase: w.Phase, Cubes: w.Cubes, Rate: b.rate(conflicts),
			Conflicts: w.Conflicts, Steals: w.Steals, Exported: w.Exported, Imported: w.Imported, Failures: w.Failures,
		})
	}
	return v, b.changed
}

func (b *Board) stage() string {
	switch {
	case b.answer != "":
		return b.answer
	case len(b.recent) == 0:
		return "reading"
	case len(b.latest().Workers) > 0:
		return "solving"
	case len(b.recent) == 1:
		return "preparing"
	default:
		return "waiting for nodes"
	}
}

const (
	working = "working"
	idle    = "idle"
	gone    = "gone"
)

func stateOf(w magpie.WorkerStats) string {
	switch {
	case w.Gone:
		return gone
	case w.Idle:
		return idle
	default:
		return working
	}
}

func newRegionView(r magpie.Region) regionView {
	v := regionView{Share: r.Share, Refuted: r.Refuted, Held: r.Held}
	for _, half := range r.Halves {
		v.Halves = append(v.Halves, newRegionView(half))
	}
	return v
}
