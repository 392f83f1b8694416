package inprocess

import (
	"github.com/magpie-sat/magpie/internal/engine"
	"github.com/magpie-sat/magpie/internal/host/memory"
	"github.com/magpie-sat/magpie/solver/internal/store"
)

// Some formulas are satisfied by giving all variables one value, first to last or last
// to first, as far as propagation allows (lucky phases: Biere et al.). The search would
// often miss that, as it has only one of the four orders and learns its way out of it.

const (
	luckyFloor     = 100_000
	luckyPerClause = 1 // ticks that each order may spend on values that fail
)

// luckyValues keeps to the value that the user has asked for, if any.
var luckyValues = map[engine.Polarity][]bool{engine.AnyPolarity: {true, false}, engine.Positive: {true}, engine.Negative: {false}}

// TryLuckyPhases reports whether it has found such a model. It leaves that in the saved phases,
// which the search then follows.
func TryLuckyPhases(s *store.Store) bool {
	for _, backward := range [...]bool{false, true} {
		for _, positive := range luckyValues[s.Config.Polarity] {
			complete := assignAll(s, backward, positive)
			if complete {
				s.Backtrack(store.Root)
				return true
			}
			s.Undo(store.Root)
		}
	}
	s.Frames = memory.Trim(s.Tables, s.Frames[:1]) // A search seldom opens as many levels.
	return false
}

// assignAll gives a variable the other value if the first fails at once.
func assignAll(s *store.Store, backward, positive bool) bool {
	allowed := luckyFloor + luckyPerClause*ticks(s.Irredundant)
	for i := range variable(len(s.Vars)) {
		if backward {
			i = variable(len(s.Vars)) - 1 - i
		}
		l := i.Lit(positive)
		if s.Value(l) != store.Unassigned {
			continue
		}
		began := s.Stats.Ticks
		s.Decide(l)
		ok := s.Propagate()
		if ok {
			continue
		}
		allowed -= s.Stats.Ticks - began
		s.Undo(s.Level - 1)
		s.Decide(l.Not())
		ok = s.Propagate()
		if !ok || allowed < 0 {
			return false
		}
	}
	return true
}
