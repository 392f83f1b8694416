// Package bench times solvers side by side, and checks their answers.
package bench

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"
)

// Plan says what to measure.
type Plan struct {
	Contenders []Contender
	Formulas   []Formula
	Limit      time.Duration // for each run: of wall time, or of simulated time
	Runs       int           // of each contender on each formula, and with each of Seeds
	Seeds      []uint64      // for Magpie; nil to count up from each configuration's own seed
	Journal    *Journal      // records finished runs, so that they need not be repeated; may be nil
	Baseline   string        // the contender that ratios refer to; "" for the first
	Warn       func(string)  // may be nil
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
	if p.Baseline != "" && !slices.ContainsFunc(p.Contenders, p.isBaseline) {
		return fmt.Errorf("the baseline %q is none of the contenders: %q", p.Baseline, names)
	}
	return nil
}

func (p *Plan) isBaseline(c Contender) bool {
	return c.Name == p.Baseline || c.Name == p.Baseline+simulatedLabel
}

// baseline returns the index of the contender that ratios refer to.
func (p *Plan) baseline() int {
	if exact := slices.Index(p.names(), p.Baseline); exact >= 0 {
		return exact
	}
	return max(0, slices.IndexFunc(p.Contenders, p.isBaseline))
}

// repeats is how often each contender runs on each formula.
func (p *Plan) repeats() int { return p.Runs * max(1, len(p.Seeds)) }

func (p *Plan) seed(c Contender, repeat int) uint64 {
	switch {
	case !c.magpie:
		return 0
	case len(p.Seeds) > 0:
		return p.Seeds[repeat%len(p.Seeds)]
	}
	return c.seed + uint64(repeat)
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
	runner := newRunner(p)
	for _, formula := range p.Formulas {
		row, err := runner.measure(ctx, formula)
		if err != nil {
			return rows, err
		}
		rows = append(rows, row)
		// Printing to a closed pipe kills the process. That is harmless at this point, since
		// there is no temporary file that it could leave behind.
		if err := report(row); err != nil {
			return rows, err
		}
	}
	return rows, nil
}
