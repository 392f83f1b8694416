package cdcl

import (
	"slices"

	"github.com/magpie-sat/magpie/solver/internal/counting"
)

// Counting learns which literals exclude each other from propagation, so it sees through
// most encodings of at-most-one (Biere, Le Berre, Lonca and Manthey). It has no short
// DRAT proof here, and is left out when one is written.

const (
	countTicks = 200_000
	// Past smallFormula, only long clauses count as pigeons, and only binary clauses
	// exclude. Fewer holes than that are no trouble for the search.
	leastHoles = 8
)

func (s *Solver) refuteByCounting() {
	if s.config.Proof != nil || !s.hasRoom(footprint{perVariable: 2}) {
		return
	}
	small := s.irredundant <= smallFormula
	problem := counting.Problem{Clauses: s.pigeons(small), Allowed: countTicks, Spend: s.spend}
	if len(problem.Clauses) == 0 || !s.hasRoom(footprint{perVariable: 120, perClause: 16}) {
		return
	}
	problem.Excluded = make([][]lit, len(s.values))
	wanted := make([]bool, len(s.values))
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
			problem.Excluded[l], problem.Excluded[rival] = append(problem.Excluded[l], rival), append(problem.Excluded[rival], l)
			problem.Allowed += 2
			s.stats.Ticks += 2
		}
	}
	if small {
		for end := s.stats.Ticks + countTicks; len(literals) > 0 && s.stats.Ticks < end; literals = literals[1:] {
			s.eachExcluded(literals[0], exclude)
		}
	} else {
		for b := range s.eachBinary {
			exclude(b[0].Not(), b[1].Not())
		}
	}
	if problem.Refute() {
		s.learnEmpty()
		s.fired.counted++
	}
}

// pigeons returns the clauses whose literals all exclude something, longest first, since
// the ticks may not last for all.
func (s *Solver) pigeons(small bool) (clauses []clause) {
	contested := make([]bool, len(s.values))
	for b := range s.eachBinary {
		contested[b[0].Not()], contested[b[1].Not()] = true, true
	}
	each := s.eachIrredundant
	if small {
		each = s.eachClause
	}
	for c := range each {
		if (small || len(c) >= leastHoles) && !slices.ContainsFunc(c, func(l lit) bool { return !contested[l] }) {
			clauses = append(clauses, slices.Clone(c))
		}
	}
	slices.SortFunc(clauses, func(a, b clause) int { return len(b) - len(a) })
	return clauses
}

func (s *Solver) eachExcluded(l lit, visit func(l, rival lit)) {
	s.decide(l)
	s.propagate() // What it has implied before a conflict holds too.
	for _, implied := range s.stack[s.frames[1].start+1 : s.size] {
		visit(l, implied.Not())
	}
	s.undo(root)
}
