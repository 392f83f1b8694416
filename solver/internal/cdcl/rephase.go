package cdcl

import (
	"github.com/magpie-sat/magpie/internal/engine"
	"github.com/magpie-sat/magpie/solver/internal/inprocess"
	"github.com/magpie-sat/magpie/solver/internal/store"
)

// Stable mode steers towards the largest assignment without a conflict that it
// has seen, and from time to time resets its phases so as not to stay stuck (target
// phases and rephasing: Biere and Fleury).

const rephaseInterval = 1000

// rephaser keeps the target phases up, and resets them.
type rephaser struct {
	store *store.Store
	walk  *inprocess.LocalSearch
	turns store.Schedule
}

func (r *rephaser) start() { r.turns.Next = r.store.Interval(rephasingInterval(0)) }

func (r *rephaser) resume(conflicts int64) {
	r.turns = store.ScheduleAfter(conflicts, rephasingInterval)
}

// rememberTrail follows a conflict. The trail below its level had none, and may be the largest so far.
func (r *rephaser) rememberTrail() {
	s := r.store
	if !s.Targeting() {
		return
	}
	p, size := &s.Phases, s.Frames[s.Level].Start
	if size > p.TargetSize {
		p.TargetSize = size
		for _, l := range s.Literals[:size] {
			store.At(p.Of, l.Var()).Target = store.SignOf(l)
		}
	}
	if size > p.BestSize {
		p.BestSize = size
		for _, l := range s.Literals[:size] {
			store.At(p.Of, l.Var()).Best = store.SignOf(l)
		}
	}
}

func (r *rephaser) due() bool { return r.store.Stats.Conflicts >= r.turns.Next && r.store.Targeting() }

// rephase takes in turn the best phases, those of a walk, the inverted initial ones, the best,
// those of a walk, and the initial ones.
func (r *rephaser) rephase() {
	s := r.store
	s.Backtrack(store.Root)
	p := &s.Phases
	switch r.turns.Count % 6 {
	case 0, 3:
		for v := range p.Of {
			if best := p.Of[v].Best; best != store.Unassigned {
				p.Of[v].Saved = best
			}
		}
		p.BestSize = 0
	case 1, 4:
		s.AtRoot(engine.Walk, r.walk.Improve)
	case 2:
		r.saveInitialPhases(store.False)
	case 5:
		r.saveInitialPhases(store.True)
	}
	for v := range p.Of {
		p.Of[v].Target = p.Of[v].Saved
	}
	p.TargetSize = 0
	r.turns.Count++
	r.turns.Next = s.Stats.Conflicts + s.Interval(rephasingInterval(r.turns.Count))
}

func rephasingInterval(turns int64) float64 { return rephaseInterval * store.Growth(max(turns, 1), 3) }

// saveInitialPhases inverts them if the sign is isFalse.
func (r *rephaser) saveInitialPhases(sign store.Value) {
	s := r.store
	for v, outer := range s.Names.Outer {
		s.Phases.Of[v].Saved = sign * s.InitialPhase(outer)
	}
}
