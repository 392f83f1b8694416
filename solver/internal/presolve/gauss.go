package presolve

import (
	"math/bits"
	"slices"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/solver/internal/presolve/xor"
	"github.com/magpie-sat/magpie/solver/internal/store"
)

// Gaussian elimination over the formula's parity constraints gives a contradiction, or
// units and equivalences, and values that may well be a model.

const (
	gaussFloor     = 2_000_000
	gaussPerClause = 10
	// If this share of the clauses are parity constraints, the search has little chance, and Gauss gets parityAllowed ticks.
	parityShare = 0.5
	// Their solutions are then tried for so long.
	guessTicks = 500_000
	// A proof may invent so many variables. Only a refutation is worth a long one.
	inventedForUnits      = 50_000
	inventedForRefutation = 3_000_000
	parityAllowed         = 2_000_000_000
)

// gauss reasons about the parity constraints of a store.
type gauss struct {
	store    *store.Store
	inventor *inventor
}

// solve returns how many facts it has added to the store, and reports whether the saved
// phases now satisfy all clauses.
func (g gauss) solve() (added int, solved bool) {
	s := g.store
	if !s.HasRoom(store.Footprint{PerVariable: 48, PerClause: 40}) {
		return 0, false
	}
	rows, covered, clauses := g.findParities()
	if len(rows) < 2 {
		return 0, false
	}
	system := xor.System{
		Rows: rows, Vars: len(s.Names.Inner),
		Allowed: gaussFloor + gaussPerClause*ticks(clauses), Spend: s.Spend,
	}
	mostly := float64(covered) >= parityShare*float64(clauses)
	if mostly {
		system.Allowed = parityAllowed
	}
	traced := system
	facts := system.Solve()
	refuted := len(facts) == 1 && len(facts[0].Vars) == 0
	if !refuted && mostly {
		solved = g.guess(&system)
	}
	if solved {
		return 0, true
	}
	traced.Traced = s.Config.Proof != nil
	if traced.Traced && len(facts) > 0 {
		facts = traced.Solve() // Tracing costs more, so it waits until no model was found.
	}
	room := inventedForUnits
	if refuted {
		room = inventedForRefutation
	}
	prover := g.newProver()
	for _, fact := range facts {
		if s.Inconsistent || traced.Traced && g.inventor.count()+prover.Cost(fact) > room {
			break
		}
		for _, c := range prover.Spell(fact) {
			for i, l := range c {
				c[i] = l.On(s.Names.Inner[l.Var()])
			}
			s.AddAtRoot(c)
		}
		added++
	}
	return added, false
}

func (g gauss) newProver() *xor.Prover {
	s := g.store
	return &xor.Prover{Proof: s.Config.Proof, Invent: g.inventor.invent, Step: func() { s.Spend(50) }}
}

// guess tries random solutions of the constraints as models of the whole formula.
func (g gauss) guess(system *xor.System) bool {
	s := g.store
	values := make(cnf.Model, system.Vars)
	for end := s.Stats.Ticks + ticks(s.Interval(guessTicks)); s.Stats.Ticks <= end; s.Spend(ticks(len(values) / 4)) {
		for v := range values {
			values[v] = s.Random.Uint32()&1 == 0
		}
		system.Satisfy(values)
		adopted := g.adoptIfModel(values)
		if adopted {
			return true
		}
	}
	return false
}

// findParities returns rows in the formula's numbering, and how many of all clauses they stand for.
func (g gauss) findParities() (rows []xor.Row, covered, clauses int) {
	s := g.store
	// A constraint of n variables needs 2^(n-1) clauses over just those. A first pass counts the
	// clauses by a hash of their variables, which rules out nearly all of them cheaply.
	counts := make([]uint8, 1<<bits.Len(uint(2*s.Irredundant)))
	// Clauses with nearly the same highest variable, which come together, get slots close together.
	slot := func(c []lit) *uint8 {
		return &counts[(4*uint64(slices.Max(c).Var())+xor.Key(c)>>48)&uint64(len(counts)-1)]
	}
	each := s.EachClause
	if s.Irredundant > smallFormula {
		// Substitution has dealt with the constraints of two variables, and a walk over all watches is slow.
		each, clauses = s.EachIrredundant, s.IrredundantBinaries
	}
	for c := range each {
		clauses++
		if len(c) <= xor.MaxSize {
			n := slot(c)
			*n = max(*n, *n+1)
		}
	}
	var finder xor.Finder
	for c := range each {
		if len(c) <= xor.MaxSize && int(*slot(c)) >= 1<<(len(c)-1) && (len(c) > 2 || s.HasBinary(c[0].Not(), c[1].Not())) {
			finder.Add(s.Names.External(c))
			s.Stats.Ticks += 4
		}
	}
	rows = finder.Rows()
	for _, row := range rows {
		covered += 1 << (len(row.Vars) - 1)
	}
	return rows, covered, clauses
}

func (g gauss) adoptIfModel(values cnf.Model) bool {
	s := g.store
	for c := range s.EachClause {
		if !values.Satisfies(s.Names.External(c)) {
			return false
		}
	}
	for v, outer := range s.Names.Outer {
		s.Phases.Of[v] = store.Phase{Saved: store.SignOf(outer.Lit(values[outer]))}
	}
	return true
}
