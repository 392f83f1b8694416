package cnf

import "iter"

// Extension is a stack of the clauses that were removed together with a variable. Read backwards, it
// extends a model to the removed variables (Järvisalo and Biere). Each clause starts with the literal
// of the removed variable. Its length is stored both before and after it, so that the stack can be
// read in either direction.
type Extension []Lit

// Push returns e with a copy of c on top.
func (e Extension) Push(c Clause) Extension {
	return append(append(append(e, Lit(len(c))), c...), Lit(len(c)))
}

// All yields the clauses from the bottom up. The caller may filter the stack in place, by pushing the
// clauses that it keeps onto e[:0].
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

// Extend gives the removed variables values in m that satisfy their clauses. It tells step how many clauses
// it has seen every so often, so that the caller can count the work or pause.
func (e Extension) Extend(m Model, step func(clauses int)) {
	const batch = 256
	for end := len(e) - 1; end > 0; {
		seen := 0
		for ; end > 0 && seen < batch; seen++ {
			begin := end - int(e[end])
			// An incremental solver comes here for each model, and these values are too erratic to branch on.
			var satisfied Lit
			for _, l := range e[begin:end] {
				var value Lit
				if m[l>>1] {
					value = 1
				}
				satisfied |= value ^ l
			}
			if satisfied&1 == 0 {
				m.Set(e[begin])
			}
			end = begin - 2
		}
		step(seen)
	}
}
