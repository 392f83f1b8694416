package presolve

import (
	"slices"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/engine"
	"github.com/magpie-sat/magpie/internal/host/memory"
	"github.com/magpie-sat/magpie/solver/internal/cdcl"
)

// attempt implements engine.Simplifier. Each of its slices runs the simplifier's script and
// the crew's tasks side by side.
type attempt struct {
	formula    *cnf.Formula
	config     engine.Config
	simplifier *simplifier
	script     *cdcl.Solver
	publish    func(engine.Simplified)

	borrowed int
	// waited is the ticks by which the tasks have taken longer than the script.
	waited   ticks
	earlier  engine.Stats // of a script that has made way for another
	finished bool
}

func newAttempt(job *simplification, config engine.Config, publish func(engine.Simplified)) *attempt {
	config.Share, config.Resume = false, nil
	p := newSimplifier(job.plan, &job.inventor)
	return &attempt{formula: job.formula, config: config, simplifier: p, script: cdcl.NewScripted(job.formula, config, p.run), publish: publish}
}

func (a *attempt) Run(limit engine.Limit) (status engine.Status) {
	if a.finished {
		return engine.Unknown
	}
	defer a.giveUpIfShort()
	before := a.script.Stats().Ticks
	longest := a.simplifier.crew.RunSlice(limit, 1+a.borrowed, func(limit engine.Limit) { status = a.script.Run(limit) })
	a.waited += max(longest-(a.script.Stats().Ticks-before), 0)
	if p := a.simplifier; p.reduction != nil {
		a.finish(engine.Simplified{Reduction: p.reduction, Learned: a.learned(), DroppedModels: p.droppedModels, ShortOfMemory: p.shortOfMemory})
	} else if p.madeCopy != nil {
		a.startOn(p.madeCopy)
	}
	return status
}

// startOn replaces the script with one whose steps are about a copy of the variables.
func (a *attempt) startOn(broken *brokenCopy) {
	plan, config := a.simplifier.plan, a.config
	plan.Trial, plan.KeepModels = false, true
	config.Proof = &cnf.RenamedProof{To: config.Proof, Rename: broken.inProof}
	p := newSimplifier(plan, a.simplifier.inventor)
	p.givenCopy = broken
	p.noteDroppedModels(true)
	a.earlier = a.script.Stats()
	a.Close()
	a.simplifier, a.script = p, cdcl.NewScripted(a.formula, config, p.run)
}

// giveUpIfShort keeps a lack of memory from the supervisor, as another attempt would meet it too.
func (a *attempt) giveUpIfShort() {
	switch reason := recover().(type) {
	case nil:
	case memory.TooLargeError:
		a.finish(engine.Simplified{ShortOfMemory: true})
	default:
		panic(reason)
	}
}

func (a *attempt) finish(result engine.Simplified) {
	a.finished = true
	a.publish(result)
}

// learned returns the longer clauses, the phases and the order that the trial has come to, for
// engines on the reduction.
func (a *attempt) learned() engine.Snapshot {
	found, r := a.simplifier.learned, a.simplifier.reduction
	if len(found.Phases) == 0 {
		return engine.Snapshot{}
	}
	vars := r.Formula.Vars()
	learned := engine.Snapshot{Phases: make(cnf.Model, vars), Ranks: slices.Repeat([]uint32{1}, vars), Conflicts: a.script.Stats().Conflicts}
	numbers := make([]cnf.Var, r.Original.Vars()) // from 1
	for v, origin := range r.Origins() {
		numbers[origin], learned.Phases[v], learned.Ranks[v] = v+1, found.Phases[origin], max(found.Ranks[origin], 1)
	}
	for glue, c := range found.Clauses.All() {
		// Nearly all binary clauses are the reduction's own, and adding them would undo factoring.
		if len(c) == 2 || slices.ContainsFunc(c, func(l cnf.Lit) bool { return numbers[l.Var()] == 0 }) {
			continue
		}
		for i, l := range c {
			c[i] = l.On(numbers[l.Var()] - 1)
		}
		learned.Clauses = learned.Clauses.Append(glue, c)
	}
	return learned
}

// Import keeps the units and the binary clauses, which help the techniques. The longer ones
// reach the next generation in the snapshots of the workers. None is known of a copy.
func (a *attempt) Import(clauses cnf.Batch) {
	if a.simplifier.givenCopy != nil {
		a.config.KeepUpTo(0, clauses)
		return
	}
	a.script.Import(a.config.KeepUpTo(2, clauses))
}

func (a *attempt) Stats() engine.Stats {
	stats := a.earlier.FollowedBy(a.script.Stats())
	stats.Ticks += a.waited
	stats.Overhead.Simplifying += a.waited
	return stats
}

func (a *attempt) Close() {
	defer a.script.Close()
	a.simplifier.crew.Close()
}

func (a *attempt) Finished() bool   { return a.finished }
func (a *attempt) WantsCores() bool { return !a.finished && a.simplifier.crew.WantsCores() }
func (a *attempt) Borrow(cores int) { a.borrowed = cores }
func (a *attempt) Model() cnf.Model { return a.script.Model() }

func (*attempt) Assume(cnf.Cube)                   {}
func (*attempt) Define(cnf.Definitions)            {}
func (*attempt) Branch(bool) (engine.Branch, bool) { return engine.Branch{}, false }
func (*attempt) Core() cnf.Cube                    { return nil }
func (*attempt) Export() cnf.Batch                 { return nil }
func (*attempt) Snapshot() (engine.Snapshot, bool) { return engine.Snapshot{}, true }
func (*attempt) Shed()                             {}
