package cnf

import (
	"iter"
	"slices"
)

// RenamedProof is a Proof for a caller that numbers the variables in another way.
type RenamedProof struct {
	To Proof
	// Rename returns a literal as To knows it. While it is nil, the two numberings agree.
	Rename func(Lit) Lit

	clause Clause
	hints  Hints
}

// Add implements Proof.
func (p *RenamedProof) Add(c Clause, hints Hints) {
	if p.Rename != nil {
		p.hints = p.hints[:0]
		for hint := range hints.All() {
			p.hints = p.hints.Append(p.renamed(hint)...)
		}
		hints = p.hints
	}
	p.To.Add(p.renamed(c), hints)
}

// Delete implements Proof.
func (p *RenamedProof) Delete(c Clause) { p.To.Delete(p.renamed(c)) }

// Hinted implements Proof.
func (p *RenamedProof) Hinted() bool { return p.To.Hinted() }

// Define implements Proof.
func (p *RenamedProof) Define(clauses []Clause) {
	renamed := make([]Clause, len(clauses))
	for i, c := range clauses {
		renamed[i] = slices.Clone(p.renamed(c))
	}
	p.To.Define(renamed)
}

// Fork implements Proof.
func (p *RenamedProof) Fork() Subproof {
	if p.Rename == nil {
		return p.To.Fork()
	}
	return renamedSubproof{p.To.Fork(), p}
}

// renamed returns a clause that is valid until the next call.
func (p *RenamedProof) renamed(c Clause) Clause {
	if p.Rename == nil {
		return c
	}
	p.clause = p.clause[:0]
	for _, l := range c {
		p.clause = append(p.clause, p.Rename(l))
	}
	return p.clause
}

// renamedSubproof needs a renaming that keeps the signs.
type renamedSubproof struct {
	Subproof
	parent *RenamedProof
}

func (s renamedSubproof) Begin(f *Formula, origins []Var) {
	renamed := make([]Var, len(origins))
	for v, origin := range origins {
		renamed[v] = s.parent.Rename(origin.Pos()).Var()
	}
	s.Subproof.Begin(f, renamed)
}

func (s renamedSubproof) Join(left iter.Seq[Clause]) {
	s.Subproof.Join(func(yield func(Clause) bool) {
		for c := range left {
			if !yield(s.parent.renamed(c)) {
				return
			}
		}
	})
}
