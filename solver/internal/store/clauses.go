package store

import (
	"math"

	"github.com/magpie-sat/magpie/internal/host/memory"
)

// This file has the ways in which clauses enter, change and leave.

// AddLearned watches a learned clause on its first two literals, and returns it as
// the reason for the first. Binary clauses are kept for good.
func (s *Store) AddLearned(c []Lit, g glue, life uint8) Reason {
	if len(c) == 2 {
		return s.AddIrredundant(c)
	}
	r := s.Arena.Add(c, Redundant)
	h := s.Arena.Header(r)
	h.Glue, h.Life = uint8(min(g, glue(len(c)-1), math.MaxUint8)), life
	s.Watches.watchClause(r, h)
	s.Stats.Learned++
	return Reason(r)
}

// AddIrredundant is AddLearned for a clause that must not be forgotten.
func (s *Store) AddIrredundant(c []Lit) Reason {
	s.Touch(c, GainedClause)
	if len(c) == 2 {
		s.Watches.watchBinary(c[0], c[1])
		return binaryReason | Reason(c[1])
	}
	r := s.Arena.Add(c, 0)
	s.Watches.watchClause(r, s.Arena.Header(r))
	return Reason(r)
}

// AddShorter logs and watches c, a subset of h with two or more literals, as the same kind of clause.
// It returns c as the reason for its first literal. The caller discards h beforehand.
func (s *Store) AddShorter(h *Header, c []Lit) Reason {
	s.Proof.Add(c)
	if !h.Is(Redundant) {
		return s.AddIrredundant(c)
	}
	uses := h.Uses
	why := s.AddLearned(c, glue(h.Glue), h.Life)
	if why.InArena() {
		s.Arena.Header(Ref(why)).Uses = uses
	}
	return why
}

// AddDetached adds an irredundant clause while nothing is watched. The proof has it already.
func (s *Store) AddDetached(c []Lit, flags ClauseFlags) {
	switch len(c) {
	case 0:
		s.LearnEmpty()
	case 1:
		s.LearnUnit(c[0])
	case 2:
		s.Binaries = append(memory.Grow(s.Tables, s.Binaries, 1), BinaryClause(c))
	default:
		s.Arena.Add(c, flags)
	}
}

// AddAtRoot adds an irredundant clause, and propagates. The proof has it already.
func (s *Store) AddAtRoot(c []Lit) {
	s.PropagateRoot()
	if s.Inconsistent || s.satisfied(c) {
		return
	}
	s.Scratch = s.appendUnassigned(s.Scratch[:0], c)
	if len(s.Scratch) < len(c) {
		s.Proof.Cite(c...)
	}
	if len(s.Scratch) < 2 {
		s.AddDetached(s.Scratch, 0)
		s.PropagateRoot()
		return
	}
	if len(s.Scratch) < len(c) {
		s.Proof.Add(s.Scratch)
	}
	s.AddIrredundant(s.Scratch)
}

// LearnUnit fixes a literal, at the root.
func (s *Store) LearnUnit(l Lit) {
	switch s.Value(l) {
	case Unassigned:
		s.Assign(l, NoReason)
		s.PublishUnits()
	case False:
		s.Proof.Add([]Lit{l})
		s.Proof.Cite(l)
		s.LearnEmpty()
	default:
		s.Proof.hints = s.Proof.hints[:0]
	}
}

// LearnEmpty records that the formula has no model.
func (s *Store) LearnEmpty() {
	if !s.Inconsistent {
		s.Proof.Add(nil)
		s.Inconsistent = true
	}
}

// LearnEmptyByConflict is LearnEmpty after a conflict at the root.
func (s *Store) LearnEmptyByConflict() {
	s.Proof.CiteConflict(nil)
	s.LearnEmpty()
}

// PublishUnits hands the literals newly fixed at the root to the proof and to the
// peers. The proof needs them before their reasons are deleted.
func (s *Store) PublishUnits() {
	for ; s.Published < s.Size; s.Published++ {
		unit := s.Literals[s.Published : s.Published+1]
		s.Proof.addUnit(unit)
		s.Outbox.offerUnit(unit)
	}
}

// Discard turns a clause into garbage.
func (s *Store) Discard(h *Header) {
	h.Flags |= Garbage
	if !h.Is(Redundant) {
		s.lose(h.Literals())
	}
}

// Rewrite replaces the literals of an unwatched clause with c, which follows
// from the formula, implies the clause, and is no longer. The caller cites what it needs beside the clause itself.
func (s *Store) Rewrite(h *Header, c []Lit) {
	s.Proof.Cite(h.Literals()...)
	if len(c) < 2 {
		s.AddDetached(c, 0)
		s.Discard(h)
		return
	}
	s.Proof.Add(c)
	s.Proof.delete(h)
	h.Flags &^= Pinned
	if !h.Is(Redundant) {
		s.Gain(c)
		s.lose(h.Literals())
	}
	h.shorten(c)
}

// Clean applies the root's values to an unwatched clause.
func (s *Store) Clean(h *Header) {
	if h.Is(Garbage) {
		return
	}
	falsified := false
	for _, l := range h.Literals() {
		switch s.Value(l) {
		case True:
			s.Discard(h)
			return
		case False:
			falsified = true
		}
	}
	if falsified {
		s.Scratch = s.appendUnassigned(s.Scratch[:0], h.Literals())
		s.Rewrite(h, s.Scratch)
	}
}

// Gain notes a new irredundant clause, which may subsume others or be subsumed.
func (s *Store) Gain(c []Lit) {
	s.Touch(c, GainedClause)
	if s.Listener != nil {
		s.Listener.Gained(c)
	}
}

// lose notes that an irredundant clause is gone, which may let its variables be eliminated.
func (s *Store) lose(c []Lit) {
	s.Touch(c, LostClause)
	if s.Listener != nil {
		s.Listener.Lost(c)
	}
}
