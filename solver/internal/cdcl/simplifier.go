package cdcl

import (
	"iter"
	"slices"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/engine"
	"github.com/magpie-sat/magpie/internal/host/memory"
)

// A simplifier is an engine that runs once before all workers. After a short search,
// which settles easy formulas, it leaves a smaller formula for them. Being alone, it
// may invent variables.

const (
	trialConflicts = 2000
	trialPerClause = 100    // ticks: about what simplifying takes
	smallFormula   = 20_000 // clauses
	trialFloor     = 500_000
)

type simplifier struct {
	engine.Plan
	reduction  *cnf.Reduction
	learned    engine.Snapshot
	projection *projection
}

// NewSimplifier returns an engine that takes no cubes. Run it until it has an answer
// or a Reduction. Its proof may name variables from cnf.FirstInvented on.
func NewSimplifier(f *cnf.Formula, config engine.Config, plan engine.Plan) *Solver {
	s := New(f, config)
	s.simplifier.Plan, s.invented = plan, plan.Invented
	s.slices.Start(s.simplify)
	return s
}

// Reduction returns nil until the simplifier is done.
func (s *Solver) Reduction() *cnf.Reduction { return s.simplifier.reduction }

// Learned is Snapshot for an engine that runs no more. It may be empty.
func (s *Solver) Learned() engine.Snapshot {
	if s.simplifier.reduction != nil {
		return s.simplifier.learned
	}
	snapshot, _ := s.Snapshot()
	return snapshot
}

// Invented returns how many variables the proof and the reduction have beyond the formula's.
func (s *Solver) Invented() int { return s.invented }

func (s *Solver) invent() cnf.Var {
	s.invented++
	return cnf.FirstInvented + cnf.Var(s.invented-1)
}

func (s *Solver) simplify() {
	s.prepare()
	for _, outer := range s.simplifier.Keep {
		if v := s.names.inner[outer]; v < eliminated {
			s.vars[v].flags |= frozen
		}
	}
	if s.status = s.simplifyFully(); s.status == engine.Unknown {
		s.simplifier.learned, _ = s.Snapshot()
		s.enter(engine.Factor)
		reduction, config := s.extract(), engine.Config{Seed: s.config.Seed, Polarity: s.config.Polarity}
		reduction.Free = func(v cnf.Var) bool { return config.FirstValue(v, false) }
		s.simplifier.reduction = reduction
	}
	for {
		s.slices.Suspend()
	}
}

func (s *Solver) simplifyFully() engine.Status {
	if s.simplifier.Search || s.fired.lucky > 0 {
		if status := s.trial(s.fired.lucky > 0); status != engine.Unknown {
			return status
		}
	}
	s.simplifyBy(engine.Substitute, s.substitute)
	if s.simplifier.Reason {
		s.simplifyBy(engine.Count, s.refuteByCounting)
	}
	if s.tryGauss() {
		return s.trial(true)
	}
	if s.simplifier.Reason && s.irredundant <= smallFormula {
		if s.simplifyBy(engine.Gauss, s.project); s.simplifier.projection != nil {
			return engine.Unknown
		}
	}
	if s.simplifier.Reason {
		s.simplifyBy(engine.Symmetry, s.breakSymmetries)
	}
	s.equateBy(engine.Congruence, s.closeCongruence)
	s.simplifyBy(engine.Probe, s.probeFailedLiterals)
	s.equateBy(engine.Sweep, s.sweep)
	s.simplifyBy(engine.Eliminate, s.eliminate)
	// Elimination may have laid bare the parities of an encoding.
	if s.irredundant <= smallFormula && s.tryGauss() || s.inconsistent {
		return s.trial(true)
	}
	return engine.Unknown
}

func (s *Solver) tryGauss() (solved bool) {
	if s.simplifier.Reason {
		s.equateBy(engine.Gauss, func() { solved = s.solveParities() })
	}
	return solved
}

// trial searches for a moment, or to the end if that is known to be near.
func (s *Solver) trial(sure bool) engine.Status {
	s.pause = pause{s.interval(trialConflicts), s.stats.Ticks + trialFloor + trialPerClause*ticks(s.irredundant)}
	if sure {
		s.pause = pause{}
		s.phases.nextReset = s.stats.Conflicts + 1
	}
	return s.search()
}

// extract needs the root, with everything propagated.
func (s *Solver) extract() *cnf.Reduction {
	clauses, parities := s.eachExternal, cnf.Extension(nil)
	if p := s.simplifier.projection; p != nil {
		clauses, parities = s.eachProjected, p.parities
	} else if s.simplifier.Reason {
		clauses = s.factored()
	}
	for outer := range cnf.Var(s.formula.Vars()) {
		if !s.isEliminated(outer.Pos()) {
			if _, fixed := s.lookUp(outer.Pos()); fixed != unassigned {
				s.extension = cnf.Extension(memory.Grow(s.tables, s.extension, 3)).Push(cnf.Clause{outer.Lit(fixed == isTrue)})
			}
		}
	}
	s.trimTables()
	s.config.Memory.Require(s.bytes(footprint{perVariable: 8, perClause: 4, perLiteral: 4, extra: 4 * memory.Size(len(s.extension))}))
	return s.formula.Reduce(s.withKept(clauses), s.invented, slices.Clone(s.extension), parities)
}

// withKept adds the plan's definitions, and for each kept variable a clause that mentions
// it: its unit if it is fixed, and otherwise a tautology.
func (s *Solver) withKept(clauses iter.Seq[cnf.Clause]) iter.Seq[cnf.Clause] {
	more := slices.Clone(s.simplifier.Definitions)
	for _, outer := range s.simplifier.Keep {
		if _, fixed := s.lookUp(outer.Pos()); fixed == unassigned {
			more = append(more, cnf.Clause{outer.Pos(), outer.Neg()})
		} else {
			more = append(more, cnf.Clause{outer.Lit(fixed == isTrue)})
		}
	}
	return cnf.Concat(clauses, more)
}

// DroppedModels reports whether the simplifier has broken a symmetry.
func (s *Solver) DroppedModels() bool { return s.fired.cuts > 0 }

// eachExternal yields the irredundant clauses in the formula's numbering.
func (s *Solver) eachExternal(yield func(cnf.Clause) bool) {
	for c := range s.eachClause {
		if !yield(s.names.external(c)) {
			return
		}
	}
}
