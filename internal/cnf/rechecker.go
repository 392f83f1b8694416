package cnf

import (
	"errors"
)

// Rechecker checks one model after another against the snapshots of a growing formula. Each clause is listed
// under a variable that satisfied it in the last model, and needs no look while that keeps its value. It shares
// nothing with the engines. The zero value is ready.
type Rechecker struct {
	checks int
	listed *Formula // nil until a list pays
	last   Model
	// A clause is the link to the next in its list, its length, and its literals. A link is the index of a length, or 0 for none.
	words []Lit
	heads []Lit // links, by variable
}

var errFalseClause = errors.New("the model leaves a clause false")

// Check is Formula.Check.
func (r *Rechecker) Check(f *Formula, m Model) error {
	const plainChecks = 3 // A caller with few models is spared the copy of the clauses.
	if r.checks++; r.checks <= plainChecks || len(m) < f.Vars() {
		return f.Check(m)
	}
	m = m[:f.Vars()]
	r.heads = append(r.heads, make([]Lit, len(m)-len(r.heads))...)
	if !r.relistChanged(m) || !r.listNew(f, m) {
		*r = Rechecker{}
		return errFalseClause
	}
	r.listed, r.last = f, append(r.last[:0], m...)
	return nil
}

func (r *Rechecker) relistChanged(m Model) bool {
	const stride = 16
	for v := 0; v < len(r.last); v++ {
		if v%stride == 0 && v+stride <= len(r.last) && [stride]bool(m[v:]) == [stride]bool(r.last[v:]) {
			v += stride - 1
			continue
		}
		if m[v] == r.last[v] {
			continue
		}
		link := r.heads[v]
		for r.heads[v] = 0; link != 0; {
			next := r.words[link-1]
			if !r.list(link, m) {
				return false
			}
			link = next
		}
	}
	return true
}

func (r *Rechecker) listNew(f *Formula, m Model) bool {
	if f == r.listed {
		return true
	}
	clauses := f.Clauses()
	if r.listed != nil {
		clauses = f.Since(r.listed)
	}
	for c := range clauses {
		link := Lit(len(r.words) + 1)
		if r.words = append(append(r.words, 0, Lit(len(c))), c...); !r.list(link, m) {
			return false
		}
	}
	return true
}

// list puts a clause under one of its true literals, and reports false if it has none.
func (r *Rechecker) list(link Lit, m Model) bool {
	c := r.words[link+1:][:r.words[link]]
	i := m.firstTrue(c)
	if i >= 0 {
		head := &r.heads[c[i].Var()]
		r.words[link-1], *head = *head, link
	}
	return i >= 0
}
