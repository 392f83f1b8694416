package cdcl

import (
	"slices"

	"github.com/magpie-sat/magpie/internal/host/memory"
)

// Collection frees garbage clauses, at the root. Techniques that rewrite many
// clauses do so between detach and attach, when nothing is watched.

// A full rebuild waits until the search has cost this many times as much.
const rebuildPatience = 20

type binaryClause [2]lit

// collect frees the garbage among the learned clauses, or all of it if that is cheap.
func (s *Solver) collect() {
	if s.stats.Ticks-s.rebuilt.at >= rebuildPatience*s.rebuilt.cost {
		s.detach()
		s.attach()
		return
	}
	first := s.arena.learned
	for l := range lit(len(s.values)) {
		list := s.watches.of(l)
		kept := 0
		for _, w := range list {
			if w.binary() || w.clause < first {
				list[kept] = w
				kept++
			}
		}
		s.watches.truncate(l, kept)
		s.spend(1)
	}
	end := first
	s.stats.Learned = 0
	for r, h := range s.arena.from(first) {
		s.spend(2)
		if h.is(garbage) || s.satisfied(h.literals()) {
			s.logDelete(h)
			continue
		}
		if h.is(redundant) {
			s.stats.Learned++
		}
		moved := end
		end += ref(copy(s.arena.words[end:], s.arena.extent(r)))
		s.watches.watchClause(moved, s.arena.header(moved))
	}
	s.arena.words = s.arena.words[:end]
}

func (s *Solver) satisfied(c []lit) bool {
	return slices.ContainsFunc(c, func(l lit) bool { return s.value(l) == isTrue })
}

// detach moves the binary clauses from the watches to s.binaries, without repeats.
func (s *Solver) detach() {
	for l := range lit(len(s.values)) {
		list := s.watches.of(l)
		s.spend(ticks(1 + len(list)/4))
		if s.value(l) == isTrue {
			continue
		}
		first := len(s.binaries)
		s.binaries = memory.Grow(s.tables, s.binaries, len(list))
		for _, w := range list {
			if !w.binary() || w.blocker < l || s.inClause[w.blocker] {
				continue
			}
			if s.inClause[w.blocker.Not()] {
				s.learnUnit(l)
			}
			s.inClause[w.blocker] = true
			s.binaries = append(s.binaries, binaryClause{l, w.blocker})
		}
		for _, b := range s.binaries[first:] {
			s.inClause[b[1]] = false
		}
	}
}

// attach cleans all clauses of fixed and removed variables, watches them, and propagates.
func (s *Solver) attach() {
	began, fixed := s.stats.Ticks, s.size
	s.sweepArena()
	s.sweepBinaries()
	if s.inconsistent {
		return
	}
	s.head = fixed
	if s.size == fixed && s.compactDue() {
		s.compact()
	}
	s.watchAll()
	s.rebuilt.at, s.rebuilt.cost = s.stats.Ticks, s.stats.Ticks-began
	s.propagateRoot()
}

// sweepArena closes the gaps in the arena, and puts the learned clauses last.
func (s *Solver) sweepArena() {
	a := &s.arena
	end, learned := ref(0), s.setAside[:0]
	s.stats.Learned, s.irredundant = 0, 0
	for r, h := range a.from(0) {
		s.spend(1)
		s.clean(h)
		switch {
		case h.is(garbage):
			s.logDelete(h)
		case h.size == 2:
			s.binaries = append(memory.Grow(s.tables, s.binaries, 1), binaryClause(h.literals()))
		case h.is(redundant):
			learned = memory.Append(s.tables, learned, a.extent(r)...)
			s.stats.Learned++
		default:
			end += ref(copy(a.words[end:], a.extent(r)))
			s.irredundant++
		}
	}
	a.words, a.learned, s.setAside = append(a.words[:end], learned...), end, learned
}

func (s *Solver) sweepBinaries() {
	kept := s.binaries[:0]
	for _, b := range s.binaries {
		s.spend(1)
		switch x, y := s.value(b[0]), s.value(b[1]); {
		case x == isTrue || y == isTrue:
			s.touch(b[:], lostUse)
		case x == isFalse:
			s.learnUnit(b[1])
		case y == isFalse:
			s.learnUnit(b[0])
		default:
			kept = append(kept, b)
		}
	}
	s.binaries = kept
	s.irredundant += len(kept)
	s.binaryCount = len(kept)
}

// watchAll puts binary clauses first in each list, since they are the cheapest.
func (s *Solver) watchAll() {
	t := &s.watches
	t.reset()
	for _, b := range s.binaries {
		t.expect(b[0])
		t.expect(b[1])
		s.spend(1)
	}
	for _, h := range s.arena.from(0) {
		t.expect(*h.literal(0))
		t.expect(*h.literal(1))
		s.spend(1)
	}
	t.layOut()
	for _, b := range s.binaries {
		t.watchBinary(b[0], b[1])
		s.spend(1)
	}
	for r, h := range s.arena.from(0) {
		t.watchClause(r, h)
		s.spend(1)
	}
	s.binaries = s.binaries[:0]
}
