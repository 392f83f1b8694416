package store

import (
	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/engine"
)

// Phase holds the values that a variable may be tried with.
type Phase struct {
	Saved  Value // the one that it had last
	Target Value // in the largest assignment without a conflict since the last rephasing
	Best   Value // the same, but kept until a rephasing uses it
}

// Phases choose the value of each decision.
type Phases struct {
	Of []Phase // by variable
	// These count the variables in the assignments that Target and Best come from.
	TargetSize, BestSize uint32
	// Initial is the engine's own first value for every variable.
	Initial Value
	// AlwaysTarget has the focused mode follow the target too.
	AlwaysTarget bool
	// Preferred is by the formula's variable, and overrides all the rest.
	Preferred engine.Preferences
}

// Targeting reports whether decisions follow the target phases.
func (s *Store) Targeting() bool { return s.Order.Stable || s.Phases.AlwaysTarget }

// ChoosePhase returns the value to try v with.
func (s *Store) ChoosePhase(v Var) Value {
	if len(s.Phases.Preferred) > 0 {
		if preferred := s.Phases.Preferred.Of(s.Names.Outer[v]); preferred != 0 {
			return Value(preferred)
		}
	}
	p := At(s.Phases.Of, v)
	if p.Target != Unassigned && s.Targeting() {
		return p.Target
	}
	return p.Saved
}

// InitialPhase returns the first value of one of the formula's variables.
func (s *Store) InitialPhase(outer cnf.Var) Value {
	return SignOf(outer.Lit(s.Config.FirstValue(outer, s.Phases.Initial == True)))
}
