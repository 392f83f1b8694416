// Package adapter makes a user's solver.Engine into the engine.Engine that a worker runs. It
// translates the literals, and checks each one that comes from the user's engine. A bad one
// makes it panic, so that the worker's supervisor deals with it like any other fault.
package adapter

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/solver"
)

// Formula is the user's clauses, with their variables numbered without gaps. The actors work
// on those numbers, while the user's engine sees only the user's own.
type Formula struct {
	// Clauses is what the master checks models against.
	Clauses *cnf.Formula

	names   []solver.Lit // the user's positive literal for each variable, ascending
	numbers map[solver.Lit]cnf.Var
	highest solver.Lit // the last of the names, or 0
	// splitOrder lists the variables, those with the most occurrences first.
	splitOrder []cnf.Var
}

// NewFormula copies the clauses. It returns an error if a literal is out of range.
func NewFormula(clauses [][]solver.Lit) (*Formula, error) {
	occurrences, literals := map[solver.Lit]int{}, 0
	for i, clause := range clauses {
		for _, l := range clause {
			if !within(l, solver.MaxVar) {
				return nil, fmt.Errorf("clause %d has the literal %d, but variables go from 1 to %d", i+1, l, solver.MaxVar)
			}
			occurrences[max(l, -l)]++
		}
		literals += len(clause)
	}
	var builder cnf.Builder
	if err := builder.Room(len(clauses), literals); err != nil {
		return nil, err
	}
	f := &Formula{names: slices.Sorted(maps.Keys(occurrences)), numbers: make(map[solver.Lit]cnf.Var, len(occurrences))}
	for v, name := range f.names {
		f.numbers[name], f.highest = cnf.Var(v), name
		f.splitOrder = append(f.splitOrder, cnf.Var(v))
	}
	slices.SortStableFunc(f.splitOrder, func(a, b cnf.Var) int {
		return cmp.Compare(occurrences[f.names[b]], occurrences[f.names[a]])
	})
	for _, clause := range clauses {
		numbered, _ := f.numberClause(clause, "the formula") // Every variable has a number by now.
		builder.Add(numbered)
	}
	f.Clauses = builder.Snapshot(len(f.names))
	return f, nil
}

// NameModel returns the true literals of a model in the user's numbering, by ascending variable.
func (f *Formula) NameModel(model cnf.Model) []solver.Lit {
	named := make([]solver.Lit, len(f.names))
	for v := range named {
		named[v] = f.name(cnf.Var(v).Lit(model[v]))
	}
	return named
}

func within(l, highest solver.Lit) bool { return l != 0 && l >= -highest && l <= highest }

func (f *Formula) name(l cnf.Lit) solver.Lit {
	if l.Negative() {
		return -f.names[l.Var()]
	}
	return f.names[l.Var()]
}

func (f *Formula) nameAll(literals []cnf.Lit) []solver.Lit {
	named := make([]solver.Lit, len(literals))
	for i, l := range literals {
		named[i] = f.name(l)
	}
	return named
}

// number translates a literal that the engine has given in the named place. It returns false for
// a variable below the highest that occurs in no clause. That is no fault, since an engine may
// well loop over all variables up to the highest.
func (f *Formula) number(l solver.Lit, place string) (_ cnf.Lit, occurs bool) {
	if !within(l, f.highest) {
		panic(fmt.Errorf("%s has the literal %d, but the formula's variables go from 1 to %d", place, l, f.highest))
	}
	v, occurs := f.numbers[max(l, -l)]
	return v.Lit(l > 0), occurs
}

// numberClause is number for each literal, and returns false if any of the variables occurs in no clause.
func (f *Formula) numberClause(clause []solver.Lit, place string) (_ cnf.Clause, allOccur bool) {
	numbered, allOccur := make(cnf.Clause, len(clause)), true
	for i, l := range clause {
		var occurs bool
		numbered[i], occurs = f.number(l, place)
		allOccur = allOccur && occurs
	}
	return numbered, allOccur
}
