package cnf

import "slices"

// Proof takes the steps of a DRAT proof. It must not keep the clauses.
type Proof interface {
	// Add logs a clause that follows by unit propagation.
	Add(Clause)
	// Delete logs that its caller needs a clause no more.
	Delete(Clause)
}

// AddByCases adds a clause that follows by unit propagation only once the given variables have values.
// It derives the clause for each combination of values, resolves these cases, and deletes them again.
// It may overwrite the spare capacity of c.
func AddByCases(p Proof, c Clause, cases []Var) {
	if len(cases) == 0 {
		p.Add(c)
		return
	}
	v := cases[0]
	if slices.Contains(c, v.Pos()) || slices.Contains(c, v.Neg()) {
		AddByCases(p, c, cases[1:])
		return
	}
	AddByCases(p, append(c, v.Pos()), cases[1:])
	AddByCases(p, append(c, v.Neg()), cases[1:])
	p.Add(c)
	p.Delete(append(c, v.Pos()))
	p.Delete(append(c, v.Neg()))
}
