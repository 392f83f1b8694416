// Package cdcl is the engine that searches by conflict-driven clause learning. To learn it,
// read search.go and analyze.go here, and propagate.go in package store.
//
// All that it derives follows from the formula alone. So its clauses may be shared, and it
// may take any cube.
package cdcl

import (
	"math"
	"slices"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/engine"
	"github.com/magpie-sat/magpie/solver/internal/store"
)

// Solver is the engine as its callers see it. The search runs as a coroutine and may be
// suspended anywhere, so most methods only leave it a request for its next quiet moment.
type Solver struct {
	search   *Search
	store    *store.Store
	status   engine.Status
	prepared bool
	midway   bool // the coroutine is suspended within a search
}

// New returns an engine for f. The first slices load it.
func New(f *cnf.Formula, config engine.Config) *Solver {
	return newSolver(f, config, profileOf(f, config))
}

// NewScout returns an engine whose scores are fit for Rank.
func NewScout(f *cnf.Formula, config engine.Config) *Solver {
	p := profileOf(f, config)
	p.modes = onlyStable
	return newSolver(f, config, p)
}

func newSolver(f *cnf.Formula, config engine.Config, p profile) *Solver {
	search := newSearch(f, config, p)
	e := &Solver{search: search, store: search.store}
	e.store.Slices.Start(e.serve)
	return e
}

// serve is the coroutine. It answers one cube after another.
func (e *Solver) serve() {
	for {
		e.midway = true
		e.prepareOnce()
		status := e.search.run()
		// An answer for a cube that was replaced meanwhile is no answer.
		if !e.search.assumptions.changed {
			e.status, e.midway = status, false
			e.store.Slices.Suspend()
		}
	}
}

func (e *Solver) prepareOnce() {
	if !e.prepared {
		e.prepared = true
		e.search.prepare()
	}
}

// Run searches for one slice.
func (e *Solver) Run(limit engine.Limit) engine.Status {
	if e.status == engine.Unknown {
		e.store.Slices.Run(&e.store.Stats, limit)
	}
	return e.status
}

// Try implements engine.Incremental.
func (e *Solver) Try(limit engine.Limit) (status engine.Status, ok bool) {
	if e.midway || e.status != engine.Unknown {
		return e.status, !e.midway
	}
	s, c := e.store, e.search
	// Outside of the coroutine the slice cannot end, so the search returns at a limit instead.
	s.Slices.EndTicks, s.Slices.EndConflicts = math.MaxInt64, math.MaxInt64
	e.prepareOnce()
	longPhase := c.inprocessor.NextTurn()
	if s.Targeting() {
		longPhase = min(longPhase, c.rephaser.turns.Next)
	} else if c.profile.modes != onlyFocused {
		longPhase = min(longPhase, max(c.modes.focusedUntil(), c.rephaser.turns.Next))
	}
	c.stopAt = searchLimit{longPhase, s.Stats.Ticks + limit.Ticks}
	if limit.Conflicts > 0 && limit.Conflicts < longPhase-s.Stats.Conflicts {
		c.stopAt.conflicts = s.Stats.Conflicts + limit.Conflicts
	}
	e.status = c.run()
	c.stopAt = searchLimit{}
	return e.status, e.status != engine.Unknown || s.Stats.Conflicts < longPhase
}

// Assume replaces the cube.
func (e *Solver) Assume(cube cnf.Cube) {
	e.search.assumptions.request(e.store.Formula, cube, nil)
	e.status = engine.Unknown
}

// Ask implements engine.Incremental. An engine with a proof or definitions takes neither a
// later formula nor AnyOf.
func (e *Solver) Ask(q engine.Question) {
	if e.store.Config.Eager {
		e.search.inprocessor.EliminateSoon()
	}
	e.store.Phases.Preferred, e.search.listener.longest = q.Preferred, q.LongestLearned
	e.search.assumptions.request(q.Formula, q.Cube, q.AnyOf)
	e.search.assumptions.incremental = true
	e.status = engine.Unknown
}

// Learned implements engine.Incremental.
func (e *Solver) Learned() cnf.Batch { return e.search.listener.take() }

// Define adds a variable after the last, equal to a conjunction. The next Assume may use it.
func (e *Solver) Define(conjunction cnf.Cube) {
	a := &e.search.assumptions
	a.definitions = append(a.definitions, slices.Clone(conjunction))
}

// Branch splits only if it is forced, since the search makes no such split by itself.
func (e *Solver) Branch(force bool) (engine.Branch, bool) {
	if !force || e.status != engine.Unknown {
		return engine.Branch{}, false
	}
	return e.search.assumptions.branch()
}

// Model returns the model that the last Run found.
func (e *Solver) Model() cnf.Model { return e.search.model }

// Core returns the literals of the cube that the last refutation needed, in its order.
func (e *Solver) Core() cnf.Cube { return e.search.assumptions.core }

// Import queues clauses for the next quiet moment of the search.
func (e *Solver) Import(clauses cnf.Batch) { e.search.importer.queue(clauses) }

// Export returns the clauses collected since the last call.
func (e *Solver) Export() cnf.Batch { return e.store.Outbox.Take() }

// Snapshot reports false in the middle of simplifying. Before the first conflict it is empty
// instead, so that a stop need not wait for a large formula to be loaded.
func (e *Solver) Snapshot() (engine.Snapshot, bool) {
	if e.store.Stats.Phase != engine.Search {
		return engine.Snapshot{}, e.status != engine.Unknown || e.store.Stats.Conflicts == 0
	}
	return e.search.Snapshot(), true
}

// Shed has the search forget most learned clauses at its next quiet moment.
func (e *Solver) Shed() { e.search.reducer.shedding = true }

// Rank returns up to n variables, most active first. The first call only asks for
// them: a later Run finds them, at a quiet moment of the search.
func (e *Solver) Rank(n int) ([]cnf.Var, bool) {
	r := &e.search.ranking
	r.wanted = n
	if e.status != engine.Unknown && !r.done {
		r.vars, r.done = e.store.Names.OuterVars(r.mostActive(n)), true
	}
	return r.vars, r.done
}

// Active is a cheaper Rank that answers at once, with nothing if the engine is in
// the middle of simplifying. Only stable mode keeps the scores up.
func (e *Solver) Active(n int) []cnf.Var {
	if e.store.Stats.Phase != engine.Search {
		return nil
	}
	return e.store.Names.OuterVars(e.search.ranking.mostActive(n))
}

// Stats returns the counters.
func (e *Solver) Stats() engine.Stats {
	stats := e.store.Stats
	stats.Variables, stats.Overhead = int64(e.store.ActiveVariables()), e.store.Overhead()
	return stats
}

// Close ends the search, and frees the tables.
func (e *Solver) Close() { e.store.Close() }
