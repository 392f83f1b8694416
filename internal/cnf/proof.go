package cnf

// Proof takes the steps of a DRAT proof. It must not keep the clauses.
type Proof interface {
	// Add logs a clause that follows by unit propagation.
	Add(Clause)
	// Delete logs that its caller needs a clause no more.
	Delete(Clause)
}
