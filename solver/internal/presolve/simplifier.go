package presolve

import (
	"iter"
	"slices"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/engine"
	"github.com/magpie-sat/magpie/internal/host/memory"
	"github.com/magpie-sat/magpie/solver/internal/cdcl"
	"github.com/magpie-sat/magpie/solver/internal/crew"
	"github.com/magpie-sat/magpie/solver/internal/goal"
	"github.com/magpie-sat/magpie/solver/internal/store"
)

const (
	// smallFormula is the number of clauses up to which the dearer steps are worth a try.
	smallFormula = 20_000
	// With fewer cores or clauses, a second cut into parts costs more than it saves.
	secondCutCores   = 4
	secondCutClauses = 1_000_000
	// With so many cores and clauses, a last turn of elimination on one core does too.
	waitingCores   = 8
	waitingClauses = 50_000
)

// simplifier is a script for a CDCL engine. After a short search, which settles easy formulas,
// it leaves a smaller formula for the workers. There is only one in a run, so unlike a
// worker it may invent variables and drop models.
type simplifier struct {
	plan   engine.Plan
	search *cdcl.Search
	store  *store.Store

	crew          *crew.Crew
	hadParts      bool
	isCircuit     bool // is known once the gates are merged
	mergedGates   bool
	inventor      *inventor
	droppedModels bool
	shortOfMemory bool        // a step was left out for that
	projection    *projection // nil unless one replaces some clauses
	// With a proof, one script ends once it has made a broken copy, and a second starts from that.
	madeCopy, givenCopy *brokenCopy

	// These are set when it is done, unless it has found the answer.
	reduction *cnf.Reduction
	learned   engine.Snapshot
}

func newSimplifier(plan engine.Plan, inventor *inventor) *simplifier {
	return &simplifier{plan: plan, inventor: inventor, crew: crew.New(plan.Cores)}
}

// run is the script.
func (p *simplifier) run(search *cdcl.Search) engine.Status {
	p.search, p.store = search, search.Store()
	p.store.NeverRestores = true
	search.Load(p.load)
	status := p.searchBriefly()
	if status == engine.Unknown {
		status = p.simplify()
	}
	if status == engine.Unknown && p.madeCopy == nil {
		if p.store.Stats.Conflicts > 0 {
			p.learned = search.Snapshot()
		}
		p.store.Enter(engine.Factor)
		p.reduction = p.extract()
		p.addLearnedToProof()
		p.shortOfMemory = p.store.Room.Refused
	}
	return status
}

// load cuts a huge formula into parts straight away, if a worker has the trial. The steps that
// should come before elimination are not for that size, and the store never holds the whole input.
func (p *simplifier) load() {
	s := p.store
	s.LoadVariables()
	for _, outer := range p.plan.Keep {
		s.Freeze(outer, true)
	}
	s.SetGoal(goal.OfInput(s.Formula))
	huge := s.Formula.Len() > engine.HugeClauses || s.Config.Eager && s.Random.IntN(2) == 0
	if huge && p.plan.Accompanied && p.givenCopy == nil {
		s.Enter(engine.Eliminate)
		p.hadParts = eliminateInParts(s, givenClauses(s), p.crew)
	}
	if !p.hadParts {
		s.Enter(engine.Load)
		s.LoadClauses()
	}
	if p.givenCopy != nil {
		breakSymmetries(s, p.givenCopy.cuts)
	}
}

// small reports whether the steps take so little time that they had best run as on one core: the
// clauses of the trial and the cuts of symmetries then help those that follow.
func (p *simplifier) small() bool {
	config := &p.store.Config
	return p.store.Irredundant <= smallFormula && (!config.Eager || config.Seed%2 == 0)
}

