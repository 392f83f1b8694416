package dpll

import "github.com/magpie-sat/magpie/internal/cnf"

const (
	// A look-ahead that weighs more than a threshold, the trigger, gets a second look-ahead
	// inside it (Li). When that finds nothing, the trigger rises to the weight. It sinks again
	// from node to node (Heule and van Maaren).
	triggerDecay     = 0.9
	doubleCandidates = 400
	// A seeded search adds noise of up to this share to the scores.
	scoreNoise = 0.1
)

type candidate struct {
	variable cnf.Var
	weights  [2]float32 // by sign
}

// looker is the state of the look-ahead.
type looker struct {
	candidates []candidate
	trigger    float32
	// A literal with the present stamp followed from one that did not fail.
	safe  []uint64
	stamp uint64
}

func newLooker(vars int) looker { return looker{safe: make([]uint64, 2*vars)} }

// lookAhead tries the candidates in a cycle, until a whole pass finds none that fails. It reports
// false if the node is refuted.
func (s *Solver) lookAhead() bool {
	k := &s.looker
	k.candidates = s.favourites(k.candidates[:0])
	if len(k.candidates) == 0 {
		k.candidates = s.preselect(k.candidates)
	}
	k.trigger *= triggerDecay
	for i, quiet := 0, 0; quiet < len(k.candidates); i, quiet = i+1, quiet+1 {
		if i == len(k.candidates) {
			i = 0
		}
		c := &k.candidates[i]
		for _, l := range [...]cnf.Lit{c.variable.Pos(), c.variable.Neg()} {
			if s.values[l] != unassigned {
				continue
			}
			ok := s.look(l, &c.weights[l&1])
			if ok {
				continue
			}
			s.logFailed(l)
			start := s.size
			ok = s.fix(l.Not())
			if !ok {
				return false
			}
			s.measure.forget(s.stack[start:s.size])
			quiet = 0
		}
	}
	return true
}

// look weighs l, and reports false if it fails.
func (s *Solver) look(l cnf.Lit, weight *float32) bool {
	start := s.size
	s.lemmas.inner, s.tracer.hints = s.lemmas.inner[:0], s.tracer.hints[:0]
	ok := s.assume(l)
	if ok {
		*weight = s.weigh(start)
	} else {
		s.fired.failed++
	}
	if ok && *weight > s.looker.trigger {
		ok = s.lookAgain(start)
		if ok {
			s.looker.trigger = *weight
		} else {
			s.fired.doubleFailed++
		}
	}
	if !ok {
		s.citeConflict(s.depth(), start)
	}
	s.undo(start)
	return ok
}

// lookAgain looks for failed literals within a look-ahead, which starts at the given place on the trail.
// It reports false if they lead to a conflict.
func (s *Solver) lookAgain(outer int) bool {
	k := &s.looker
	k.stamp++
	candidates := k.candidates[:min(len(k.candidates), doubleCandidates)]
	for i, quiet := 0, 0; quiet < len(candidates); i, quiet = i+1, quiet+1 {
		if i == len(candidates) {
			i = 0
		}
		v := candidates[i].variable
		for _, l := range [...]cnf.Lit{v.Pos(), v.Neg()} {
			if s.values[l] != unassigned || k.safe[l] == k.stamp {
				continue
			}
			start := s.size
			ok := s.assume(l)
			if ok {
				for _, implied := range s.stack[start:s.size] {
					k.safe[implied] = k.stamp
				}
				s.undo(start)
				continue
			}
			s.citeConflict(s.depth(), outer, start)
			s.lemmas.inner = append(s.lemmas.inner, innerFailure{l, len(s.tracer.hints)})
			s.undo(start)
			ok = s.assume(l.Not())
			if !ok {
				return false
			}
			k.stamp++
			quiet = 0
		}
	}
	return true
}

// choose returns the candidate whose two look-aheads have the greatest product,
// with the lighter one first, as that is the likelier to hold a model. It reports
// false if all candidates have values by now.
func (s *Solver) choose() (best cnf.Lit, found bool) {
	var bestScore float32
	for _, c := range s.looker.candidates {
		if s.values[c.variable.Pos()] != unassigned {
			continue
		}
		pos, neg := c.weights[0], c.weights[1]
		if s.random != nil {
			pos *= 1 + scoreNoise*s.random.Float32()
			neg *= 1 + scoreNoise*s.random.Float32()
		}
		if score := pos * neg; !found || score > bestScore {
			best, bestScore, found = c.variable.Lit(s.config.FirstValue(c.variable, pos < neg)), score, true
		}
	}
	return best, found
}
