// Package oracle gives tests the right answers to compare with. It is slow and simple on purpose, and
// shares no code with the engines.
package oracle

import (
	"math/bits"

	"github.com/magpie-sat/magpie/internal/cnf"
)

// Models is a truth table: bit a is set if assignment a satisfies the formula.
type Models struct {
	vars  int
	words []uint64
}

// Enumerate tries every assignment of f, which must have few variables.
func Enumerate(f *cnf.Formula) Models {
	m := Models{f.Vars(), make([]uint64, 1<<max(f.Vars()-6, 0))}
	for i := range m.words {
		word := ^uint64(0) >> (64 - 1<<min(m.vars, 6))
		for c := range f.Clauses() {
			var satisfied uint64
			for _, l := range c {
				satisfied |= column(l, i)
			}
			word &= satisfied
			if word == 0 {
				break
			}
		}
		m.words[i] = word
	}
	return m
}

// Count returns the number of models in which the cube holds.
func (m Models) Count(cube cnf.Cube) int {
	count := 0
	for i, word := range m.words {
		for _, l := range cube {
			word &= column(l, i)
		}
		count += bits.OnesCount64(word)
	}
	return count
}

// Implies reports whether c holds in every model.
func (m Models) Implies(c cnf.Clause) bool {
	var negation cnf.Cube
	for _, l := range c {
		negation = append(negation, l.Not())
	}
	return m.Count(negation) == 0
}

// column returns a bit for each of the 64 assignments in the given word of a truth table, which is set
// if l is true in that assignment.
func column(l cnf.Lit, word int) uint64 {
	var holds uint64
	if v := l.Var(); v < 6 {
		holds = ^(^uint64(0) / (1<<(1<<v) + 1))
	} else if word>>(v-6)&1 == 1 {
		holds = ^uint64(0)
	}
	if l.Negative() {
		return ^holds
	}
	return holds
}
