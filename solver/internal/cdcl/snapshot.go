package cdcl

import (
	"math"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/solver/internal/engine"
)

// A snapshot carries the learned clauses and the phases over to a later run, which
// simplifies the formula anew.

const (
	maxSnapshotWords = 1 << 22
	// Learned binary clauses look like given ones, which would crowd out the rest.
	maxSnapshotBinaries = 1 << 18
)

// Snapshot reports false in the middle of simplifying.
func (s *Solver) Snapshot() (engine.Snapshot, bool) {
	if s.stats.Phase != engine.Search {
		return engine.Snapshot{}, s.status != engine.Unknown
	}
	snapshot := engine.Snapshot{Phases: make(cnf.Model, s.formula.Vars())}
	add := func(g glue, c cnf.Clause) {
		if len(snapshot.Clauses) < maxSnapshotWords {
			snapshot.Clauses = snapshot.Clauses.Append(g, c)
		}
	}
	for outer := range cnf.Var(s.formula.Vars()) {
		if s.isEliminated(outer.Pos()) {
			continue
		}
		if l, fixed := s.lookUp(outer.Pos()); fixed == unassigned {
			snapshot.Phases[outer] = s.choosePhase(l.Var()) == isTrue
		} else {
			add(0, cnf.Clause{outer.Lit(fixed == isTrue)})
		}
	}
	if s.irredundant <= maxSnapshotBinaries {
		for l := range lit(len(s.values)) {
			for _, w := range s.watches.of(l) {
				if w.binary() && l < w.blocker {
					add(1, s.names.external([]lit{l, w.blocker}))
				}
			}
		}
	}
	for _, h := range s.arena.from(s.arena.learned) {
		if h.is(redundant) && !h.is(garbage) {
			add(glue(h.glue), s.names.external(h.literals()))
		}
	}
	return snapshot, true
}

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
	// With the short intervals of a fresh start, reduction would throw them out again.
	s.reductions.count = int64(math.Pow(1.5*float64(snapshot.Conflicts)/reduceInterval, 2.0/3))
}
