// Package bench times solvers side by side, and checks their answers.
package bench

import (
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"time"

	"github.com/magpie-sat/magpie/internal/dimacs"
)

// Plan says what to measure.
type Plan struct {
	Contenders []Contender
	Formulas   []Formula
	Limit      time.Duration // of wall time, for each run
	Runs       int           // of each contender on each formula
	Baseline   string        // the contender that ratios refer to; "" for the first
	Warn       func(string)  // gets warnings about the input; may be nil
}

// Check reports what makes the plan impossible.
func (p *Plan) Check() error {
	switch {
	case len(p.Contenders) == 0 || len(p.Formulas) == 0:
		return errors.New("a benchmark needs a contender and a formula")
	case p.Limit <= 0:
		return errors.New("the time limit must be above zero, since unsolved formulas are scored by it")
	case p.Runs < 1:
		return fmt.Errorf("the number of runs must be at least 1, not %d", p.Runs)
	}
	names := p.names()
	for i, name := range names {
		if slices.Contains(names[:i], name) {
			return fmt.Errorf("two contenders are called %q: label one, as in 'name=...'", name)
		}
	}
	if p.Baseline != "" && !slices.Contains(names, p.Baseline) {
		return fmt.Errorf("the baseline %q is none of the contenders: %q", p.Baseline, names)
	}
	return nil
}

func (p *Plan) names() []string {
	names := make([]string, len(p.Contenders))
	for i, c := range p.Contenders {
		names[i] = c.Name
	}
	return names
}

// Run measures one process at a time, and reports each formula's row when it is
// done. With an error it still returns the rows that were finished.
func (p *Plan) Run(ctx context.Context, report func(Row) error) ([]Row, error) {
	if err := p.Check(); err != nil {
		return nil, err
	}
	var rows []Row
	for _, formula := range p.Formulas {
		row, err := p.measure(ctx, formula)
		if err != nil {
			return rows, err
		}
		rows = append(rows, row)
		// No temporary file exists now, so a closed pipe may end the process.
		if err := report(row); err != nil {
			return rows, err
		}
	}
	return rows, nil
}

func (p *Plan) measure(ctx context.Context, formula Formula) (row Row, err error) {
	clauses, err := dimacs.ReadFile(ctx, formula.Path, dimacs.Options{Name: formula.Path, Warn: p.Warn})
	if err != nil {
		return row, err
	}
	dir, err := os.MkdirTemp("", "magpie-bench-")
	if err != nil {
		return row, err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(dir)) }()
	space := workspace(dir)
	if err := space.writeFormula(ctx, clauses); err != nil {
		return row, fmt.Errorf("unpacking %s: %w", formula.Path, err)
	}

	row.Formula = formula
	// Contenders take turns, so that a drift in the machine's speed hits all alike.
	for repeat := range p.Runs {
		for _, c := range p.Contenders {
			run, err := space.run(ctx, c.command(repeat), p.Limit)
			if err != nil {
				return row, fmt.Errorf("running %s on %s: %w", c.Name, formula.Name, err)
			}
			run.Contender = c.Name
			row.Runs = append(row.Runs, run)
		}
	}
	row.judge()
	return row, nil
}
