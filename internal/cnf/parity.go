package cnf

import "math/bits"

// ParityClauses says that an odd or an even number of the variables is true, by ruling out each other
// assignment. Checkpoints of formulas with XOR lines rest on this order of the clauses.
func ParityClauses(vars []Var, odd bool) (clauses []Clause) {
	for assignment := range uint(1) << len(vars) {
		if (bits.OnesCount(assignment)%2 == 1) == odd {
			continue
		}
		c := make(Clause, len(vars))
		for i, v := range vars {
			c[i] = v.Lit(assignment>>i&1 == 0)
		}
		clauses = append(clauses, c)
	}
	return clauses
}
