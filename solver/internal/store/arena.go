package store

import (
	"iter"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/host/memory"
)

// Ref names a clause by its offset in the arena.
type Ref uint32

const (
	headerWords   = 3
	maxClauseSize = cnf.MaxVars
	maxArenaWords = 1 << 31 // a reason keeps the top bit for itself
	// NoRef stands where there is no clause in the arena.
	NoRef = ^Ref(0)
)

// ClauseFlags say what kind of clause a header starts.
type ClauseFlags uint8

// The flags of a clause.
const (
	present   ClauseFlags = 1 << iota // It is always set, so that a header never looks like a gap.
	Redundant                         // The clause was learned, and may be forgotten.
	Garbage                           // It is to be collected. Until then it is watched, and still follows from the formula.
	Pinned                            // The proof keeps it, since a restarted worker or a restored variable may need it.
	Vivified                          // It was tried since the last full round of vivification.
	Picked                            // A technique has picked it just now, and will clear this again.
)

// Header precedes a clause's literals. The first two literals are watched.
type Header struct {
	Glue   uint8
	Uses   uint8 // Each conflict that uses the clause adds OneUse, and each reduction halves this.
	Life   uint8 // A conflict that uses the clause sets this to MaxLife, and each reduction takes one off.
	Flags  ClauseFlags
	search uint32 // where the last search for a watch ended (Gent)
	Size   uint32
}

// Is reports whether the clause has any of the flags.
func (h *Header) Is(f ClauseFlags) bool { return h.Flags&f != 0 }

// Arena holds the clauses end to end. Zero words fill the gap that a shortened
// clause leaves. Binary clauses live in the watches alone, unless a technique lists occurrences.
type Arena struct {
	Words   []Lit
	Learned Ref // no redundant clause lies before this
	tables  *memory.Allocator
}

func (a *Arena) end() Ref { return Ref(len(a.Words)) }

// Literals returns those of a clause. They are valid until the arena grows.
func (a *Arena) Literals(r Ref) []Lit { return a.Header(r).Literals() }

// Add appends a copy of c, which nothing watches yet.
func (a *Arena) Add(c []Lit, flags ClauseFlags) Ref {
	r := a.end()
	if uint64(r)+uint64(headerWords+len(c)) >= maxArenaWords {
		panic("the clauses of one worker need more than 8 GiB")
	}
	a.Words = append(append(memory.Grow(a.tables, a.Words, headerWords+len(c)), 0, 0, 0), c...)
	*a.Header(r) = Header{Flags: flags | present, search: 2, Size: uint32(len(c))}
	return r
}

// shorten replaces the literals of h with c, which has no more of them.
func (h *Header) shorten(c []Lit) {
	old := h.Literals()
	clear(old[copy(old, c):])
	h.Size, h.search = uint32(len(c)), 2
	h.Glue = uint8(min(int(h.Glue), len(c)-1))
}

// From yields the clauses from r on, garbage included, but not those added
// meanwhile. The caller may shorten the present one, or move it down.
func (a *Arena) From(r Ref) iter.Seq2[Ref, *Header] {
	return func(yield func(Ref, *Header) bool) {
		for end := a.end(); r < end; {
			if *At(a.Words, r) == 0 {
				r++
				continue
			}
			h := a.Header(r)
			next := r + headerWords + Ref(h.Size)
			if !yield(r, h) {
				return
			}
			r = next
		}
	}
}

// extent returns the header and the literals of a clause as words.
func (a *Arena) extent(r Ref) []Lit {
	return a.Words[r : r+headerWords+Ref(a.Header(r).Size)]
}
