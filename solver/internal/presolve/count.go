package presolve

import (
	"slices"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/solver/internal/presolve/counting"
	"github.com/magpie-sat/magpie/solver/internal/store"
)

// Counting refutes a formula that has more pigeons than holes. A pigeon is a clause, and a hole
// is a set of literals that exclude each other. It learns those from propagation, so it sees through
// most encodings of at-most-one (Biere, Le Berre, Lonca and Manthey).

const (
	countTicks = 200_000
	// In a formula that is not small, only clauses of this length count as pigeons, and only
	// binary clauses exclude. The search has no trouble with fewer holes.
	leastHoles = 8
)

func refuteByCounting(s *store.Store, inventor *inventor) {
	if !s.HasRoom(store.Footprint{PerVariable: 2}) {
		return
	}
	small := s.Irredundant <= smallFormula
	problem := counting.Problem{Clauses: pigeons(s, small), Allowed: countTicks, Spend: s.Spend}
	if len(problem.Clauses) == 0 || !s.HasRoom(store.Footprint{PerVariable: 120, PerClause: 16}) {
		return
	}
	wanted := make([]bool, len(s.Values))
	var literals []lit
	for _, c := range problem.Clauses {
		for _, l := range c {
			if !wanted[l] {
				wanted[l], literals = true, append(literals, l)
			}
		}
	}
	exclude := func(l, rival lit) {
		if wanted[l] && wanted[rival] {
			if problem.Excluded == nil {
				problem.Excluded = make([][]lit, len(s.Values))
			}
			problem.Excluded[l], problem.Excluded[rival] = append(problem.Excluded[l], rival), append(problem.Excluded[rival], l)
			problem.Allowed += 2
			s.Stats.Ticks += 2
		}
	}
	if small {
		for end := s.Stats.Ticks + countTicks; len(literals) > 0 && s.Stats.Ticks < end; literals = literals[1:] {
			eachExcluded(s, literals[0], exclude)
		}
	} else {
		slices.Sort(literals)
		for _, l := range literals {
			for implied := range s.Implied(l) {
				if l < implied.Not() {
					exclude(l, implied.Not())
				}
			}
		}
	}
	if problem.Excluded == nil {
		return
	}
	crowd := problem.Refute()
	if crowd == nil || s.Config.Proof != nil && crowd.Cost() > inventedForRefutation {
		return
	}
	if s.Config.Proof != nil {
		crowd.Rename(s.Names.OuterLit)
		crowd.Prove(s.Config.Proof, inventor.invent, func() { s.Spend(20) })
	}
	s.LearnEmpty()
}

// pigeons returns the clauses whose literals all exclude something, longest first, since
// the ticks may not last for all.
func pigeons(s *store.Store, small bool) (clauses []cnf.Clause) {
	each := s.EachIrredundant
	if small {
		each = s.EachClause
	}
	for c := range each {
		if (small || len(c) >= leastHoles) && !slices.ContainsFunc(c, func(l lit) bool { return !s.Implies(l) }) {
			clauses = append(clauses, slices.Clone(c))
		}
	}
	slices.SortFunc(clauses, func(a, b cnf.Clause) int { return len(b) - len(a) })
	return clauses
}

// eachExcluded visits the literals that propagation makes false when l is true.
func eachExcluded(s *store.Store, l lit, visit func(l, rival lit)) {
	s.Decide(l)
	s.Propagate() // What it has implied before a conflict holds too.
	for _, implied := range s.Literals[s.Frames[1].Start+1 : s.Size] {
		visit(l, implied.Not())
	}
	s.Undo(store.Root)
}
