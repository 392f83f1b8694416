package cdcl

import (
	"cmp"
	"slices"

	"github.com/magpie-sat/magpie/internal/cnf"
)

// Resuming brings a new engine close to the one that made the snapshot. Above all it
// removes the same variables: the clauses of any other would be lost with it.

const resumeRounds = 3

// resume takes in Config.Resume, at the root.
func (s *Solver) resume() {
	snapshot := s.config.Resume
	for v, outer := range s.names.outer {
		if int(outer) < len(snapshot.Phases) {
			s.phases.of[v].saved = signOf(outer.Lit(snapshot.Phases[outer]))
		}
	}
	for g, saved := range snapshot.Clauses.All() {
		if c, ok := s.internal(saved); ok {
			s.logAdd(c)
			s.insert(c, max(g, 1))
		}
		if s.spend(ticks(len(saved))); !s.propagateRoot() {
			return
		}
	}
	if len(snapshot.Ranks) == s.formula.Vars() {
		s.removeUnranked(snapshot.Ranks)
		s.restoreOrder(snapshot.Ranks)
	}
	s.advanceSchedules(snapshot.Conflicts)
}

func (s *Solver) removeUnranked(ranks []uint32) {
	gone := func(outer cnf.Var) bool { return ranks[outer] == 0 && s.names.inner[outer] < eliminated }
	if !slices.ContainsFunc(s.names.outer, gone) {
		return
	}
	for v, outer := range s.names.outer {
		if ranks[outer] != 0 {
			s.vars[v].flags |= frozen
		}
	}
	for round := range resumeRounds {
		if s.substitute(); !s.propagateRoot() {
			return
		}
		s.eliminator.extra = round * maxExtraClauses / (resumeRounds - 1)
		s.markAllCandidates()
		if s.eliminateWithin(eliminateFloor + resumeRounds*eliminatePerClause*ticks(s.irredundant)); s.inconsistent {
			return
		}
	}
	s.eliminator.extra = 0
	for v := range s.vars {
		s.vars[v].flags &^= frozen
	}
}

func (s *Solver) restoreOrder(ranks []uint32) {
	order := make([]variable, len(s.vars))
	for v := range order {
		order[v] = variable(v)
	}
	slices.SortStableFunc(order, func(a, b variable) int {
		s.spend(1)
		return cmp.Compare(ranks[s.names.outer[a]], ranks[s.names.outer[b]])
	})
	for i, v := range order {
		s.queue.moveToFront(v)
		s.heap.update(v, s.scoreStep*float64(i)/float64(len(order)))
	}
	s.queue.rewind()
}

// advanceSchedules sets each as if the search had had so many conflicts. With the short
// intervals of a fresh start, reduction would throw the clauses out again.
func (s *Solver) advanceSchedules(conflicts int64) {
	turns := func(interval func(turn int64) float64) (count, next int64) {
		const most = 1 << 22
		for ; next <= conflicts && count < most; count++ {
			next += int64(interval(count))
		}
		return count - 1, max(next-conflicts, 0)
	}
	s.reductions.count, _ = turns(reductionInterval)
	s.scheduleReduction()
	s.probings.count, s.probings.next = turns(probingInterval)
	if count, next := turns(eliminationInterval); count >= s.eliminations.count {
		s.eliminations = schedule{count, next}
	}
	s.phases.resets, s.phases.nextReset = turns(rephasingInterval)
	s.mode.spells, _ = turns(func(turn int64) float64 { return 2 * focusedSpell(turn+1) })
	for range min(s.eliminations.count/2, maxExtraClauses) {
		s.raiseExtra()
	}
}
