// Package inprocess has the techniques that simplify the formula between stretches of search.
// Each is a type in a file of its own.
//
// All that they derive follows from the formula, and they remove variables only in ways that
// keep every model of the others. So their results may be shared, and hold under any cube.
package inprocess

import (
	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/engine"
	"github.com/magpie-sat/magpie/solver/internal/crew"
	"github.com/magpie-sat/magpie/solver/internal/store"
)

// technique is a step of the round that simplifies between stretches of search. It owns its
// state and its budget, and sees only the store.
type technique interface {
	// phase names it in progress lines.
	phase() engine.Phase
	// run takes a turn, or lets it pass. It gets the number of rounds so far, and finds the store
	// at the root with everything propagated. It reports whether substitution should follow.
	run(round int64) (substitute bool)
	// successes counts what it has achieved. Only tests read that.
	successes() int64
}

// tally implements a technique's successes.
type tally struct{ achieved int64 }

func (t *tally) successes() int64 { return t.achieved }

// roundInterval is the number of conflicts before the first round. Later intervals grow.
const roundInterval = 2000

// Inprocessor runs the techniques when they are due. Elimination has a schedule of its own,
// and the others run together in rounds.
type Inprocessor struct {
	store  *store.Store
	round  []technique
	rounds store.Schedule

	// These also run outside of the rounds.
	substitution *substitution
	probing      *probing
	vivification *vivification
	gateMerging  *gateMerging
	sweeping     *sweeping
	elimination  *elimination
}

// Options are what the techniques need to know of the search.
type Options struct {
	// Sweep may be left to a peer, who shares what it finds.
	Sweep bool
	// Part says that the store has a small part of a formula, so that memory matters less than time.
	Part bool
	// UnitOfConflict analyses the store's conflict at the first level, and returns the unit that follows.
	UnitOfConflict func() lit
}

// New returns one whose schedules begin with Start.
func New(s *store.Store, o Options) *Inprocessor {
	p := &Inprocessor{
		store:        s,
		substitution: &substitution{store: s},
		probing:      &probing{store: s, unitOfConflict: o.UnitOfConflict},
		vivification: &vivification{store: s},
		gateMerging:  &gateMerging{store: s},
		sweeping:     newSweeping(s, o.Sweep),
		elimination:  newElimination(s),
	}
	p.elimination.roomy = o.Part
	p.round = []technique{p.substitution, p.probing, p.vivification, p.gateMerging, p.sweeping, &addition{store: s}}
	return p
}

func roundAfter(rounds int64) float64 { return roundInterval * store.Growth(max(rounds, 1), 2) }

// Start schedules the first turns, once the formula is loaded.
func (p *Inprocessor) Start() {
	p.rounds.Next = p.store.Interval(roundAfter(0))
	p.elimination.start()
}

// Resume sets the schedules as if the search had had so many conflicts.
func (p *Inprocessor) Resume(conflicts int64) {
	p.rounds = store.ScheduleAfter(conflicts, roundAfter)
	p.elimination.resume(conflicts)
}

// NextTurn returns the conflict from which on something is due.
func (p *Inprocessor) NextTurn() int64 {
	if p.store.Lean {
		return p.rounds.Next
	}
	return min(p.rounds.Next, p.elimination.turns.Next)
}

// Due reports whether the search should call Run.
func (p *Inprocessor) Due() bool { return p.store.Stats.Conflicts >= p.NextTurn() }

// Run takes the round if that is due, and otherwise eliminates.
func (p *Inprocessor) Run() {
	s := p.store
	if s.Stats.Conflicts < p.rounds.Next {
		p.Eliminate()
		return
	}
	round := p.round
	if s.Lean {
		round = []technique{p.vivification} // The others need all clauses, so a peer runs them.
	}
	for _, t := range round {
		p.apply(t, p.rounds.Count)
	}
	p.rounds.Count++
	p.rounds.Next = s.Stats.Conflicts + s.Interval(roundAfter(p.rounds.Count))
}

func (p *Inprocessor) apply(t technique, round int64) {
	substitute := false
	p.store.AtRoot(t.phase(), func() { substitute = t.run(round) })
	if substitute {
		p.Substitute()
	}
}

// Substitute replaces equivalent literals now.
func (p *Inprocessor) Substitute() { p.apply(p.substitution, 0) }

// MergeGates merges equal gates now. The crew may be nil. It reports whether the formula is hardly anything but gates.
func (p *Inprocessor) MergeGates(helpers *crew.Crew) (isCircuit bool) {
	const leastShare = 0.95
	found, clauses := false, p.store.Irredundant
	p.store.AtRoot(engine.Congruence, func() { found = p.gateMerging.merge(helpers, true) })
	if found {
		p.Substitute()
	}
	return float64(p.gateMerging.covered) >= leastShare*float64(clauses)
}

// FirstPass is the rest of a round for a formula that has had little search, and so has no learned clauses to vivify.
func (p *Inprocessor) FirstPass() {
	p.apply(p.probing, 0)
	p.apply(p.sweeping, 0)
}

// Eliminate gives elimination a turn now.
func (p *Inprocessor) Eliminate() { p.store.AtRoot(engine.Eliminate, p.elimination.takeTurn) }

// EliminateSoon makes elimination due, for tests.
func (p *Inprocessor) EliminateSoon() { p.elimination.turns.Next = 0 }

// RemoveAllBut substitutes and eliminates what it can of the variables that are not wanted,
// with more effort than a turn gets. It needs the root.
func (p *Inprocessor) RemoveAllBut(wanted func(outer cnf.Var) bool) {
	const passes = 3
	s, e := p.store, p.elimination
	for v, outer := range s.Names.Outer {
		if wanted(outer) {
			s.Vars[v].Flags |= store.Frozen
		}
	}
	for pass := range passes {
		p.substitution.run(0)
		s.PropagateRoot()
		if s.Inconsistent {
			return
		}
		e.extraClauses = pass * maxExtraClauses / (passes - 1)
		e.markAllCandidates()
		e.eliminateWithin(eliminateFloor + passes*eliminatePerClause*ticks(s.Irredundant))
		if s.Inconsistent {
			return
		}
	}
	e.extraClauses = 0
	for v := range s.Vars {
		s.Vars[v].Flags &^= store.Frozen
	}
}

// Successes tells tests how often each technique has achieved something.
func (p *Inprocessor) Successes() map[engine.Phase]int64 {
	all := map[engine.Phase]int64{engine.Eliminate: p.elimination.achieved, engine.Subsume: p.elimination.subsumption.achieved}
	all[engine.Fraig] = p.gateMerging.swept.achieved
	for _, t := range p.round {
		all[t.phase()] = t.successes()
	}
	return all
}
