package solver

// Lit is a literal as DIMACS writes it: a variable from 1 to MaxVar, or its negative for its negation.
type Lit int

// MaxVar is the highest variable. Numbers that are left out cost nothing.
const MaxVar = 1<<29 - 1

// Answer is what is known about a formula.
type Answer uint8

// The answers.
const (
	Unknown Answer = iota
	Satisfiable
	Unsatisfiable
)

// String returns the answer as the "s" line of a SAT competition spells it.
func (a Answer) String() string {
	switch a {
	case Satisfiable:
		return "SATISFIABLE"
	case Unsatisfiable:
		return "UNSATISFIABLE"
	default:
		return "UNKNOWN"
	}
}