func (p *simplifier) searchBriefly() engine.Status {
	if p.plan.Accompanied && !p.small() {
		return engine.Unknown
	}
	switch lucky := p.search.TryLucky(); {
	case lucky:
		return p.search.Finish()
	case p.plan.Trial:
		if !p.small() {
			p.mergeGates() // The trial's units would simplify the copies of a circuit in different ways.
		}
		return p.search.Trial()
	default:
		return engine.Unknown
	}
}

func (p *simplifier) simplify() engine.Status {
	s, techniques := p.store, p.search.Inprocessor()
	substituted := !p.small() && !p.mergedGates
	if substituted {
		p.mergeGates() // Imported units would do the same harm as those of the trial.
	}
	var symmetries *symmetrySearch
	if p.plan.Reason && !p.plan.KeepModels && !p.isCircuit { // The search for them would take long there, and seldom gain.
		symmetries = searchSymmetries(s, p.crew)
	}
	// In a circuit elimination removes the imported equivalences too, and on all cores.
	if imported := p.search.TakeImports(); imported && !p.isCircuit || !substituted {
		techniques.Substitute()
	}
	if p.plan.Reason {
		s.AtRoot(engine.Count, func() { refuteByCounting(s, p.inventor) })
		solved := p.solveParities()
		if solved {
			return p.search.Finish()
		}
		if s.Irredundant <= smallFormula {
			s.AtRoot(engine.Gauss, func() { p.projection = p.gauss().project(p.plan.Keep) })
		}
		if p.projection != nil {
			return engine.Unknown
		}
	}
	if p.plan.Cores <= 1 || p.small() || s.Config.Proof != nil {
		p.breakSymmetries(symmetries)
		symmetries = nil
	}
	if p.madeCopy != nil {
		return engine.Unknown
	}
	p.mergeGates()
	techniques.FirstPass()
	p.breakSymmetries(symmetries) // With more cores, the search for them has gone on meanwhile.
	p.search.TakeImports()
	p.eliminate()
	solved := false
	if p.plan.Reason && s.Irredundant <= smallFormula {
		solved = p.solveParities() // Elimination may have laid bare the parities of an encoding.
	}
	if solved || s.Inconsistent {
		return p.search.Finish()
	}
	return engine.Unknown
}

// mergeGates does so once.
func (p *simplifier) mergeGates() {
	if !p.mergedGates {
		p.mergedGates = true
		p.search.Inprocessor().Substitute()
		p.isCircuit = p.search.Inprocessor().MergeGates(p.crew)
	}
}

// eliminate has the parts do the most, and then turns to the variables that they shared. If so much
// is left that many cores would wait for that, it cuts new parts instead, whose ranges end elsewhere,
// or leaves those variables to the workers.
func (p *simplifier) eliminate() {
	s := p.store
	inParts := func() (done bool) {
		s.AtRoot(engine.Eliminate, func() { done = eliminateInParts(s, storedClauses(s), p.crew) })
		p.search.TakeImports()
		return done
	}
	if !p.hadParts {
		p.hadParts = inParts()
	}
	finished := false
	if p.hadParts && p.plan.Cores >= secondCutCores && (s.Irredundant >= secondCutClauses || s.Config.Eager) {
		finished = inParts()
	} else if p.hadParts {
		finished = p.plan.Cores >= waitingCores && s.Irredundant >= waitingClauses
	}
	if !finished {
		p.search.Inprocessor().Eliminate()
		p.search.TakeImports()
	}
}

// breakSymmetries waits for the search, which may be nil, and adds its cuts.
func (p *simplifier) breakSymmetries(search *symmetrySearch) {
	if search == nil {
		return
	}
	p.store.AtRoot(engine.Symmetry, func() {
		p.crew.Await(&p.store.Meter, &search.Task)
		if p.store.Config.Proof == nil {
			p.noteDroppedModels(breakSymmetries(p.store, search.cuts))
		} else if len(search.cuts) > 0 {
			p.madeCopy = proveCuts(p.store, search.chain, p.inventor)
		}
	})
}

