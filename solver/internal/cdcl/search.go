package cdcl

import (
	"cmp"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/engine"
	"github.com/magpie-sat/magpie/solver/internal/goal"
	"github.com/magpie-sat/magpie/solver/internal/inprocess"
	"github.com/magpie-sat/magpie/solver/internal/store"
)

// Search is the loop of conflict-driven clause learning, and the parts that it asks what to do next.
type Search struct {
	store   *store.Store
	profile profile

	assumptions assumptions
	analyzer    analyzer
	backjumper  backjumper
	decider     decider
	modes       modeSwitch
	restarts    restarter
	reducer     reducer
	rephaser    rephaser
	importer    importer
	ranking     ranking
	listener    listener
	inprocessor *inprocess.Inprocessor

	stopAt searchLimit
	model  cnf.Model
}

func newSearch(f *cnf.Formula, config engine.Config, p profile) *Search {
	s := store.New(f, config)
	s.Phases.Initial, s.Phases.AlwaysTarget, s.Lean = p.initialPhase, p.alwaysTarget, p.lean
	c := &Search{
		store:       s,
		profile:     p,
		assumptions: assumptions{store: s},
		analyzer:    analyzer{store: s, strengthener: strengthener{store: s}, bumper: bumper{store: s, decay: p.scoreDecay, step: 1}},
		backjumper:  backjumper{store: s},
		decider:     decider{store: s, cases: caseFollower{store: s}},
		modes:       modeSwitch{store: s, allowed: p.modes},
		restarts:    restarter{store: s, period: cmp.Or(p.restartPeriod, reluctantPeriod)},
		reducer:     reducer{store: s},
		rephaser:    rephaser{store: s, walk: inprocess.NewLocalSearch(s)},
		importer:    importer{store: s},
		ranking:     ranking{store: s},
	}
	c.inprocessor = inprocess.New(s, inprocess.Options{Sweep: p.modes != onlyStable, UnitOfConflict: c.analyzer.unitOfConflict})
	return c
}

// prepare loads the formula and sets the heuristics going.
func (c *Search) prepare() {
	c.Load(c.store.Load)
	s := c.store
	if lucky := !s.Lean && c.TryLucky(); lucky {
		return
	}
	if s.Config.Provisional {
		s.SetGoal(goal.OfInput(s.Formula))
	} else if s.Config.Simplified {
		s.SetGoal(goal.OfReduction(s.Formula))
	}
	if !s.Lean && s.Config.Provisional && s.Config.Index == 0 && (s.Formula.Len() > engine.HugeClauses || s.Config.Eager) {
		c.inprocessor.MergeGates(nil)
	}
}

// Load fills the store by the given step, and sets the heuristics going.
func (c *Search) Load(load func()) {
	s := c.store
	s.AtRoot(engine.Load, load)
	c.reducer.schedule()
	c.rephaser.start()
	c.inprocessor.Start()
	if c.profile.lowFirst {
		s.AtRoot(engine.Load, c.reverseOrder)
	}
	if s.Config.Resume != nil {
		s.AtRoot(engine.Load, c.resume)
	}
	c.enterMode(c.profile.modes == onlyStable)
	c.decider.randomUntil = c.profile.randomConflicts
}

// TryLucky reports whether it has made the saved phases a model.
func (c *Search) TryLucky() (lucky bool) {
	c.store.AtRoot(engine.Probe, func() { lucky = inprocess.TryLuckyPhases(c.store) })
	return lucky
}

// run searches until the formula under the cube has an answer. It does not return at the end of
// a slice: the store's Spend and CheckConflicts then suspend the coroutine, wherever it is. Only
// Try and Trial set stopAt, at which it returns without an answer.
func (c *Search) run() engine.Status {
	s := c.store
	for {
		if c.assumptions.changed {
			c.assumptions.install()
			if c.assumptions.incremental && c.modes.onQuestion() {
				c.restarts.reset()
			}
			continue
		}
		if s.Inconsistent {
			c.assumptions.core = nil
			return engine.Refuted
		}
		ok := s.Propagate()
		switch {
		case !ok:
			c.resolveConflict()
		case s.Level == store.Root && s.Published < s.Size:
			s.PublishUnits()
		case c.ranking.due():
			s.AtRoot(engine.Probe, c.ranking.rank)
		case c.importer.due():
			c.importer.takeIn()
		case c.assumptions.due():
			possible := c.assumptions.decideNext()
			if !possible {
				return engine.Refuted
			}
		case c.decider.complete():
			c.model = s.Model()
			return engine.Satisfiable
		case c.stopAt.reached(&s.Stats):
			return engine.Unknown
		case c.reducer.shedding:
			s.AtRoot(engine.Reduce, c.shed)
		case c.reducer.due():
			s.AtRoot(engine.Reduce, c.reducer.reduce)
		case c.modes.due():
			s.Backtrack(store.Root)
			c.enterMode(!s.Order.Stable)
		case c.restarts.due():
			c.restarts.restart(store.Level(len(c.assumptions.cube)))
		case c.rephaser.due():
			c.rephaser.rephase()
		case c.inprocessor.Due() && !s.Config.Provisional:
			c.inprocessor.Run()
		default:
			c.decider.decide()
		}
	}
}

func (c *Search) resolveConflict() {
	s := c.store
	if s.Level == store.Root {
		s.LearnEmptyByConflict()
		return
	}
	s.Stats.Conflicts++
	learned, g := c.analyzer.analyze()
	c.restarts.observe(g)
	c.rephaser.rememberTrail()
	c.learn(learned, g)
	s.CheckConflicts()
}

// learn goes back to a level at which the clause implies its first literal, and assigns that.
func (c *Search) learn(clause []lit, g glue) {
	s := c.store
	s.Outbox.Offer(clause, g)
	c.listener.hear(s, clause, g)
	if s.Proof.Hinted {
		c.analyzer.strengthener.prove(clause)
		s.Proof.CiteConflict(clause)
	}
	if len(clause) == 1 {
		s.Backtrack(store.Root)
		s.LearnUnit(clause[0])
		return
	}
	s.Backtrack(c.backjumper.target(s.State(clause[1]).Level, c.analyzer.missed))
	s.Proof.Add(clause)
	s.Assign(clause[0], s.AddLearned(clause, g, store.MaxLife))
	c.analyzer.strengthener.apply(clause)
}

func (c *Search) enterMode(stable bool) {
	c.modes.enter(stable)
	c.restarts.reset()
}

func (c *Search) shed() {
	c.reducer.shed()
	c.store.TrimTables()
}

// searchLimit, unless it is zero, is where the search returns without an answer.
type searchLimit struct {
	conflicts int64
	ticks     ticks
}

func (p searchLimit) reached(now *engine.Stats) bool {
	return p.ticks > 0 && (now.Conflicts >= p.conflicts || now.Ticks >= p.ticks)
}
