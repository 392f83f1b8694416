package magpie

import (
	"cmp"
	"errors"
	"iter"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/cnf/xors"
	"github.com/magpie-sat/magpie/internal/format/dimacs"
)

// Formula is a list of clauses. The zero value is empty, and must not be copied once it is
// used. Any number of goroutines may read or solve a Formula while none adds to it.
type Formula struct {
	self     *Formula     // detects a copy, which would write into the original's clauses
	read     *cnf.Formula // what was read from DIMACS, until Add moves it into builder
	builder  cnf.Builder  // in the caller's numbering
	declared int
	cubes    []cnf.Cube
	xors     []xors.XOR
	clause   cnf.Clause

	projection *dimacs.Projection // nil unless the input has one
}

// Add appends a clause, which holds if any of its literals does. After an error the
// formula is as it was.
func (f *Formula) Add(clause ...Lit) (err error) {
	if f == nil {
		return errNoFormula
	}
	f.self = cmp.Or(f.self, f)
	if f.self != f {
		return errors.New("the formula is a copy of one in use; pass a pointer instead")
	}
	f.clause, err = cnf.AppendFromDimacs(f.clause[:0], clause)
	if err != nil {
		return err
	}
	if f.read != nil {
		for c := range f.read.NamedClauses() {
			f.builder.Add(c)
		}
		f.read, f.declared = nil, f.read.Declared()
	}
	if err := f.builder.Room(1, len(clause)); err != nil {
		return err
	}
	f.builder.Add(f.clause)
	return nil
}

// Vars returns the highest variable that is mentioned or was declared.
func (f *Formula) Vars() Var { return Var(f.view().Declared()) }

// Len returns the number of clauses.
func (f *Formula) Len() int { return f.view().Len() }

// Clauses yields a copy of each clause, as it was given.
func (f *Formula) Clauses() iter.Seq[[]Lit] {
	return func(yield func([]Lit) bool) {
		for c := range f.view().NamedClauses() {
			if !yield(public(c)) {
				return
			}
		}
	}
}

// Cubes returns the lists of assumptions of a formula that was read from iCNF. They are
// no part of its meaning: only WriteDIMACS heeds them. See [SolveCubes].
func (f *Formula) Cubes() (cubes [][]Lit) {
	if f != nil {
		for _, cube := range f.cubes {
			cubes = append(cubes, public(cube))
		}
	}
	return cubes
}

// view returns the clauses without copying them. Their numbering may have wide gaps.
func (f *Formula) view() *cnf.Formula {
	switch {
	case f == nil:
		return &cnf.Formula{}
	case f.read != nil:
		return f.read
	default:
		return f.builder.Snapshot(0).Declaring(f.declared)
	}
}
