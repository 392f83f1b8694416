package presolve

import (
	"iter"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/solver/internal/presolve/xor"
)

const (
	leastProjected = 50 // rows
	projectTicks   = 20_000_000
)

// projection takes the place of some parity constraints in the reduction. The store
// itself stays as it was, so nothing more may be derived in it afterwards.
type projection struct {
	replaced xor.Set
	clauses  []cnf.Clause
	parities cnf.Extension
}

// project removes the variables that only parity constraints mention, but for those to keep.
// It returns nil unless the formula is mostly such constraints, and shrinks by that.
func (g gauss) project(keep []cnf.Var) *projection {
	s := g.store
	rows, covered, clauses := g.findParities()
	if float64(covered) < parityShare*float64(clauses) {
		return nil
	}
	all, shared := xor.SetOf(rows), make([]bool, len(s.Names.Inner))
	for c := range s.EachExternal {
		if !all.Has(c) {
			for _, l := range c {
				shared[l.Var()] = true
			}
		}
	}
	for _, outer := range keep {
		shared[outer] = true
	}
	system := xor.System{Rows: rows, Vars: len(shared), Traced: s.Config.Proof != nil, Allowed: projectTicks, Spend: s.Spend}
	found := system.Project(func(v cnf.Var) bool { return shared[v] }, int(s.Interval(leastProjected)))
	prover, cost := g.newProver(), g.inventor.count()
	for _, fact := range found.Kept {
		cost += prover.Cost(fact)
	}
	if len(found.Replaced) == 0 || cost > inventedForRefutation {
		return nil
	}
	p := &projection{replaced: xor.SetOf(found.Replaced)}
	for _, fact := range found.Kept {
		p.clauses = append(p.clauses, prover.Spell(fact)...)
	}
	for _, row := range found.Dropped {
		literals := cnf.Clause{row.Vars[0].Lit(row.Odd)}
		for _, v := range row.Vars[1:] {
			literals = append(literals, v.Pos())
		}
		p.parities = p.parities.Push(literals)
	}
	return p
}

// apply returns the clauses with the projection in place of those that it replaces.
func (p *projection) apply(clauses iter.Seq[cnf.Clause]) iter.Seq[cnf.Clause] {
	others := func(yield func(cnf.Clause) bool) {
		for c := range clauses {
			if !p.replaced.Has(c) && !yield(c) {
				return
			}
		}
	}
	return cnf.Concat(others, p.clauses)
}
