package bench

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"time"
)

// Request is a benchmark as the command line describes it.
type Request struct {
	Paths            []string // formulas, and directories of them
	Configs, Solvers []string // as [Config] and [Solver] parse them
	Sweep            Sweep
	Choices          Choices
	Seeds            []string
	Limit            time.Duration
	Runs             int
	Baseline         string
	Expect           string // the path of an index of known answers, or ""
	Files            Files
	Warn             func(message string)
}

// Run measures, prints the table to out row by row, and writes the files. After an
// interruption it still reports the formulas that were finished.
func (r *Request) Run(ctx context.Context, out io.Writer) error {
	plan, err := r.plan()
	if err != nil {
		return err
	}
	if err := r.Files.check(plan.Formulas, r.Expect); err != nil {
		return err
	}
	r.Files.warnOfNames(r.Warn)
	if r.Files.Journal != "" {
		plan.Journal, err = OpenJournal(r.Files.Journal)
		if err != nil {
			return err
		}
		defer plan.Journal.Close()
	}
	if warning := plan.Oversubscription(); warning != "" {
		r.Warn(warning)
	}
	table := NewTable(out, plan)
	if err := table.Header(); err != nil {
		return err
	}
	rows, err := plan.Run(ctx, table.Row)
	if err != nil && ctx.Err() != nil {
		err = fmt.Errorf("interrupted after %d of %d formulas", len(rows), len(plan.Formulas))
		if plan.Journal != nil {
			err = fmt.Errorf("%w; the same command goes on from there", err)
		}
	}
	return errors.Join(err, r.Files.write(plan, rows), table.Summary(rows), Verdict(rows))
}

func (r *Request) plan() (*Plan, error) {
	contenders, err := r.contenders()
	if err != nil {
		return nil, err
	}
	seeds, err := parseSeeds(r.Seeds)
	if err != nil {
		return nil, err
	}
	formulas, err := Find(r.Paths)
	if err != nil {
		return nil, err
	}
	if r.Expect != "" {
		unlisted, err := Expect(formulas, r.Expect)
		if err != nil {
			return nil, err
		}
		if len(unlisted) > 0 {
			r.Warn(fmt.Sprintf("%s does not list %s", r.Expect, strings.Join(unlisted, ", ")))
		}
	}
	plan := &Plan{
		Contenders: contenders, Formulas: formulas, Limit: r.Limit,
		Runs: r.Runs, Seeds: seeds, Baseline: r.Baseline, Warn: r.Warn,
	}
	return plan, plan.Check()
}

// contenders returns the configurations of the running program, and then the other solvers.
func (r *Request) contenders() ([]Contender, error) {
	self, err := os.Executable()
	if err != nil {
		return nil, err
	}
	configs := r.Configs
	if len(configs) == 0 {
		configs = []string{""}
	}
	var contenders []Contender
	for _, text := range configs {
		c, err := Config(self, text)
		if err != nil {
			return nil, err
		}
		contenders = append(contenders, c)
	}
	if err := r.Sweep.check(r.Choices); err != nil {
		return nil, err
	}
	contenders = r.Sweep.Cross(contenders...)
	for _, text := range r.Solvers {
		c, err := Solver(text)
		if err != nil {
			return nil, err
		}
		contenders = append(contenders, c)
	}
	return contenders, nil
}