// noteDroppedModels must follow every step that may drop models. What the workers find after such
// a step does not follow from the input, so a resumed run must not carry it to another reduction.
func (p *simplifier) noteDroppedModels(dropped bool) { p.droppedModels = p.droppedModels || dropped }

func (p *simplifier) gauss() gauss { return gauss{p.store, p.inventor} }

// solveParities reports whether the saved phases are now a model.
func (p *simplifier) solveParities() (solved bool) {
	facts := 0
	p.store.AtRoot(engine.Gauss, func() { facts, solved = p.gauss().solve() })
	if facts > 0 {
		p.search.Inprocessor().Substitute()
	}
	return solved
}

// extract copies the clauses that are left. It needs the root, with everything propagated.
func (p *simplifier) extract() *cnf.Reduction {
	s := p.store
	clauses, parities := iter.Seq[cnf.Clause](s.EachExternal), cnf.Extension(nil)
	if p.projection != nil {
		clauses, parities = p.projection.apply(clauses), p.projection.parities
	} else if p.plan.Reason {
		clauses = addVariables(s, p.inventor)
	}
	for outer := range cnf.Var(s.Formula.Vars()) {
		if unit, fixed := p.unitOf(outer); fixed {
			s.Extension = cnf.Extension(memory.Grow(s.Tables, s.Extension, 3)).Push(unit)
		}
	}
	if s.Proof.Hinted {
		// The next generation knows no unit, so it may rest only on clauses that the proof has just as they are.
		s.Proof.AddCleaned()
		for c := range clauses {
			s.Config.Proof.Add(c, nil)
		}
	}
	s.TrimTables()
	s.Config.Memory.Require(s.Bytes(store.Footprint{PerVariable: 8, PerClause: 4, PerLiteral: 4, Extra: 4 * memory.Size(len(s.Extension))}))
	extension := memory.Keep(s.Tables, s.Extension)
	s.Extension = nil
	reduction := s.Formula.Reduce(cnf.Concat(clauses, p.plannedClauses()), p.inventor.count(), extension, parities)
	// The reduction outlives the store, and must not hold on to it.
	phases := engine.Config{Seed: s.Config.Seed, Polarity: s.Config.Polarity}
	reduction.Free = func(v cnf.Var) bool { return phases.FirstValue(v, false) }
	if p.givenCopy != nil {
		p.givenCopy.rename(reduction)
	}
	return reduction
}

// addLearnedToProof makes sure that the proof still has the trial's clauses when the next generation starts from them.
func (p *simplifier) addLearnedToProof() {
	if p.store.Proof.Hinted {
		for c := range p.learned.Clauses.Clauses() {
			p.store.Config.Proof.Add(c, nil)
		}
	}
}

// unitOf returns the clause that gives a variable of the formula its value, if it is fixed.
func (p *simplifier) unitOf(outer cnf.Var) (cnf.Clause, bool) {
	if p.store.Names.IsEliminated(outer.Pos()) {
		return nil, false
	}
	_, value := p.store.LookUp(outer.Pos())
	if value == store.Unassigned {
		return nil, false
	}
	return cnf.Clause{outer.Lit(value == store.True)}, true
}

// plannedClauses returns the plan's definitions, and for each variable that must be kept a
// clause that mentions it: its unit if it is fixed, and otherwise a tautology. The goal's mark comes last.
func (p *simplifier) plannedClauses() []cnf.Clause {
	clauses := slices.Clone(p.plan.Definitions)
	for _, outer := range p.plan.Keep {
		mention, fixed := p.unitOf(outer)
		if !fixed {
			mention = cnf.Clause{outer.Pos(), outer.Neg()}
		}
		clauses = append(clauses, mention)
	}
	if p.store.DropClosedCases(); len(p.store.Goal) > 1 && p.projection == nil {
		clauses = append(clauses, goal.Mark(p.store.Goal))
	}
	return clauses
}
