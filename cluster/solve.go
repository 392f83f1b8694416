package cluster

import (
	"cmp"
	"context"

	"github.com/magpie-sat/magpie/cluster/internal/master"
	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/runconfig"
	"github.com/magpie-sat/magpie/messages"
	"github.com/magpie-sat/magpie/solver"
)

// SolveOptions set up a run.
type SolveOptions struct {
	Options
	// CoordinateOnly leaves all work to the nodes, whatever Workers says. Solve then waits until
	// there is a node.
	CoordinateOnly bool
	// Priority is this run's weight among those of the pool, up to a million. 0 means 1.
	Priority int
	// MaxNodeWorkers, unless it is 0, limits the workers that the run takes from nodes.
	MaxNodeWorkers int
}

// Result is the outcome of a run.
type Result struct {
	Answer solver.Answer
	// Model is set if the answer is Satisfiable. It lists the true literals by ascending variable,
	// and may leave out variables that no clause mentions.
	Model []solver.Lit
}

// Solve joins the pool, solves the clauses with its own workers and its share of
// the nodes', and leaves again. If ctx ends first, the answer is Unknown and the error is nil.
func Solve(ctx context.Context, pool Pool, clauses [][]solver.Lit, o SolveOptions) (Result, error) {
	choices, err := o.choices()
	claim := runconfig.Claim{Priority: o.Priority, MaxNodeWorkers: o.MaxNodeWorkers}
	if err := cmp.Or(err, claim.Check()); err != nil {
		return Result{}, err
	}
	if o.CoordinateOnly {
		choices.Workers = 0
	}
	formula, err := formulaOf(clauses)
	if err != nil {
		return Result{}, err
	}
	config, err := choices.ConfigFor(formula, false)
	if err != nil {
		return Result{}, err
	}
	m, err := master.Listen(ctx, runconfig.Pool(pool), claim, choices.Log)
	if err != nil {
		return Result{}, err
	}
	defer m.Close()
	outcome, err := m.Run(ctx, config, choices.BranchDepth)
	if err != nil {
		return Result{}, err
	}
	return resultOf(formula, outcome), nil
}

func formulaOf(clauses [][]solver.Lit) (*cnf.Formula, error) {
	var builder cnf.Builder
	var converted cnf.Clause
	for _, clause := range clauses {
		var err error
		converted, err = cnf.AppendFromDimacs(converted[:0], clause)
		if err != nil {
			return nil, err
		}
		if err := builder.Room(1, len(converted)); err != nil {
			return nil, err
		}
		builder.Add(converted)
	}
	return builder.Build(0), nil
}

func resultOf(formula *cnf.Formula, outcome *messages.Outcome) Result {
	switch outcome.Answer {
	case messages.Satisfiable:
		model := make([]solver.Lit, formula.Vars())
		for v := range model {
			model[v] = solver.Lit(formula.Name(cnf.Var(v).Lit(outcome.Model[v])).Dimacs())
		}
		return Result{Answer: solver.Satisfiable, Model: model}
	case messages.Unsatisfiable:
		return Result{Answer: solver.Unsatisfiable}
	default:
		return Result{}
	}
}
