package cdcl

import "github.com/magpie-sat/magpie/internal/host/memory"

// Subsumption and elimination list every irredundant clause under each of its
// literals. The lists borrow the watch table, with the clause's signature in
// place of the blocker. An entry may be stale: its clause may be garbage, or may
// have lost the literal.

// Longer clauses are left out, and keep their variables from being eliminated.
// Shortening one a literal at a time would take quadratic time.
const maxListedSize = 1000

// signature has one bit for each variable of a clause, modulo its width.
type signature = lit

func signatureOf(c []lit) (sig signature) {
	for _, l := range c {
		sig |= 1 << (l.Var() % 32)
	}
	return sig
}

// connect replaces the watches with occurrence lists.
func (s *Solver) connect() {
	e, t := &s.eliminator, &s.watches
	s.detach()
	for i := range s.binaries {
		s.arena.add(s.binaries[i][:], 0)
		s.spend(1)
	}
	s.binaries = s.binaries[:0]
	t.reset()
	counts := memory.Zeros[uint32](s.tables, len(s.values))
	for _, h := range s.arena.from(0) {
		s.spend(1)
		if s.clean(h); h.is(garbage | redundant) {
			continue
		}
		if h.size > maxListedSize {
			s.touch(h.literals(), unlisted)
			continue
		}
		for _, l := range h.literals() {
			t.expect(l)
			counts[l]++
		}
	}
	t.layOut()
	for r, h := range s.arena.from(0) {
		if !h.is(garbage|redundant) && h.size <= maxListedSize {
			s.list(r, h.literals())
		}
	}
	e.counts = counts
	s.propagateOccurrences()
}

func (s *Solver) disconnect() {
	memory.Free(s.tables, s.eliminator.counts)
	s.eliminator.counts = nil
	s.eliminator.order.free()
	for v := range s.vars {
		s.vars[v].flags &^= unlisted
	}
	s.attach()
}

func (s *Solver) list(r ref, c []lit) {
	sig := signatureOf(c)
	for _, l := range c {
		s.watches.push(l, watch{sig, r})
	}
	s.spend(ticks(len(c)))
}

// propagateOccurrences cleans the irredundant clauses of newly fixed variables.
func (s *Solver) propagateOccurrences() {
	for ; s.head < s.size && !s.inconsistent; s.head++ {
		v := s.stack[s.head].Var()
		for _, l := range [...]lit{v.Pos(), v.Neg()} {
			for _, o := range s.watches.of(l) {
				h := s.arena.header(o.clause)
				s.clean(h)
				s.spend(ticks(1 + h.size/8))
			}
		}
	}
}

// gain notes a new irredundant clause.
func (s *Solver) gain(c []lit) {
	s.touch(c, gainedUse)
	if counts := s.eliminator.counts; counts != nil {
		for _, l := range c {
			counts[l]++
			s.reorder(l.Var())
		}
	}
}

// lose notes that an irredundant clause is gone, which may let its variables be eliminated.
func (s *Solver) lose(c []lit) {
	s.touch(c, lostUse)
	if counts := s.eliminator.counts; counts != nil {
		for _, l := range c {
			counts[l]--
			s.reorder(l.Var())
		}
	}
}
