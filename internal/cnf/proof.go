package cnf

import (
	"iter"
	"slices"
)

// Lemmas takes the steps of a proof that need no new variable. It must not keep the clauses or the hints.
type Lemmas interface {
	// Add logs a clause that follows by unit propagation. The hints may be nil, incomplete or
	// wrong. That costs only time, as others are then searched for.
	Add(c Clause, hints Hints)
	// Delete logs that its caller needs a clause no more.
	Delete(Clause)
	// Hinted reports whether hints are of any use. The answer never changes.
	Hinted() bool
}

// Proof takes all steps of a proof.
type Proof interface {
	Lemmas
	// Define logs the clauses of an invented variable that is higher than all before it. Each starts
	// with that variable. Their resolvents on it must be tautologies, or follow by unit propagation.
	Define([]Clause)
	// Fork returns a proof for a task that runs on another core. This one must take no step while the task runs.
	Fork() Subproof
}

// Subproof takes the steps of a task that works on a copy of some clauses, in a numbering of its own.
type Subproof interface {
	Proof
	// Begin is the task's first call. The parent must have the clauses of f, where each variable is its origin.
	Begin(f *Formula, origins []Var)
	// Flush passes the steps so far on. It must be called while no task runs, and says whether this one is through.
	Flush(last bool)
	// Join gives the parent the clauses that are left of the task, in the parent's numbering.
	Join(left iter.Seq[Clause])
}

// Hints lists the antecedents of a lemma, in the order in which they propagate once the lemma is
// assumed false. Unit clauses are left out. Each is its length, then its literals.
type Hints []Lit

// Append returns h with a copy of c at its end.
func (h Hints) Append(c ...Lit) Hints { return append(append(h, Lit(len(c))), c...) }

// All yields the clauses in order.
func (h Hints) All() iter.Seq[Clause] {
	return func(yield func(Clause) bool) {
		for rest := h; len(rest) > 0; {
			end := 1 + int(rest[0])
			if !yield(Clause(rest[1:end:end])) {
				return
			}
			rest = rest[end:]
		}
	}
}

// AddByCases adds a clause that follows by unit propagation only once the given variables have values.
// It derives the clause for each combination of values, resolves these cases, and deletes them again.
// It may overwrite the spare capacity of c.
func AddByCases(p Lemmas, c Clause, cases []Var) {
	if len(cases) == 0 {
		p.Add(c, nil)
		return
	}
	v := cases[0]
	if slices.Contains(c, v.Pos()) || slices.Contains(c, v.Neg()) {
		AddByCases(p, c, cases[1:])
		return
	}
	AddByCases(p, append(c, v.Pos()), cases[1:])
	AddByCases(p, append(c, v.Neg()), cases[1:])
	AddResolvent(p, c, v)
	p.Delete(append(c, v.Pos()))
	p.Delete(append(c, v.Neg()))
}

// AddResolvent adds c to a proof that has it with v, and with the negation of v. It may overwrite the spare capacity of c.
func AddResolvent(p Lemmas, c Clause, v Var) {
	var hints Hints
	if p.Hinted() {
		hints = make(Hints, 0, 2*len(c)+4).Append(append(c, v.Pos())...).Append(append(c, v.Neg())...)
	}
	p.Add(c, hints)
}
