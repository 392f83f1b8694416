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

// In the arena, a clause is two header words and then its literals. The first word holds its size and
// flags, and the second holds either its copies or its id.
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

// arena holds every clause, deleted or not. It is made of blocks, because growing a single array would
// need twice its memory for a moment. The first block starts small and grows, so that small checks
// stay small. A clause that is larger than a block gets one for itself.
type arena struct{ blocks [][]cnf.Lit }

func (a *arena) add(c cnf.Clause) (ref, error) {
	if a.blocks == nil {
		a.blocks = [][]cnf.Lit{make([]cnf.Lit, headerWords, 256)} // The ref none points to an empty clause.
	}
	last, words := len(a.blocks)-1, headerWords+len(c)
	if len(a.blocks[last])+words >= blockWords {
		last++
		if last == maxBlocks || len(c) > maxSize {
			return none, errTooLarge
		}
		a.blocks = append(a.blocks, make([]cnf.Lit, 0, max(blockWords, words)))
	}
	block := a.blocks[last]
	a.blocks[last] = append(append(block, cnf.Lit(len(c))<<flagBits, 0), c...)
	return ref(last<<blockBits | len(block)), nil
}

// end returns a ref that separates the clauses added so far, which are below it, from all later ones.
func (a *arena) end() ref {
	last := len(a.blocks) - 1
	if last < 0 {
		return none
	}
	return ref(last<<blockBits + min(len(a.blocks[last]), blockWords))
}

func (a *arena) from(r ref) []cnf.Lit { return a.blocks[r>>blockBits][r%blockWords:] }

// literals returns the literals of a clause. The slice is valid until the next call of add.
func (a *arena) literals(r ref) cnf.Clause {
	words := a.from(r)
	return words[headerWords : headerWords+words[0]>>flagBits]
}

func (a *arena) has(r ref, f clauseFlag) bool { return a.from(r)[0]&cnf.Lit(f) != 0 }
func (a *arena) set(r ref, f clauseFlag)      { a.from(r)[0] |= cnf.Lit(f) }
func (a *arena) unset(r ref, f clauseFlag)    { a.from(r)[0] &^= cnf.Lit(f) }

// copies points to the number of times that the clause is present. It is valid only during the forward
// pass.
func (a *arena) copies(r ref) *uint32 { return (*uint32)(&a.from(r)[1]) }

// id points to the clause's number in the LRAT proof. It reuses the word of copies, which is no longer
// needed by then.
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
