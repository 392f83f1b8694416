package cdcl

import "github.com/magpie-sat/magpie/internal/engine"

// Probing is the round of techniques that work by propagation.

const (
	probeInterval = 2000
	failedShare   = 0.02
	failedFloor   = 100_000
)

func (s *Solver) probingDue() bool { return s.stats.Conflicts >= s.probings.next }

func (s *Solver) probe() {
	s.simplifyBy(engine.Substitute, s.substitute)
	s.simplifyBy(engine.Probe, s.probeFailedLiterals)
	s.simplifyBy(engine.Vivify, s.vivify)
	if s.probings.count&(s.probings.count+1) == 0 && (s.probings.count > 0 || !s.config.Simplified) {
		s.equateBy(engine.Congruence, s.closeCongruence)
	}
	s.equateBy(engine.Sweep, s.sweep)
	s.probings.count++
	s.probings.next = s.stats.Conflicts + s.interval(probingInterval(s.probings.count))
}

// equateBy runs a technique that finds equivalences, and substitutes them.
func (s *Solver) equateBy(phase engine.Phase, technique func()) {
	before := s.fired
	if s.simplifyBy(phase, technique); s.fired != before {
		s.simplifyBy(engine.Substitute, s.substitute)
	}
}

func probingInterval(turns int64) float64 { return probeInterval * growth(max(turns, 1), 2) }

// probeFailedLiterals fixes the negation of literals that propagate to a conflict
// (Freeman). It tries the roots of the binary implications, which cover the rest,
// and goes on where its last turn ended.
func (s *Solver) probeFailedLiterals() {
	end := s.stats.Ticks + s.allowance(&s.efforts.failed, failedShare, failedFloor)
	for range s.values {
		s.nextProbe = (s.nextProbe + 1) % lit(len(s.values))
		l := s.nextProbe
		if s.value(l) != unassigned || !s.inBinary(l.Not()) || s.inBinary(l) {
			continue
		}
		s.decide(l)
		if s.propagate() {
			s.undo(root)
		} else {
			s.deriveFirstUIP()
			s.clearMarks()
			s.undo(root)
			s.learnUnit(s.analysis.learned[0])
			s.fired.failed++
		}
		if !s.propagateRoot() || s.stats.Ticks > end {
			return
		}
	}
}

// inBinary reports whether l is in a binary clause that is not satisfied.
func (s *Solver) inBinary(l lit) bool {
	s.spend(1)
	for _, w := range s.watches.of(l) {
		if w.binary() && s.value(w.blocker) == unassigned {
			return true
		}
	}
	return false
}
