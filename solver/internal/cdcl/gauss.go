package cdcl

import (
	"math/bits"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/solver/internal/xor"
)

// Gaussian elimination over the formula's parity constraints gives a contradiction, or
// units and equivalences, and values that may well be a model.

const (
	maxGaussClauses = 1_000_000
	gaussFloor      = 2_000_000
	gaussPerClause  = 10
	// Where so many of the clauses are parity constraints, there is no better hope.
	parityShare = 0.5
	// Their solutions are then tried for so long.
	guessTicks = 500_000
	// A proof may invent so many variables. Only a refutation is worth a long one.
	inventedForUnits      = 50_000
	inventedForRefutation = 3_000_000
	parityAllowed         = 2_000_000_000
)

// solveParities reports whether the saved phases now satisfy all clauses.
func (s *Solver) solveParities() bool {
	if s.irredundant > maxGaussClauses || !s.hasRoom(footprint{perVariable: 48, perClause: 40}) {
		return false
	}
	rows, covered, clauses := s.findParities()
	if len(rows) < 2 {
		return false
	}
	system := xor.System{
		Rows: rows, Vars: len(s.names.inner),
		Allowed: gaussFloor + gaussPerClause*ticks(clauses), Spend: s.spend,
	}
	mostly := float64(covered) >= parityShare*float64(clauses)
	if mostly {
		system.Allowed = parityAllowed
	}
	traced := system
	facts := system.Solve()
	refuted := len(facts) == 1 && len(facts[0].Vars) == 0
	if !refuted && mostly && s.guess(&system) {
		return true
	}
	if traced.Traced = s.config.Proof != nil; traced.Traced && len(facts) > 0 {
		facts = traced.Solve() // That costs more, and a model needs none of it.
	}
	room := inventedForUnits
	if refuted {
		room = inventedForRefutation
	}
	prover := s.newProver()
	for _, fact := range facts {
		if s.inconsistent || traced.Traced && s.invented+prover.Cost(fact) > room {
			break
		}
		for _, c := range prover.Spell(fact) {
			for i, l := range c {
				c[i] = l.On(s.names.inner[l.Var()])
			}
			s.addAtRoot(c)
		}
		s.fired.parities++
	}
	return false
}

func (s *Solver) newProver() *xor.Prover {
	return &xor.Prover{Proof: s.config.Proof, Invent: s.invent, Step: func() { s.spend(50) }}
}

func (s *Solver) guess(system *xor.System) bool {
	values := make(cnf.Model, system.Vars)
	for end := s.stats.Ticks + ticks(s.interval(guessTicks)); s.stats.Ticks <= end; s.spend(ticks(len(values) / 4)) {
		for v := range values {
			values[v] = s.random.Uint32()&1 == 0
		}
		if system.Satisfy(values); s.adoptIfModel(values) {
			return true
		}
	}
	return false
}

// findParities returns rows in the formula's numbering, and how many of all clauses they stand for.
func (s *Solver) findParities() (rows []xor.Row, covered, clauses int) {
	// A first pass counts the clauses by their variables, since few have enough company.
	company := make([]uint8, 1<<bits.Len(uint(2*s.irredundant)))
	slot := func(c []lit) *uint8 { return &company[xor.Key(c)>>32&uint64(len(company)-1)] }
	for c := range s.eachClause {
		if clauses++; len(c) <= xor.MaxSize {
			n := slot(c)
			*n = max(*n, *n+1)
		}
	}
	var finder xor.Finder
	for c := range s.eachClause {
		if len(c) <= xor.MaxSize && int(*slot(c)) >= 1<<(len(c)-1) && (len(c) > 2 || s.hasBinary(c[0].Not(), c[1].Not())) {
			finder.Add(s.names.external(c))
			s.stats.Ticks += 4
		}
	}
	rows = finder.Rows()
	for _, row := range rows {
		covered += 1 << (len(row.Vars) - 1)
	}
	return rows, covered, clauses
}

func (s *Solver) adoptIfModel(values cnf.Model) bool {
	for c := range s.eachClause {
		if !values.Satisfies(s.names.external(c)) {
			return false
		}
	}
	for v, outer := range s.names.outer {
		s.phases.of[v] = phase{saved: signOf(outer.Lit(values[outer]))}
	}
	return true
}
