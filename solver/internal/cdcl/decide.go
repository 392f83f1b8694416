package cdcl

import "github.com/magpie-sat/magpie/solver/internal/store"

const randomTries = 20

// decider makes the decisions that follow those of the cube.
type decider struct {
	store       *store.Store
	cases       caseFollower
	randomUntil int64 // Up to this conflict, it picks variables at random.
}

// complete reports whether every variable has a value.
func (d *decider) complete() bool { return int(d.store.Size)+d.store.Removed == len(d.store.Vars) }

// decide needs a variable without a value.
func (d *decider) decide() {
	s := d.store
	s.Stats.Decisions++
	if s.Level == store.Root {
		if l, found := d.cases.next(); found {
			s.Decide(l)
			return
		}
	}
	v := s.Order.Next(s.Values)
	if s.Stats.Conflicts < d.randomUntil {
		v = d.randomVariable(v)
	}
	s.Decide(v.Lit(s.ChoosePhase(v) == store.True))
}

// randomVariable returns a free variable, or fallback if it finds none soon.
func (d *decider) randomVariable(fallback variable) variable {
	s := d.store
	for range randomTries {
		if v := variable(s.Random.IntN(len(s.Vars))); s.Value(v.Pos()) == store.Unassigned {
			return v
		}
	}
	return fallback
}
