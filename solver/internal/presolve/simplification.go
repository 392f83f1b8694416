// Package presolve simplifies a formula once, for all workers. It runs the techniques of package
// inprocess, and those that no worker may run because they invent variables or drop models:
// Gaussian elimination, counting, symmetry breaking and variable addition.
//
// The order of the steps is in simplifier.go. attempt.go makes an engine of them, so that a
// worker can run them, and crew.go spreads the heavy ones over the cores.
package presolve

import (
	"sync/atomic"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/engine"
)

// maxAttempts is low because an attempt may take long, and the workers can do without its result.
const maxAttempts = 3

// simplification implements engine.Simplification.
type simplification struct {
	formula *cnf.Formula
	plan    engine.Plan
	// inventor is shared by the attempts, since the variables of one that failed are in the proof.
	inventor inventor
	// results has an entry for each attempt. One that has finished may still fail before its
	// result is known to the master, so the first result is not always the one that counts.
	results map[int]engine.Simplified
}

// New returns the job of simplifying f.
func New(f *cnf.Formula, plan engine.Plan) engine.Simplification {
	job := &simplification{formula: f, plan: plan, results: map[int]engine.Simplified{}}
	job.inventor.invented.Store(int64(plan.Invented))
	return job
}

func (job *simplification) Attempt(number int, config engine.Config) engine.Simplifier {
	a := newAttempt(job, config, func(result engine.Simplified) { job.results[number] = result })
	if len(job.results) >= maxAttempts {
		a.finish(engine.Simplified{})
	}
	job.results[number] = engine.Simplified{}
	return a
}

func (job *simplification) Invented() int { return job.inventor.count() }

func (job *simplification) Result(attempt int) engine.Simplified { return job.results[attempt] }

// inventor numbers new variables.
type inventor struct{ invented atomic.Int64 }

func (i *inventor) count() int { return int(i.invented.Load()) }

func (i *inventor) invent() cnf.Var { return cnf.FirstInvented + cnf.Var(i.invented.Add(1)-1) }
