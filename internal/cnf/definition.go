package cnf

// FirstInvented is the first variable that no input can name.
const FirstInvented Var = MaxVars + 1

// Definitions give each invented variable its meaning: FirstInvented+i is true
// exactly when all literals of the i-th cube are. A run's list only ever grows.
type Definitions []Cube

// Defining returns the clauses that make x equal to the conjunction c. Each
// starts with x or its negation.
func (c Cube) Defining(x Lit) []Clause {
	clauses := []Clause{append(Clause{x}, c.Negation()...)}
	for _, l := range c {
		clauses = append(clauses, Clause{x.Not(), l})
	}
	return clauses
}
