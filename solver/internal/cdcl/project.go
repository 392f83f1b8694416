package cdcl

import (
	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/solver/internal/xor"
)

const (
	leastProjected = 50 // rows
	projectTicks   = 20_000_000
)

// projection takes the place of some parity constraints in the reduction. The engine
// itself stays as it was, so it must do nothing more.
type projection struct {
	replaced xor.Set
	clauses  []clause
	parities cnf.Extension
}

// project needs a formula that is mostly parity constraints.
func (s *Solver) project() {
	rows, covered, clauses := s.findParities()
	if float64(covered) < parityShare*float64(clauses) {
		return
	}
	all, shared := xor.SetOf(rows), make([]bool, len(s.names.inner))
	for c := range s.eachExternal {
		if !all.Has(c) {
			for _, l := range c {
				shared[l.Var()] = true
			}
		}
	}
	for _, outer := range s.simplifier.Keep {
		shared[outer] = true
	}
	system := xor.System{Rows: rows, Vars: len(shared), Traced: s.config.Proof != nil, Allowed: projectTicks, Spend: s.spend}
	found := system.Project(func(v cnf.Var) bool { return shared[v] }, int(s.interval(leastProjected)))
	prover, cost := s.newProver(), s.invented
	for _, fact := range found.Kept {
		cost += prover.Cost(fact)
	}
	if len(found.Replaced) == 0 || cost > inventedForRefutation {
		return
	}
	p := &projection{replaced: xor.SetOf(found.Replaced)}
	for _, fact := range found.Kept {
		p.clauses = append(p.clauses, prover.Spell(fact)...)
	}
	for _, row := range found.Dropped {
		literals := clause{row.Vars[0].Lit(row.Odd)}
		for _, v := range row.Vars[1:] {
			literals = append(literals, v.Pos())
		}
		p.parities = p.parities.Push(literals)
	}
	s.simplifier.projection = p
	s.fired.projected++
}

func (s *Solver) eachProjected(yield func(clause) bool) {
	p := s.simplifier.projection
	for c := range s.eachExternal {
		if !p.replaced.Has(c) && !yield(c) {
			return
		}
	}
	for _, c := range p.clauses {
		if !yield(c) {
			return
		}
	}
}
