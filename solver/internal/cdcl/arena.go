package cdcl

import (
	"iter"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/host/memory"
)

// ref names a clause by its offset in the arena.
type ref uint32

const (
	headerWords   = 3
	maxClauseSize = cnf.MaxVars
	maxArenaWords = 1 << 31 // a reason keeps the top bit for itself
	noRef         = ^ref(0)
)

type clauseFlags uint8

const (
	present   clauseFlags = 1 << iota // always set, so that a header never looks like padding
	redundant                         // learned: may be forgotten
	garbage                           // still true, and watched, until it is collected
	pinned                            // a restart or a restore may need it, so the proof keeps it
	vivified                          // tried since the last full round of vivification
	gate                              // in the definition being eliminated, or the pocket being filled
)

// header precedes a clause's literals. The first two literals are watched.
type header struct {
	glue   uint16
	life   uint8 // maxLife when the clause takes part in a conflict; each reduction takes one
	flags  clauseFlags
	search uint32 // where the last search for a watch ended (Gent)
	size   uint32
}

func (h *header) is(f clauseFlags) bool { return h.flags&f != 0 }

// arena holds the clauses end to end. Zero words fill the gap that a shortened
// clause leaves. Binary clauses are here only during elimination.
type arena struct {
	words   []lit
	learned ref // no redundant clause lies before this
	tables  *memory.Allocator
}

func (a *arena) end() ref { return ref(len(a.words)) }

func (a *arena) literals(r ref) []lit { return a.header(r).literals() }

func (a *arena) add(c []lit, flags clauseFlags) ref {
	r := a.end()
	if uint64(r)+uint64(headerWords+len(c)) >= maxArenaWords {
		panic("the clauses of one worker need more than 8 GiB")
	}
	a.words = append(append(memory.Grow(a.tables, a.words, headerWords+len(c)), 0, 0, 0), c...)
	*a.header(r) = header{flags: flags | present, search: 2, size: uint32(len(c))}
	return r
}

// shorten replaces the literals of h with c, which has no more of them.
func (h *header) shorten(c []lit) {
	old := h.literals()
	clear(old[copy(old, c):])
	h.size, h.search = uint32(len(c)), 2
	h.glue = uint16(min(int(h.glue), len(c)-1))
}

// from yields the clauses from r on, garbage included, but not those added
// meanwhile. The caller may shorten the present one, or move it down.
func (a *arena) from(r ref) iter.Seq2[ref, *header] {
	return func(yield func(ref, *header) bool) {
		for end := a.end(); r < end; {
			if *at(a.words, r) == 0 {
				r++
				continue
			}
			h := a.header(r)
			next := r + headerWords + ref(h.size)
			if !yield(r, h) {
				return
			}
			r = next
		}
	}
}

// extent returns the header and the literals of a clause as words.
func (a *arena) extent(r ref) []lit {
	return a.words[r : r+headerWords+ref(a.header(r).size)]
}
