package cnf

import (
	"iter"
	"slices"
)

// The limits on a formula's size. They keep literals and clause offsets within
// 31 bits, with room left for learned clauses and invented variables.
const (
	MaxVars     = 1<<29 - 1
	MaxClauses  = 200_000_000
	MaxLiterals = 1_000_000_000
)

// Formula is a list of clauses as they were read, with their repeats and tautologies. It never
// changes, so all workers of a host share one.
//
// If the input numbers its variables sparsely, they are renumbered in order and without gaps, so that
// tables indexed by variable stay in proportion to the formula. The number that a variable has in the
// input is called its name, and Name returns it.
type Formula struct {
	blocks   [][]Lit // each clause is its length, then its literals
	names    []Var   // the name of each variable, ascending unless they are Renamed; nil if no variable was renumbered
	vars     int
	declared int
	clauses  int
	literals int
}

// Vars returns a bound on the variables in Clauses: all are below it.
func (f *Formula) Vars() int { return f.vars }

// Declared returns how many variables the input has, unused ones included.
func (f *Formula) Declared() int { return f.declared }

// Declaring returns the same clauses, with at least so many declared variables.
func (f *Formula) Declaring(vars int) *Formula {
	wider := *f
	wider.declared = max(f.declared, vars)
	return &wider
}

// Len returns the number of clauses.
func (f *Formula) Len() int { return f.clauses }

// Literals returns the sum of the clauses' lengths.
func (f *Formula) Literals() int { return f.literals }

// Clauses yields the clauses in order. The caller must not change them.
func (f *Formula) Clauses() iter.Seq[Clause] {
	return func(yield func(Clause) bool) {
		for _, block := range f.blocks {
			for len(block) > 0 {
				end := 1 + int(block[0])
				if !yield(Clause(block[1:end:end])) {
					return
				}
				block = block[end:]
			}
		}
	}
}

// Since yields the clauses that f has beyond an earlier snapshot of the same Builder.
func (f *Formula) Since(earlier *Formula) iter.Seq[Clause] {
	last := len(earlier.blocks) - 1
	rest := Formula{blocks: slices.Clone(f.blocks[last:])}
	rest.blocks[0] = rest.blocks[0][len(earlier.blocks[last]):]
	return rest.Clauses()
}

// And yields the clauses of f, then some more.
func (f *Formula) And(more []Clause) iter.Seq[Clause] { return Concat(f.Clauses(), more) }

// Concat yields some clauses, then some more.
func Concat(clauses iter.Seq[Clause], more []Clause) iter.Seq[Clause] {
	return func(yield func(Clause) bool) {
		for c := range clauses {
			if !yield(c) {
				return
			}
		}
		slices.Values(more)(yield)
	}
}
