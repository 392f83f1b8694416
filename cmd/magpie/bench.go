package main

import (
	"errors"
	"fmt"
	"os"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/magpie-sat/magpie/internal/tools/bench"
)

type benchOptions struct {
	configs, solvers []string
	limit            durationFlag
	runs             int
	baseline, expect string
	sweep            sweepFlags
	files            benchFiles
}

func newBenchCommand() *cobra.Command {
	o := benchOptions{limit: durationFlag(time.Minute)}
	cmd := &cobra.Command{
		Use:   "bench [flags] FILES...",
		Short: "Time Magpie and other solvers side by side",
		Long: `Time configurations of Magpie and other installed solvers on formulas, or on
directories of them, one process at a time.

Every model is checked, and all answers are set against each other. A wrong or
disputed answer makes the exit code 1. A crash counts as unsolved.`,
		Example: `  magpie bench formulas/ --config '-j 1' --config '-j 2'
  magpie bench formulas/ --solver 'kissat=kissat --relaxed' --baseline kissat
  magpie bench *.cnf.xz -t 10m --runs 3 --expect INDEX.tsv
  magpie bench formulas/ --strategy master,steal -j 1,8,64 --simulate --html report.html
  magpie bench formulas/ -j 1,2 --seeds 1,2,3 --resume runs.journal --csv runs.csv`,
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) == 0 {
				return errors.New("bench needs formulas: name files or directories")
			}
			return nil
		},
		RunE: o.run,
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.StringArrayVar(&o.configs, "config", nil, "run Magpie with these `[name=]FLAGS`; repeatable (default: no flags)")
	flags.StringArrayVar(&o.solvers, "solver", nil, "run this `[name=]COMMAND` too, without a shell; repeatable")
	flags.VarP(&o.limit, "time", "t", "wall-clock limit of each run: 90, 1.5, 10m")
	flags.IntVar(&o.runs, "runs", 1, "run everything `N` times, Magpie with a new seed each time")
	flags.StringVar(&o.baseline, "baseline", "", "give ratios to the contender of this `name` (default: the first)")
	flags.StringVar(&o.expect, "expect", "", "check answers against this TSV or CSV `file` with the columns name and answer")
	o.sweep.register(cmd)
	o.files.register(cmd)
	for _, name := range []string{"config", "time", "runs", "baseline"} {
		cobra.CheckErr(cmd.RegisterFlagCompletionFunc(name, cobra.NoFileCompletions))
	}
	cobra.CheckErr(cmd.RegisterFlagCompletionFunc("solver", cobra.FixedCompletions(
		[]cobra.Completion{"cadical", "gimsatul", "kissat", "minisat"}, cobra.ShellCompDirectiveDefault)))
	cobra.CheckErr(cmd.MarkFlagFilename("expect", "tsv"))
	return cmd
}

func (o *benchOptions) run(cmd *cobra.Command, paths []string) error {
	plan, err := o.plan(paths, warnOn(cmd))
	if err != nil {
		return err
	}
	if err := o.files.check(plan.Formulas, o.expect); err != nil {
		return err
	}
	o.files.warnOfNames(plan.Warn)
	if o.files.journal != "" {
		if plan.Journal, err = bench.OpenJournal(o.files.journal); err != nil {
			return err
		}
		defer plan.Journal.Close()
	}
	if crowding := plan.Crowding(); crowding != "" {
		plan.Warn(crowding)
	}
	ctx := cmd.Context()
	table := bench.NewTable(cmd.OutOrStdout(), plan)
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
	return errors.Join(err, o.files.write(plan, rows), table.Summary(rows), bench.Verdict(rows))
}

func (o *benchOptions) plan(paths []string, warn func(string)) (*bench.Plan, error) {
	contenders, err := o.contenders()
	if err != nil {
		return nil, err
	}
	seeds, err := o.sweep.seedList()
	if err != nil {
		return nil, err
	}
	formulas, err := bench.Find(paths)
	if err != nil {
		return nil, err
	}
	if o.expect != "" {
		unlisted, err := bench.Expect(formulas, o.expect)
		if err != nil {
			return nil, err
		}
		if len(unlisted) > 0 {
			warn(fmt.Sprintf("%s does not list %s", o.expect, strings.Join(unlisted, ", ")))
		}
	}
	plan := &bench.Plan{
		Contenders: contenders, Formulas: formulas, Limit: time.Duration(o.limit),
		Runs: o.runs, Seeds: seeds, Baseline: o.baseline, Warn: warn,
	}
	return plan, plan.Check()
}

func (o *benchOptions) contenders() ([]bench.Contender, error) {
	self, err := os.Executable()
	if err != nil {
		return nil, err
	}
	configs := o.configs
	if len(configs) == 0 {
		configs = []string{""}
	}
	var contenders []bench.Contender
	for _, text := range configs {
		c, err := bench.Config(self, text)
		if err != nil {
			return nil, err
		}
		contenders = append(contenders, c)
	}
	if contenders, err = o.sweep.cross(contenders); err != nil {
		return nil, err
	}
	for _, text := range o.solvers {
		c, err := bench.Solver(text)
		if err != nil {
			return nil, err
		}
		contenders = append(contenders, c)
	}
	return contenders, nil
}
