package cdcl

import "github.com/magpie-sat/magpie/internal/engine"

// Some formulas are satisfied by giving all variables one value, first to last or last
// to first, as far as propagation allows (lucky phases: Biere et al.). The search would
// often miss that, as it has only one of the four orders and learns its way out of it.

const (
	luckyFloor     = 100_000
	luckyPerClause = 10 // ticks, for each order
)

// luckyValues keeps to the value that the user has asked for, if any.
var luckyValues = map[engine.Polarity][]bool{engine.AnyPolarity: {true, false}, engine.Positive: {true}, engine.Negative: {false}}

// lucky leaves such a model in the saved phases, which the search then follows.
func (s *Solver) lucky() {
	for _, backward := range [...]bool{false, true} {
		for _, positive := range luckyValues[s.config.Polarity] {
			if s.assignAll(backward, positive) {
				s.backtrack(root)
				s.fired.lucky++
				return
			}
			s.undo(root)
		}
	}
}

// assignAll gives a variable the other value if the first fails at once.
func (s *Solver) assignAll(backward, positive bool) bool {
	end := s.stats.Ticks + luckyFloor + luckyPerClause*ticks(s.irredundant)
	for i := range variable(len(s.vars)) {
		if backward {
			i = variable(len(s.vars)) - 1 - i
		}
		l := i.Lit(positive)
		if s.value(l) != unassigned {
			continue
		}
		if s.decide(l); s.propagate() {
			continue
		}
		s.undo(s.level - 1)
		if s.decide(l.Not()); !s.propagate() || s.stats.Ticks > end {
			return false
		}
	}
	return true
}
