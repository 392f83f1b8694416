package cdcl

import (
	"slices"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/engine"
	"github.com/magpie-sat/magpie/solver/internal/store"
)

// The cube's literals are the first decisions, one level each, and never units (assumptions:
// Eén and Sörensson). So what is learned under them holds without them too.
//
// The formula may grow between questions. Nothing that the engine has derived rests on a
// clause being absent, so it only has to restore the variables that the new clauses mention.

// question is what the search is to satisfy.
type question struct {
	formula *cnf.Formula
	cube    cnf.Cube
	anyOf   cnf.Clause // must hold too, unless it is empty
}

// assumptions holds the present question, and the next one until the search can take it.
type assumptions struct {
	store *store.Store
	question
	core cnf.Cube // of the last refutation

	requested   question
	changed     bool       // requested is not installed yet
	definitions []cnf.Cube // not installed yet
	// incremental says that the questions come by Ask, so there may be thousands of easy ones.
	incremental bool
}

func (a *assumptions) request(f *cnf.Formula, cube cnf.Cube, anyOf cnf.Clause) {
	a.requested, a.changed = question{f, slices.Clone(cube), slices.Clone(anyOf)}, true
}

// install makes the requested question the present one.
func (a *assumptions) install() {
	s := a.store
	s.Backtrack(a.commonLevel())
	s.Enter(engine.Search)
	if len(a.definitions) > 0 {
		s.Define(a.definitions)
		a.definitions = nil
	}
	a.freezeAll(false)
	a.question, a.changed = a.requested, false
	a.addNewVariables()
	for literals := range a.mentioned {
		s.Spend(1)
		if slices.ContainsFunc(literals, s.Names.IsEliminated) {
			s.AtRoot(engine.Restore, a.restore)
			break
		}
	}
	a.addNewClauses()
	a.freezeAll(true)
	// Easy questions bring no reductions, so nothing else would drop retired activation literals.
	if a.incremental && !s.Inconsistent && s.Cluttered() {
		s.AtRoot(engine.Reduce, func() {
			s.Detach()
			s.Attach()
		})
	}
}

func (a *assumptions) restore() {
	if a.incremental {
		a.store.RestoreWatched(a.mentioned)
	} else {
		a.store.Restore(a.mentioned)
	}
}

// commonLevel returns the highest level that the requested question would only make again (Hickey and Bacchus).
func (a *assumptions) commonLevel() (level store.Level) {
	s, next := a.store, a.requested
	if !a.incremental || next.formula != s.Formula || len(a.definitions) > 0 {
		return store.Root
	}
	for level < s.Level && int(level) < min(len(a.cube), len(next.cube)) && a.cube[level] == next.cube[level] {
		level++
	}
	return level
}

func (a *assumptions) freezeAll(frozen bool) {
	s := a.store
	for _, literals := range [...][]cnf.Lit{a.cube, a.anyOf} {
		for _, l := range literals {
			s.Freeze(l.Var(), frozen)
		}
	}
}

// mentioned yields all that the question has beyond the installed formula.
func (a *assumptions) mentioned(yield func([]cnf.Lit) bool) {
	s := a.store
	if !yield(a.cube) || !yield(a.anyOf) || a.formula == s.Formula {
		return
	}
	for c := range a.formula.Since(s.Formula) {
		if !yield(c) {
			return
		}
	}
}

func (a *assumptions) addNewVariables() {
	s := a.store
	if a.formula.Vars() == s.Formula.Vars() {
		return
	}
	for outer := s.Formula.Vars(); outer < a.formula.Vars(); outer++ {
		s.Declare()
		s.AddVariable(cnf.Var(outer))
		s.Spend(1)
	}
	s.RefillOrder()
}

func (a *assumptions) addNewClauses() {
	s := a.store
	if a.formula == s.Formula {
		return
	}
	s.AtRoot(engine.Load, func() {
		for given := range a.formula.Since(s.Formula) {
			if c, ok := s.Internal(given); ok {
				s.AddAtRoot(c)
				s.Irredundant++
			}
			s.Spend(ticks(len(given)))
		}
	})
	s.Formula = a.formula
	s.Phases.TargetSize, s.Phases.BestSize = 0, 0
}

// due reports whether the next level belongs to the question.
func (a *assumptions) due() bool {
	level := int(a.store.Level)
	return level < len(a.cube) || level == len(a.cube) && len(a.anyOf) > 0
}

// decideNext reports false, and sets the core, if the question cannot be satisfied.
func (a *assumptions) decideNext() bool {
	s := a.store
	if int(s.Level) < len(a.cube) {
		return a.decideCube()
	}
	return a.decideAnyOf()
}

// decideCube decides the cube's next literal. If that is false it finds the
// core, and reports false.
func (a *assumptions) decideCube() bool {
	s := a.store
	outer := a.cube[s.Level]
	l, fixed := s.LookUp(outer)
	switch {
	case fixed == store.False:
		a.core = cnf.Cube{outer}
		return false
	case fixed == store.True || s.Value(l) == store.True:
		s.OpenLevel(l)
	case s.Value(l) == store.False:
		a.core = append(a.findCore(l), outer)
		return false
	default:
		s.Decide(l)
	}
	return true
}

// findCore returns the literals of the cube that have made some others false, in its order.
func (a *assumptions) findCore(failed ...lit) (core cnf.Cube) {
	s := a.store
	decisions := s.TraceDecisions(failed, nil, nil)
	slices.SortFunc(decisions, func(a, b lit) int { return int(s.State(a).Level) - int(s.State(b).Level) })
	for _, l := range decisions {
		core = append(core, s.Names.OuterLit(l.Not()))
	}
	return core
}

// decideAnyOf gives the level after the cube's to a literal of the question's clause, and
// reports false if all are false (Froleyks and Biere).
func (a *assumptions) decideAnyOf() bool {
	s := a.store
	free, found := lit(0), false
	s.Stats.Ticks += ticks(len(a.anyOf))
	for _, outer := range a.anyOf {
		switch l, fixed := s.LookUp(outer); {
		case fixed == store.False:
		case fixed == store.True || s.Value(l) == store.True:
			s.OpenLevel(l)
			return true
		case s.Value(l) == store.Unassigned && !found:
			free, found = l, true
		}
	}
	if found {
		s.Decide(free)
		return true
	}
	var failed []lit
	for _, outer := range a.anyOf {
		if l, fixed := s.LookUp(outer); fixed == store.Unassigned {
			failed = append(failed, l)
		}
	}
	a.core = a.findCore(failed...)
	return false
}

// branch splits along the guiding path (Zhang, Bonacina and Hsiang): the first free decision
// joins the cube, so the search goes on undisturbed, with all that it has learned.
func (a *assumptions) branch() (engine.Branch, bool) {
	s := a.store
	next := store.Level(len(a.cube)) + 1
	if a.changed || s.Stats.Phase != engine.Search || next > s.Level {
		return engine.Branch{}, false
	}
	decision := s.Frames[next].Decision
	s.State(decision).Flags |= store.Frozen
	a.cube = append(a.cube, s.Names.OuterLit(decision))
	return engine.Branch{Literal: s.Names.OuterLit(decision)}, true
}
