package main

import (
	"context"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/magpie-sat/magpie"
	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/host/memory"
	"github.com/magpie-sat/magpie/internal/host/process"
)

// The memory is measured after so many literals, and must then have so much room left.
const measureEvery, roomToRead = 1 << 17, 4 << 20

// eachFlags ask for an answer to every "a" line.
type eachFlags struct{ wanted bool }

func (f *eachFlags) register(cmd *cobra.Command) {
	cmd.Flags().BoolVar(&f.wanted, "each", false, `answer each "a" line as it arrives, under the clauses before it`)
}

// conversation answers the questions of --each.
type conversation struct {
	*solveRun
	ctx      context.Context
	solver   *magpie.Solver
	literals []magpie.Lit
	last     magpie.Result

	budget     *memory.Budget
	unmeasured int // literals since the memory was last measured
}

func (r *solveRun) converse(ctx context.Context) (solution, error) {
	process.TuneForWorkers(r.options.Workers, memory.Size(r.options.Memory))
	solver, err := magpie.NewSolver(r.watchedOptions())
	if err != nil {
		return solution{}, err
	}
	defer solver.Close()
	c := &conversation{solveRun: r, ctx: ctx, solver: solver, budget: memory.NewBudget(memory.Size(r.options.Memory))}
	err = r.flags.input.Converse(ctx, c, warnIn(r.log))
	if ctx.Err() != nil {
		err = nil
	} else if err == nil && c.last.Workers == nil {
		err = errors.New(r.flags.input.Name() + `: there is no "a" line to answer; end the input with "a 0", or leave out --each`)
	}
	return solution{Result: c.last}, err
}

func (c *conversation) Add(clause cnf.Clause) error {
	if c.unmeasured += 1 + len(clause); c.unmeasured > measureEvery {
		c.unmeasured = 0
		if !c.budget.Allows(roomToRead) {
			return fmt.Errorf("%s: %w", c.flags.input.Name(), c.budget.Usage().TooLarge)
		}
	}
	c.literals = cnf.AppendDimacs(c.literals[:0], clause)
	return c.solver.Add(c.literals...)
}

func (c *conversation) Ask(assumptions cnf.Cube, vars int) (err error) {
	if c.ctx.Err() != nil {
		return c.ctx.Err()
	}
	c.out.expectAnswer()
	c.lastAnswer.Store(uint32(magpie.Unknown))
	c.literals = cnf.AppendDimacs(c.literals[:0], assumptions)
	question := magpie.Question{Assumptions: c.literals}
	if c.flags.report.noModel {
		question.Shown = []magpie.Var{}
	}
	if c.last, err = c.solver.Ask(c.ctx, question); err != nil {
		return err
	}
	c.out.reply(c.last, c.shownModel(solution{c.last, magpie.Var(vars)}))
	c.lastAnswer.Store(uint32(c.last.Answer))
	return c.out.failure()
}
