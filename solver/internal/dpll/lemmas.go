package dpll

import "github.com/magpie-sat/magpie/internal/cnf"

// The position is the cube and the branches taken below it. For each failed literal and each
// refuted branch, the proof gets a lemma: the negation of the position together with that literal.
// When a branch is refuted, the lemmas from below it are deleted.

type lemma struct {
	start int // in lemmas.literals
	depth int // of the position that it serves
}

type lemmas struct {
	stack    []lemma
	literals cnf.Clause
	clause   cnf.Clause
	// inner holds the literals that failed within the present look-ahead. They
	// matter only if that fails in the end.
	inner []innerFailure
}

type innerFailure struct {
	literal cnf.Lit
	end     int // of its hints among the tracer's
}

// logFailed logs that l fails at the present position.
func (s *Solver) logFailed(l cnf.Lit) {
	proof, k := s.config.Proof, &s.lemmas
	if proof == nil {
		return
	}
	k.clause = append(k.clause[:0], l.Not())
	c := k.clause
	for i := len(s.path) - 1; i >= 0; i-- {
		c = append(c, s.path[i].literal.Not())
	}
	for _, given := range s.cube {
		c = append(c, given.Not())
	}
	c = append(c, 0)
	last := &c[len(c)-1]
	hints, begin := s.tracer.hints, 0
	for _, inner := range k.inner {
		*last = inner.literal.Not()
		proof.Add(c, hints[begin:inner.end])
		begin = inner.end
	}
	proof.Add(c[:len(c)-1], hints[begin:])
	for _, inner := range k.inner {
		*last = inner.literal.Not()
		proof.Delete(c)
	}
	k.clause = c
	k.keep(c[:len(c)-1], s.depth())
}

// logRefuted logs that s.core has no model.
func (s *Solver) logRefuted() {
	if s.config.Proof != nil {
		c := s.core.Negation()
		s.tracer.hints = s.tracer.hints[:0]
		s.citeConflict(len(c))
		s.config.Proof.Add(c, s.tracer.hints)
		s.forgetLemmas(len(c))
		s.lemmas.keep(c, len(c)-1)
	}
}

// keep leaves units in the proof for good.
func (k *lemmas) keep(c cnf.Clause, depth int) {
	if len(c) > 1 {
		k.stack, k.literals = append(k.stack, lemma{len(k.literals), depth}), append(k.literals, c...)
	}
}

// forgetLemmas deletes those that serve positions of at least this depth.
func (s *Solver) forgetLemmas(depth int) {
	k := &s.lemmas
	for top := len(k.stack) - 1; top >= 0 && k.stack[top].depth >= depth; top-- {
		start := k.stack[top].start
		s.config.Proof.Delete(k.literals[start:])
		k.stack, k.literals = k.stack[:top], k.literals[:start]
	}
}
