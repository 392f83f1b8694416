package fraig

import (
	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/solver/internal/store"
)

// numbering gives each node's literal in the store.
type numbering []store.Lit

// of returns the store's literal for an edge.
func (n numbering) of(e edge) store.Lit { return n[e.Var()] ^ e&1 }

// translate appends the store's literals for some edges.
func (n numbering) translate(to []store.Lit, edges []edge) []store.Lit {
	for _, e := range edges {
		to = append(to, n.of(e))
	}
	return to
}

// storeProof takes clauses of edges to the store's proof.
type storeProof struct {
	store    *store.Store
	literals numbering
	clause   []store.Lit
}

func (p *storeProof) Hinted() bool { return p.store.Proof.Hinted }

func (p *storeProof) Add(c cnf.Clause, hints cnf.Hints) {
	for hint := range hints.All() {
		p.clause = p.literals.translate(p.clause[:0], hint)
		p.store.Proof.Cite(p.clause...)
	}
	p.clause = p.literals.translate(p.clause[:0], c)
	p.store.Proof.Add(p.clause)
}

func (p *storeProof) Delete(c cnf.Clause) {
	p.clause = p.literals.translate(p.clause[:0], c)
	p.store.Proof.Forget(p.clause)
}

// logByGate logs an equivalence that follows from the gate of n. An if-then-else needs both cases of its condition for that.
func (w *sweep) logByGate(n node, equal edge) {
	if w.proof == nil {
		return
	}
	var cases []node
	if g := &w.given.gates[n]; g.kind == choice && w.images[g.in[0].Var()].Var() != 0 {
		cases = append(cases, w.images[g.in[0].Var()].Var())
	}
	for _, c := range implications(n.Pos(), equal) {
		cnf.AddByCases(w.proof, c, cases)
	}
}
