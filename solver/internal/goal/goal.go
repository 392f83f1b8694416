// Package goal finds the disjunction that a formula is about: that a bad state comes at some step, or that
// two circuits differ in some output. Its literals are the cases. A search that refutes the early ones
// first can use that for the later ones, as an incremental model checker does (Eén and Sörensson).
//
// A goal only guides decisions, so a wrong one costs time and never the answer.
package goal

import (
	"slices"

	"github.com/magpie-sat/magpie/internal/cnf"
)

const (
	// LeastCases keeps an ordinary gate or constraint from counting as a goal.
	LeastCases = 6
	// A clause stands out if it is so many times as long as any other.
	prominence = 2
)

// OfInput returns the clause that stands out by its length, or nil. The cases are in the
// order of their variables, which encoders number as they go.
func OfInput(f *cnf.Formula) cnf.Clause {
	var longest cnf.Clause
	second := 0
	for c := range f.Clauses() {
		second = max(second, min(len(c), len(longest)))
		if len(c) > len(longest) {
			longest = c
		}
	}
	if len(longest) < max(prominence*second, LeastCases) {
		return nil
	}
	return slices.Compact(slices.Sorted(slices.Values(longest)))
}

// Mark returns the clause with which a reduction ends to name its goal: the cases in their order, and the first
// one negated. That is a tautology, so it needs no proof, and gets wherever the formula does.
func Mark(cases cnf.Clause) cnf.Clause { return append(slices.Clip(cases), cases[0].Not()) }

// OfReduction returns the cases that Mark was given, or nil.
func OfReduction(f *cnf.Formula) cnf.Clause {
	var last cnf.Clause
	for c := range f.Clauses() {
		last = c
	}
	// The tautology that only keeps a variable in a reduction has two literals.
	if end := len(last) - 1; end >= 2 && last[end] == last[0].Not() {
		return slices.Clone(last[:end])
	}
	return nil
}
