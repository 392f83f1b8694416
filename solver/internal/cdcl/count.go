package cdcl

import (
	"slices"

	"github.com/magpie-sat/magpie/solver/internal/counting"
)

// Counting learns which literals exclude each other from propagation, so it sees through
// most encodings of at-most-one (Biere, Le Berre, Lonca and Manthey). It has no short
// DRAT proof here, and is left out when one is written.

const (
	countFloor     = 500_000
	countPerClause = 6
	maxCountTicks  = 50_000_000
)

func (s *Solver) refuteByCounting() {
	if s.config.Proof != nil {
		return
	}
	allowed := min(countFloor+countPerClause*ticks(s.irredundant), maxCountTicks)
	end := s.stats.Ticks + allowed
	problem := counting.Problem{Excluded: make([][]lit, len(s.values)), Allowed: allowed, Spend: s.spend}
	contested := make([]bool, len(s.values))
	for b := range s.eachBinary {
		contested[b[0].Not()], contested[b[1].Not()] = true, true
	}
	wanted := make([]bool, len(s.values))
	for c := range s.eachClause {
		if !slices.ContainsFunc(c, func(l lit) bool { return !contested[l] }) && s.stats.Ticks < end {
			problem.Clauses = append(problem.Clauses, slices.Clone(c))
			s.stats.Ticks += 4
		}
	}
	// The longest clauses are the likeliest pigeons, and the ticks may not last for all.
	slices.SortStableFunc(problem.Clauses, func(a, b clause) int { return len(b) - len(a) })
	var literals []lit
	for _, c := range problem.Clauses {
		for _, l := range c {
			if !wanted[l] {
				wanted[l], literals = true, append(literals, l)
			}
		}
	}
	end = s.stats.Ticks + allowed
	for _, l := range literals {
		if s.stats.Ticks < end {
			s.noteExcluded(l, wanted, problem.Excluded)
		}
	}
	if problem.Refute() {
		s.learnEmpty()
		s.fired.counted++
	}
}

func (s *Solver) noteExcluded(l lit, wanted []bool, excluded [][]lit) {
	s.decide(l)
	s.propagate() // What it has implied before a conflict holds too.
	for _, implied := range s.stack[s.frames[1].start+1 : s.size] {
		if rival := implied.Not(); wanted[rival] {
			excluded[l], excluded[rival] = append(excluded[l], rival), append(excluded[rival], l)
			s.stats.Ticks++
		}
	}
	s.undo(root)
}
