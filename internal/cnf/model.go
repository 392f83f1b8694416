package cnf

import (
	"fmt"
)

// Model gives each variable a value.
type Model []bool

// Holds reports whether l is true in m.
func (m Model) Holds(l Lit) bool { return m[l.Var()] != l.Negative() }

// Set makes l true.
func (m Model) Set(l Lit) { m[l.Var()] = !l.Negative() }

// Satisfies reports whether some literal of c is true in m.
func (m Model) Satisfies(c Clause) bool { return m.firstTrue(c) >= 0 }

// firstTrue returns an index, or -1. It is a plain loop, as a call for each literal would double the time of a check.
func (m Model) firstTrue(c Clause) int {
	for i, l := range c {
		if m.Holds(l) {
			return i
		}
	}
	return -1
}

// Check returns an error that names the first clause that m leaves false.
func (f *Formula) Check(m Model) error {
	if len(m) < f.vars {
		return fmt.Errorf("the model has %d of %d variables", len(m), f.vars)
	}
	number := 0
	for c := range f.Clauses() {
		number++
		if !m.Satisfies(c) {
			return fmt.Errorf("the model leaves clause %d false", number)
		}
	}
	return nil
}
