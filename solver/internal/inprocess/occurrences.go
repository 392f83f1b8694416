package inprocess

import (
	"slices"

	"github.com/magpie-sat/magpie/internal/host/memory"
	"github.com/magpie-sat/magpie/solver/internal/store"
)

// occurrences lists every irredundant clause under each of its literals, between connect and
// disconnect. The lists take the place of the watches, with the clause's signature in place of the
// blocker. An entry may be stale: its clause may be garbage, or may have lost the literal.
type occurrences struct {
	store  *store.Store
	counts []uint32 // by literal, and never stale; nil unless connected
}

// Longer clauses are left out, and keep their variables from being eliminated.
// Shortening one a literal at a time would take quadratic time.
const maxListedSize = 1000

// signature has one bit for each variable of a clause, modulo its width. A clause can be a
// subset of another only if its signature is.
type signature = lit

func signatureOf(c []lit) (sig signature) {
	for _, l := range c {
		sig |= 1 << (l.Var() % 32)
	}
	return sig
}

// connect replaces the watches with occurrence lists.
func (o *occurrences) connect() {
	o.store.Detach()
	o.listAll()
}

// reconnect builds the lists anew without their garbage. If they no longer fit, or the formula is
// refuted, it disconnects instead and reports false.
func (o *occurrences) reconnect() bool {
	s := o.store
	o.dropLists()
	s.Tidy()
	if s.Inconsistent || !o.fit() {
		s.Attach()
		return false
	}
	o.listAll()
	return true
}

func (o *occurrences) listAll() {
	s := o.store
	t := &s.Watches
	for i := range s.Binaries {
		s.Arena.Add(s.Binaries[i][:], 0)
		s.Spend(1)
	}
	s.Binaries = s.Binaries[:0]
	t.Reset()
	counts := memory.Zeros[uint32](s.Tables, len(s.Values))
	for _, h := range s.Arena.From(0) {
		s.Spend(1)
		s.Clean(h)
		if h.Is(store.Garbage | store.Redundant) {
			continue
		}
		if h.Size > maxListedSize {
			s.Touch(h.Literals(), store.Unlisted)
			continue
		}
		for _, l := range h.Literals() {
			t.Expect(l)
			counts[l]++
		}
	}
	t.LayOut()
	for r, h := range s.Arena.From(0) {
		if !h.Is(store.Garbage|store.Redundant) && h.Size <= maxListedSize {
			o.list(r, h.Literals())
		}
	}
	o.counts, s.Listener = counts, o
	o.propagateUnits()
}

// disconnect brings the watches back.
func (o *occurrences) disconnect() {
	o.dropLists()
	o.store.Attach()
}

func (o *occurrences) dropLists() {
	s := o.store
	memory.Free(s.Tables, o.counts)
	o.counts, s.Listener = nil, nil
	for v := range s.Vars {
		s.Vars[v].Flags &^= store.Unlisted
	}
}

func (o *occurrences) list(r store.Ref, c []lit) {
	s := o.store
	sig := signatureOf(c)
	for _, l := range c {
		s.Watches.Push(l, store.Watch{Blocker: sig, Clause: r})
	}
	s.Spend(ticks(len(c)))
}

// propagateUnits cleans the irredundant clauses of newly fixed variables.
func (o *occurrences) propagateUnits() {
	s := o.store
	for ; s.Head < s.Size && !s.Inconsistent; s.Head++ {
		v := s.Literals[s.Head].Var()
		for _, l := range [...]lit{v.Pos(), v.Neg()} {
			for _, entry := range s.Watches.Of(l) {
				h := s.Arena.Header(entry.Clause)
				s.Clean(h)
				s.Spend(ticks(1 + h.Size/8))
			}
		}
	}
}

// Gained implements store.Listener.
func (o *occurrences) Gained(c []lit) { o.count(c, 1) }

// Lost implements store.Listener.
func (o *occurrences) Lost(c []lit) { o.count(c, ^uint32(0)) }

func (o *occurrences) count(c []lit, change uint32) {
	for _, l := range c {
		o.counts[l] += change
	}
}

// gather returns the clauses of l in the memory of into, and drops its stale entries.
func (o *occurrences) gather(l lit, into []store.Ref) []store.Ref {
	s := o.store
	clauses, list := into[:0], s.Watches.Of(l)
	for _, entry := range list {
		if h := s.Arena.Header(entry.Clause); !h.Is(store.Garbage) && slices.Contains(h.Literals(), l) {
			list[len(clauses)] = entry
			clauses = append(clauses, entry.Clause)
		}
	}
	s.Watches.Truncate(l, len(clauses))
	s.Spend(ticks(1 + len(list)))
	return clauses
}

// fit estimates the occurrence lists, less the watches that they replace, and the
// binary clauses in the arena.
func (o *occurrences) fit() bool {
	s := o.store
	const bytesPerWatch, bytesPerBinary = 8, 28
	extra := bytesPerBinary*s.IrredundantBinaries - bytesPerWatch*len(s.Watches.Pool) - 4*(cap(s.Arena.Words)-len(s.Arena.Words))
	needed := s.Bytes(store.Footprint{PerVariable: 12, PerLiteral: 10, Extra: memory.Size(extra)})
	return s.Room.GrantTables(needed) == needed
}
