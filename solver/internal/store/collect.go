package store

import "github.com/magpie-sat/magpie/internal/host/memory"

// Collection frees garbage clauses, at the root. Techniques that rewrite many
// clauses do so between Detach and Attach, when nothing is watched.

// A full rebuild waits until the search has cost this many times as much.
const rebuildPatience = 20

// BinaryClause is a clause of two literals.
type BinaryClause [2]Lit

// Collect frees the garbage among the learned clauses, or all of it if that is cheap.
func (s *Store) Collect() {
	if s.Stats.Ticks-s.rebuiltAt >= rebuildPatience*s.RebuildCost {
		s.Detach()
		s.Attach()
		return
	}
	first := s.Arena.Learned
	for l := range Lit(len(s.Values)) {
		list := s.Watches.Of(l)
		kept := 0
		for _, w := range list {
			if w.Binary() || w.Clause < first {
				list[kept] = w
				kept++
			}
		}
		s.Watches.Truncate(l, kept)
		s.Spend(1)
	}
	end := first
	s.Stats.Learned = 0
	for r, h := range s.Arena.From(first) {
		s.Spend(2)
		if h.Is(Garbage) || s.satisfied(h.Literals()) {
			s.Proof.delete(h)
			continue
		}
		if h.Is(Redundant) {
			s.Stats.Learned++
		}
		moved := end
		end += Ref(copy(s.Arena.Words[end:], s.Arena.extent(r)))
		s.Watches.watchClause(moved, s.Arena.Header(moved))
	}
	s.Arena.Words = s.Arena.Words[:end]
}

// Cluttered reports whether so many variables have been fixed that to drop them and their clauses would pay.
func (s *Store) Cluttered() bool {
	return s.Level == Root && s.compactDue() && s.Stats.Ticks-s.rebuiltAt >= rebuildPatience*s.RebuildCost
}

// Detach moves the binary clauses from the watches to Binaries, without repeats. From then
// until Attach, the watches mean nothing.
func (s *Store) Detach() {
	for l := range Lit(len(s.Values)) {
		list := s.Watches.Of(l)
		s.Spend(Ticks(1 + len(list)/4))
		if s.Value(l) == True {
			continue
		}
		first := len(s.Binaries)
		s.Binaries = memory.Grow(s.Tables, s.Binaries, len(list))
		for _, w := range list {
			if !w.Binary() || w.Blocker < l || s.InClause[w.Blocker] {
				continue
			}
			if s.InClause[w.Blocker.Not()] {
				s.Proof.Cite(l, w.Blocker)
				s.Proof.Cite(l, w.Blocker.Not())
				s.LearnUnit(l)
			}
			s.InClause[w.Blocker] = true
			s.Binaries = append(s.Binaries, BinaryClause{l, w.Blocker})
		}
		for _, b := range s.Binaries[first:] {
			s.InClause[b[1]] = false
		}
	}
}

// Attach tidies the clauses, watches them, and propagates.
func (s *Store) Attach() {
	began := s.Stats.Ticks
	s.Tidy()
	if s.Inconsistent {
		return
	}
	s.watchAll()
	s.rebuiltAt, s.RebuildCost = s.Stats.Ticks, s.Stats.Ticks-began
	s.PropagateRoot()
}

// Tidy cleans all clauses of fixed and removed variables while nothing is watched, and may renumber
// the others. The units that it finds are left to be propagated.
func (s *Store) Tidy() {
	fixed := s.Size
	s.sweepArena()
	s.sweepBinaries()
	if s.Inconsistent {
		return
	}
	s.Head = fixed
	if s.Size == fixed && s.compactDue() {
		s.compact()
	}
}

// sweepArena closes the gaps in the arena, and puts the learned clauses last.
func (s *Store) sweepArena() {
	a := &s.Arena
	end, learned := Ref(0), s.setAside[:0]
	s.Stats.Learned, s.Irredundant = 0, 0
	for r, h := range a.From(0) {
		s.Spend(1)
		s.Clean(h)
		switch {
		case h.Is(Garbage):
			s.Proof.delete(h)
		case h.Size == 2:
			s.Binaries = append(memory.Grow(s.Tables, s.Binaries, 1), BinaryClause(h.Literals()))
		case h.Is(Redundant):
			learned = memory.Append(s.Tables, learned, a.extent(r)...)
			s.Stats.Learned++
		default:
			end += Ref(copy(a.Words[end:], a.extent(r)))
			s.Irredundant++
		}
	}
	a.Words, a.Learned, s.setAside = append(a.Words[:end], learned...), end, learned
}

// sweepBinaries drops the satisfied ones, and makes units of those with a false literal.
func (s *Store) sweepBinaries() {
	kept := s.Binaries[:0]
	for _, b := range s.Binaries {
		s.Spend(1)
		switch x, y := s.Value(b[0]), s.Value(b[1]); {
		case x == True || y == True:
			s.Touch(b[:], LostClause)
		case x == False:
			s.Proof.Cite(b[0], b[1])
			s.LearnUnit(b[1])
		case y == False:
			s.Proof.Cite(b[0], b[1])
			s.LearnUnit(b[0])
		default:
			kept = append(kept, b)
		}
	}
	s.Binaries = kept
	s.Irredundant += len(kept)
	s.IrredundantBinaries = len(kept)
}

// watchAll puts binary clauses first in each list, since they are the cheapest.
func (s *Store) watchAll() {
	t := &s.Watches
	t.Reset()
	for _, b := range s.Binaries {
		t.Expect(b[0])
		t.Expect(b[1])
		s.Spend(1)
	}
	for _, h := range s.Arena.From(0) {
		t.Expect(*h.Literal(0))
		t.Expect(*h.Literal(1))
		s.Spend(1)
	}
	t.LayOut()
	for _, b := range s.Binaries {
		t.watchBinary(b[0], b[1])
		s.Spend(1)
	}
	for r, h := range s.Arena.From(0) {
		t.watchClause(r, h)
		s.Spend(1)
	}
	s.Binaries = memory.Trim(s.Tables, s.Binaries[:0])
}

// DropIrredundant is Detach for a caller that has copied all that EachClause yields, and will
// add other clauses in their place. The proof keeps the old ones.
func (s *Store) DropIrredundant() {
	for _, h := range s.Arena.From(0) {
		if !h.Is(Garbage | Redundant) {
			h.Flags |= Garbage | Pinned
		}
	}
	s.sweepArena()
	s.Watches.Reset()
	s.Watches.Pool = memory.Trim(s.Tables, s.Watches.Pool[:0])
	s.Arena.Words = memory.Trim(s.Tables, s.Arena.Words)
}
