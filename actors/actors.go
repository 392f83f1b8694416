// Package actors runs a search of your own on all cores. You implement [solver.Engine], and
// [Solve] does the rest:
//
//   - It gives each worker an engine and a cube, and has idle workers steal work from busy ones.
//   - It passes learned clauses between engines that implement [solver.Sharer].
//   - It replaces an engine that panics, and hands out its work again.
//   - It checks a model against the clauses before it returns it.
//
// To solve with Magpie's own engines, use package magpie instead.
package actors

// The actors themselves are under internal. The roles are master, worker, steal (the thief and
// the detector) and exchange, and they know each other only by messages. The runtimes are live
// and sim. docs/architecture.md shows how they work together.

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"

	"github.com/magpie-sat/magpie/actors/internal/adapter"
	"github.com/magpie-sat/magpie/actors/internal/live"
	"github.com/magpie-sat/magpie/actors/internal/master"
	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/engine"
	"github.com/magpie-sat/magpie/internal/host/cores"
	"github.com/magpie-sat/magpie/internal/host/logging"
	"github.com/magpie-sat/magpie/internal/runconfig"
	"github.com/magpie-sat/magpie/messages"
	"github.com/magpie-sat/magpie/solver"
)

// maxWorkers catches a mistaken number before it uses up the memory.
const maxWorkers = 1024

// Options set up a call to Solve. The zero value uses all cores, and steals work.
type Options struct {
	// Workers is the number of engines that search at once, up to 1024. With 0 there is one for each core.
	Workers int
	// Portfolio has every engine search the whole formula, and takes the first answer. It suits
	// engines that differ from each other, and those that ignore cubes, such as local search.
	Portfolio bool
	// Seed is the source of each Worker's seed.
	Seed uint64
	// Logger, if set, is warned of each engine that fails. At the level debug it also gets the stack.
	Logger *slog.Logger
}

// Worker says whom an engine is made for.
type Worker struct {
	// Index numbers the workers from 0.
	Index int
	// Seed differs between workers, and between an engine that has failed and its replacement.
	Seed uint64
}

// Result is what Solve has found out.
type Result struct {
	// Answer is Unknown if the context ended first.
	Answer solver.Answer
	// Model is set if the answer is Satisfiable. It has one literal for each variable that occurs
	// in the clauses, in ascending order of the variables.
	Model []solver.Lit
	// Steals counts the cubes that went from one worker to another.
	Steals int64
	// Failures counts the engines that were replaced.
	Failures int64
}

// Solve decides whether the clauses have a model. It calls newEngine, possibly from several
// goroutines at once, whenever a worker needs an engine. That engine must search the same
// clauses, in the same numbering.
//
// An engine that is no [solver.Splitter] can be stolen from too. Solve then splits its cube on a
// frequent variable, and has the engine start over under one half.
//
// An engine fails if it panics, gives a wrong model, or gives a literal that is 0 or beyond the
// highest variable of the clauses. It is then replaced. A worker whose engines keep failing is
// retired, and when all are, Solve returns an error that names the last cause. Refutations and
// exported clauses cannot be checked, so the answer Unsatisfiable is only as sound as the engine.
//
// The end of ctx gives the answer Unknown, and no error. Solve returns only when every call to
// an engine has returned, and every engine is closed.
func Solve(ctx context.Context, clauses [][]solver.Lit, newEngine func(Worker) solver.Engine, options Options) (Result, error) {
	switch {
	case ctx == nil:
		return Result{}, errors.New("the context is nil; pass context.Background() for a run without a limit")
	case newEngine == nil:
		return Result{}, errors.New("the function that makes engines is nil")
	case options.Workers < 0 || options.Workers > maxWorkers:
		return Result{}, fmt.Errorf("cannot run %d workers: the range is 1 to %d, or 0 for one on each core", options.Workers, maxWorkers)
	}
	formula, err := adapter.NewFormula(clauses)
	if err != nil {
		return Result{}, err
	}
	outcome, err := live.Run(ctx, options.config(formula, newEngine), newActors)
	if err != nil {
		return Result{}, err
	}
	return resultOf(outcome, formula), nil
}

func (o Options) config(formula *adapter.Formula, newEngine func(Worker) solver.Engine) runconfig.Config {
	name := "steal"
	if o.Portfolio {
		name = "portfolio"
	}
	strategy, _ := master.Strategies().Named(name)
	return runconfig.Config{
		Formula: formula.Clauses, Workers: cmp.Or(o.Workers, cores.Usable()), Cores: cores.Usable(),
		Strategy: strategy, Seed: o.Seed, Share: true, Log: logging.FromSlog(o.Logger),
		NewEngine: func(_ *cnf.Formula, c engine.Config) engine.Engine {
			seed := cnf.Scramble(cnf.Scramble(c.Seed) + uint64(c.Index))
			return adapter.New(formula, newEngine(Worker{Index: c.Index, Seed: seed}))
		},
	}
}

func resultOf(outcome *messages.Outcome, formula *adapter.Formula) (result Result) {
	switch outcome.Answer {
	case messages.Satisfiable:
		result.Answer, result.Model = solver.Satisfiable, formula.NameModel(outcome.Model)
	case messages.Unsatisfiable:
		result.Answer = solver.Unsatisfiable
	}
	for _, w := range outcome.Workers {
		result.Steals += w.Counters.Steals
		result.Failures += int64(w.From.Incarnation)
	}
	return result
}
