package drat

import "github.com/magpie-sat/magpie/internal/cnf"

// clauseHash does not depend on the order of the literals.
type clauseHash uint32

func hashOf(c cnf.Clause) clauseHash {
	var sum uint64
	for _, l := range c {
		x := (uint64(l) + 1) * 0x9e3779b97f4a7c15
		sum += (x ^ x>>32) * 0xd6e8feb86659fd93
	}
	return clauseHash(sum >> 32)
}

// index finds a clause that is present by its literals. It is a hash table with
// linear probing, whose size is a power of two.
type index struct {
	slots []slot
	used  int
}

type slot struct {
	hash   clauseHash
	clause ref
}

const firstSlots = 64

func (x *index) wrap(h clauseHash) clauseHash { return h & clauseHash(len(x.slots)-1) }

// find returns the clause with this hash that matches, or none.
func (x *index) find(h clauseHash, matches func(ref) bool) ref {
	if x.used == 0 {
		return none
	}
	for at := x.wrap(h); ; at = x.wrap(at + 1) {
		if s := x.slots[at]; s.clause == none || s.hash == h && matches(s.clause) {
			return s.clause
		}
	}
}

func (x *index) insert(h clauseHash, r ref) {
	x.used++
	if x.used > len(x.slots)/4*3 {
		old := x.slots
		x.slots = make([]slot, max(2*len(old), firstSlots))
		for _, s := range old {
			if s.clause != none {
				x.place(s)
			}
		}
	}
	x.place(slot{h, r})
}

func (x *index) place(s slot) {
	at := x.wrap(s.hash)
	for x.slots[at].clause != none {
		at = x.wrap(at + 1)
	}
	x.slots[at] = s
}

// remove closes the gap that r leaves, so that searches need no tombstones.
func (x *index) remove(h clauseHash, r ref) {
	gap := x.wrap(h)
	for x.slots[gap].clause != r {
		gap = x.wrap(gap + 1)
	}
	for at := x.wrap(gap + 1); x.slots[at].clause != none; at = x.wrap(at + 1) {
		if x.wrap(at-x.slots[at].hash) >= x.wrap(at-gap) {
			x.slots[gap], gap = x.slots[at], at
		}
	}
	x.slots[gap] = slot{}
	x.used--
}
