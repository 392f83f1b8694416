package drat

import (
	"errors"
	"iter"

	"github.com/magpie-sat/magpie/internal/cnf"
)

// ref is where a clause lies in the arena. Later clauses have larger ones.
type ref uint32

const none ref = 0

const (
	blockBits  = 18
	blockWords = 1 << blockBits
	maxBlocks  = 1<<(32-blockBits) - 1
)

// A clause is its size with its flags, then its tag, then its literals.
const (
	headerWords = 2
	flagBits    = 2
	maxSize     = 1<<(32-flagBits) - 1
)

type clauseFlag cnf.Lit

const (
	inCore  clauseFlag = 1 << iota // the refutation needs it
	watched                        // its first two literals watch it
)

var errTooLarge = errors.New("the clauses are past the checker's limit of 16 GiB")

// arena holds every clause, deleted or not, in blocks: growing one array would
// need twice its memory. Only the first block grows, so that small checks stay
// small. A clause that is larger than a block gets one for itself.
type arena struct{ blocks [][]cnf.Lit }

func (a *arena) add(c cnf.Clause) (ref, error) {
	if a.blocks == nil {
		a.blocks = [][]cnf.Lit{make([]cnf.Lit, headerWords, 256)} // An empty clause stands at none.
	}
	last, words := len(a.blocks)-1, headerWords+len(c)
	if len(a.blocks[last])+words >= blockWords {
		if last++; last == maxBlocks || len(c) > maxSize {
			return none, errTooLarge
		}
		a.blocks = append(a.blocks, make([]cnf.Lit, 0, max(blockWords, words)))
	}
	block := a.blocks[last]
	a.blocks[last] = append(append(block, cnf.Lit(len(c))<<flagBits, 0), c...)
	return ref(last<<blockBits | len(block)), nil
}

// end is above all clauses so far, and not above any later one.
func (a *arena) end() ref {
	last := len(a.blocks) - 1
	if last < 0 {
		return none
	}
	return ref(last<<blockBits + min(len(a.blocks[last]), blockWords))
}

func (a *arena) from(r ref) []cnf.Lit { return a.blocks[r>>blockBits][r%blockWords:] }

// literals is valid until the next add.
func (a *arena) literals(r ref) cnf.Clause {
	words := a.from(r)
	return words[headerWords : headerWords+words[0]>>flagBits]
}

func (a *arena) has(r ref, f clauseFlag) bool { return a.from(r)[0]&cnf.Lit(f) != 0 }
func (a *arena) set(r ref, f clauseFlag)      { a.from(r)[0] |= cnf.Lit(f) }
func (a *arena) unset(r ref, f clauseFlag)    { a.from(r)[0] &^= cnf.Lit(f) }

// copies counts how often the clause is there, during the forward pass.
func (a *arena) copies(r ref) *uint32 { return (*uint32)(&a.from(r)[1]) }

// id is the clause's number in the LRAT proof. It takes the place of copies.
func (a *arena) id(r ref) *clauseID { return (*clauseID)(&a.from(r)[1]) }

// below yields the clauses before limit.
func (a *arena) below(limit ref) iter.Seq[ref] {
	return func(yield func(ref) bool) {
		for b, block := range a.blocks {
			for at := 0; at < len(block); at += headerWords + int(block[at]>>flagBits) {
				if r := ref(b<<blockBits | at); r >= limit || !yield(r) {
					return
				}
			}
		}
	}
}
