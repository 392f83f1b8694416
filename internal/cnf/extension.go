package cnf

import "iter"

// Extension is a stack of the clauses of removed variables. Read backwards, it extends
// a model to those variables (Järvisalo and Biere). Each clause has the removed
// variable's literal first, and its length before and after it.
type Extension []Lit

// Push returns e with a copy of c on top.
func (e Extension) Push(c Clause) Extension {
	return append(append(append(e, Lit(len(c))), c...), Lit(len(c)))
}

// All yields the clauses from the bottom up. The caller may push each onto e[:0].
func (e Extension) All() iter.Seq[Clause] {
	return func(yield func(Clause) bool) {
		for len(e) > 0 {
			end := 1 + int(e[0])
			if !yield(Clause(e[1:end])) {
				return
			}
			e = e[end+1:]
		}
	}
}

func (e Extension) backward() iter.Seq[Clause] {
	return func(yield func(Clause) bool) {
		for end := len(e) - 1; end > 0; {
			begin := end - int(e[end])
			if !yield(Clause(e[begin:end])) {
				return
			}
			end = begin - 2
		}
	}
}

// Extend repairs m, and calls step for each clause.
func (e Extension) Extend(m Model, step func()) {
	for c := range e.backward() {
		if step(); !m.Satisfies(c) {
			m.Set(c[0])
		}
	}
}
