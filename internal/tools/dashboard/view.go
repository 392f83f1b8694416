package dashboard

import (
	"slices"

	"github.com/magpie-sat/magpie"
	"github.com/magpie-sat/magpie/internal/host/memory"
)

// view is what the page draws. Scripts read it too, so a key that was released keeps its name and type.
type view struct {
	Run
	Stage   stage   `json:"stage"`
	Ended   bool    `json:"ended"`
	Verdict verdict `json:"verdict"`
	Holder  string  `json:"holder"`
	Vars    int     `json:"vars"`
	Clauses int     `json:"clauses"`
	Resumed bool    `json:"resumed"`

	Seconds   float64  `json:"seconds"`
	TimeLimit float64  `json:"timeLimit"` // 0 for none
	Memory    meter    `json:"memory"`
	Conflicts meter    `json:"conflicts"`
	SavedAgo  *float64 `json:"savedAgo"`

	History   []point    `json:"history"` // ends with the present
	Search    regionView `json:"search"`
	ShowCubes bool       `json:"showCubes"`
	Choices   choices    `json:"choices"`
	Pool      []poolView `json:"pool"`
	hostsView
}

type meter struct {
	Used  float64 `json:"used"`
	Limit float64 `json:"limit"` // 0 for none
}

type regionView struct {
	Share   float64      `json:"share"`
	Refuted float64      `json:"refuted"`
	Held    bool         `json:"held,omitempty"`
	Halves  []regionView `json:"halves,omitempty"`
}

type poolView struct {
	Master   string `json:"master"`
	Priority int    `json:"priority"`
	Workers  int    `json:"workers"`
	Own      bool   `json:"own"`
}

// view returns the current state, and a channel that is closed when the view is out of date.
func (b *Board) view() (view, <-chan struct{}) {
	used := memory.Used()
	b.mutex.Lock()
	defer b.mutex.Unlock()
	p, limits := b.latest, b.run.Limits
	v := view{
		Run: b.run, Stage: b.stage(), Ended: b.answer != "", Verdict: b.verdict(), Vars: b.vars, Clauses: b.clauses, Resumed: p.Resumed,
		Holder:  b.holder,
		Seconds: b.clock().Seconds(), TimeLimit: limits.Time.Seconds(),
		Search: newRegionView(p.Search), ShowCubes: b.showCubes,
		Memory:    meter{float64(used), float64(limits.Memory)},
		Conflicts: meter{float64(allConflicts(p.Workers)), float64(limits.Conflicts)},
		History:   b.history.upTo(b.present()), Choices: slices.Clone(b.choices), hostsView: b.hostsView(),
	}
	if !p.Saved.IsZero() {
		v.SavedAgo = new(b.now().Sub(p.Saved).Seconds())
	}
	for _, run := range p.Pool {
		v.Pool = append(v.Pool, poolView{run.Master, run.Priority, run.Workers, run.Own})
	}
	return v, b.changed
}

func newRegionView(r magpie.Region) regionView {
	v := regionView{Share: r.Share, Refuted: r.Refuted, Held: r.Held}
	for _, half := range r.Halves {
		v.Halves = append(v.Halves, newRegionView(half))
	}
	return v
}
