package cdcl

import (
	"math"

	"github.com/magpie-sat/magpie/internal/host/memory"
)

// The ways in which clauses enter, change and leave.

// store watches a learned clause on its first two literals, and returns it as
// the reason for the first. Binary clauses are kept for good.
func (s *Solver) store(c []lit, g glue, life uint8) reason {
	if len(c) == 2 {
		return s.storeIrredundant(c)
	}
	r := s.arena.add(c, redundant)
	h := s.arena.header(r)
	h.glue, h.life = uint16(min(g, glue(len(c)-1), math.MaxUint16)), life
	s.watches.watchClause(r, h)
	s.stats.Learned++
	return reason(r)
}

// storeIrredundant is store for a clause that must not be forgotten.
func (s *Solver) storeIrredundant(c []lit) reason {
	s.touch(c, gainedUse)
	if len(c) == 2 {
		s.watches.watchBinary(c[0], c[1])
		return binaryReason | reason(c[1])
	}
	r := s.arena.add(c, 0)
	s.watches.watchClause(r, s.arena.header(r))
	return reason(r)
}

// addDetached adds an irredundant clause while nothing is watched. The proof has it already.
func (s *Solver) addDetached(c []lit, flags clauseFlags) {
	switch len(c) {
	case 0:
		s.learnEmpty()
	case 1:
		s.learnUnit(c[0])
	case 2:
		s.binaries = append(memory.Grow(s.tables, s.binaries, 1), binaryClause(c))
	default:
		s.arena.add(c, flags)
	}
}

// addAtRoot adds an irredundant clause, and propagates. The proof has it already.
func (s *Solver) addAtRoot(c []lit) {
	if !s.propagateRoot() || s.satisfied(c) {
		return
	}
	if s.clause = s.appendUnassigned(s.clause[:0], c); len(s.clause) < 2 {
		s.addDetached(s.clause, 0)
		s.propagateRoot()
		return
	}
	if len(s.clause) < len(c) {
		s.logAdd(s.clause)
	}
	s.storeIrredundant(s.clause)
}

// learnUnit fixes a literal, at the root.
func (s *Solver) learnUnit(l lit) {
	switch s.value(l) {
	case unassigned:
		s.assign(l, noReason)
		s.publishUnits()
	case isFalse:
		s.logAdd([]lit{l})
		s.learnEmpty()
	}
}

func (s *Solver) learnEmpty() {
	if !s.inconsistent {
		s.logAdd(nil)
		s.inconsistent = true
	}
}

// publishUnits hands the literals newly fixed at the root to the proof and to the
// peers. The proof needs them before their reasons are deleted.
func (s *Solver) publishUnits() {
	for ; s.published < s.size; s.published++ {
		unit := s.stack[s.published : s.published+1]
		s.logAdd(unit)
		s.exportUnit(unit)
	}
}

// normalize drops repeated literals from c, in place. It reports false for a tautology.
func (s *Solver) normalize(c []lit) ([]lit, bool) {
	kept, ok := c[:0], true
	for _, l := range c {
		ok = ok && !s.inClause[l.Not()]
		if !s.inClause[l] {
			s.inClause[l] = true
			kept = append(kept, l)
		}
	}
	s.markClause(kept, false)
	return kept, ok
}

func (s *Solver) markClause(c []lit, in bool) {
	for _, l := range c {
		*at(s.inClause, l) = in
	}
}

func (s *Solver) touch(c []lit, flag varFlags) {
	for _, l := range c {
		s.state(l).flags |= flag
	}
}

// discard turns a clause into garbage.
func (s *Solver) discard(h *header) {
	h.flags |= garbage
	if !h.is(redundant) {
		s.lose(h.literals())
	}
}

// rewrite replaces the literals of an unwatched clause with c, which follows
// from the formula, implies the clause, and is no longer.
func (s *Solver) rewrite(h *header, c []lit) {
	if len(c) < 2 {
		s.addDetached(c, 0)
		s.discard(h)
		return
	}
	s.logAdd(c)
	s.logDelete(h)
	h.flags &^= pinned
	if !h.is(redundant) {
		s.gain(c)
		s.lose(h.literals())
	}
	h.shorten(c)
}

// clean applies the root's values to an unwatched clause.
func (s *Solver) clean(h *header) {
	if h.is(garbage) {
		return
	}
	falsified := false
	for _, l := range h.literals() {
		switch s.value(l) {
		case isTrue:
			s.discard(h)
			return
		case isFalse:
			falsified = true
		}
	}
	if falsified {
		s.clause = s.appendUnassigned(s.clause[:0], h.literals())
		s.rewrite(h, s.clause)
	}
}

func (s *Solver) appendUnassigned(to, c []lit) []lit {
	for _, l := range c {
		if s.value(l) == unassigned {
			to = append(to, l)
		}
	}
	return to
}

// logAdd writes a derived clause to the proof.
func (s *Solver) logAdd(c []lit) {
	if s.config.Proof != nil && !s.inconsistent {
		s.config.Proof.Add(s.names.external(c))
	}
}

// logDelete spares binary clauses too: they have no header to pin them with.
func (s *Solver) logDelete(h *header) {
	if s.config.Proof != nil && !s.inconsistent && !h.is(pinned) && h.size > 2 {
		s.config.Proof.Delete(s.names.external(h.literals()))
	}
}

func (s *Solver) allMarked(c []lit) bool {
	for _, l := range c {
		if !*at(s.inClause, l) {
			return false
		}
	}
	return true
}
