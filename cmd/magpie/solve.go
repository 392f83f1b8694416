package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"sync/atomic"
	"syscall"
	"time"

	"github.com/sirupsen/logrus"
	"github.com/spf13/cobra"

	"github.com/magpie-sat/magpie"
	"github.com/magpie-sat/magpie/internal/host/logging"
	"github.com/magpie-sat/magpie/internal/host/memory"
	"github.com/magpie-sat/magpie/internal/tools/dashboard"
)

func newSolveCommand(log *logrus.Logger, code *exitCode) *cobra.Command {
	var flags solveFlags
	cmd := &cobra.Command{
		Use:   "solve [flags] [FILE [PROOF]]",
		Short: "Solve a formula",
		Long: `Solve the DIMACS formula in FILE, or on standard input if FILE is "-" or absent.
It may be packed with gzip, bzip2, xz, lzma or zstd. PROOF means --proof PROOF.

The exit code is 10 for SATISFIABLE, 20 for UNSATISFIABLE, 0 for UNKNOWN (a limit
or a signal) and 1 for an error.`,
		Example: `  magpie formula.cnf.xz
  magpie -j 4 --time 10m --stats run.json formula.cnf
  magpie --strategy steal --engine dpll random.cnf
  magpie --strategy partition --external 'cadical -q' formula.cnf
  magpie formula.cnf --checkpoint saved --listen :7000 --secret-file secret
  magpie formula.cnf proof.drat
  cat formula.cnf | magpie -q`,
		Args: cobra.ArbitraryArgs,
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := flags.configure(log); err != nil {
				return err
			}
			if err := flags.complete(cmd, args); err != nil {
				return err
			}
			run := &solveRun{solveFlags: flags, log: log}
			answer, err := run.execute(cmd.Context())
			*code = map[magpie.Answer]exitCode{
				magpie.Satisfiable: exitSatisfiable, magpie.Unsatisfiable: exitUnsatisfiable, magpie.Unknown: exitOK,
			}[answer]
			return err
		},
	}
	flags.register(cmd)
	return cmd
}

// solveRun is one run of solve.
type solveRun struct {
	solveFlags
	log     *logrus.Logger
	out     *printer
	stop    context.CancelCauseFunc
	listing listing
	board   *dashboard.Board

	// What is known of a search that got stuck.
	latest    atomic.Pointer[[]magpie.WorkerStats]
	proofOpen atomic.Bool
	saving    atomic.Bool // it will end with a checkpoint
}

// solution is a result with the number of variables that its model is to show.
type solution struct {
	magpie.Result
	vars magpie.Var
}

func (r *solveRun) execute(ctx context.Context) (magpie.Answer, error) {
	// A closed pipe is to be a failed write, not a silent death.
	signal.Ignore(syscall.SIGPIPE)
	tuneCollector()
	tuneRegistry()
	if r.time > 0 && !r.options.Simulate {
		var cancel context.CancelFunc
		ctx, cancel = context.WithDeadlineCause(ctx, processStart.Add(time.Duration(r.time)), errTimeLimit)
		defer cancel()
	}
	if r.options.Checkpoint != "" {
		ctx = beforeCPULimit(ctx, timeToSave)
	}
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	r.out, r.stop = newPrinter(os.Stdout, r.quiet, stop), stop

	closeDashboard, err := r.openDashboard()
	if err != nil {
		return magpie.Unknown, err
	}
	defer closeDashboard()

	s, err := unlessStuck(ctx, &r.saving, func() (solution, error) { return r.search(ctx) })
	stuck := errors.Is(err, errStuck)
	if err != nil && !stuck {
		return magpie.Unknown, err
	}
	answer, err := unlessStuck(ctx, nil, func() (magpie.Answer, error) {
		if stuck {
			s = r.salvage()
		}
		return s.Answer, r.conclude(s, context.Cause(ctx))
	})
	if s.Unsaved != nil && err == nil {
		r.log.Error(s.Unsaved) // It comes last, so that it is seen. The exit code stays that of the answer.
	}
	if errors.Is(err, errStuck) {
		err = fmt.Errorf("the output was %w by %w; allow more time, or leave out the model with -n", err, context.Cause(ctx))
	}
	return answer, err
}

// search does all that comes before the answer, and may block at any step.
func (r *solveRun) search(ctx context.Context) (solution, error) {
	if err := r.checkOutputs(); err != nil {
		return solution{}, err
	}
	stopProfile, err := startProfile(r.cpuProfile)
	if err != nil {
		return solution{}, err
	}
	s, err := r.readAndSolve(ctx)
	return s, errors.Join(err, stopProfile())
}

func (r *solveRun) readAndSolve(ctx context.Context) (solution, error) {
	formula, err := r.readWithinMemory(ctx)
	if ctx.Err() != nil {
		// Not even a broken input matters now: the same Ctrl-C may have ended its writer.
		return solution{}, nil
	}
	if err != nil {
		return solution{}, err
	}
	r.printPlan(formula)
	r.board.SetSize(int(formula.Vars()), formula.Len())
	tuneThreads(r.options.Workers)
	result, err := r.solve(ctx, formula)
	return solution{result, formula.Vars()}, err
}

func (r *solveRun) readWithinMemory(ctx context.Context) (*magpie.Formula, error) {
	ctx, stop := memory.Within(ctx, memory.Size(r.options.Memory))
	defer stop()
	formula, err := readProblem(ctx, r.input, r.strict, r.log)
	if tooLarge, ok := errors.AsType[memory.TooLargeError](context.Cause(ctx)); ok {
		return nil, fmt.Errorf("%s: %w", inputName(r.input), tooLarge)
	}
	return formula, err
}

func (r *solveRun) solve(ctx context.Context, formula *magpie.Formula) (magpie.Result, error) {
	options := r.options
	options.Logger, options.Progress = logging.ToSlog(r.log), r.follow()
	if r.verbose {
		options.Explain = func(choice string) { r.out.commentf("%s", choice) }
	}
	r.saving.Store(options.Checkpoint != "")
	defer r.saving.Store(false)
	r.log.WithFields(logrus.Fields{"workers": r.options.Workers, "seed": r.options.Seed, "clauses": formula.Len()}).Info("solving")
	switch plain := len(formula.Cubes()) == 0; {
	case r.models != 0 && !plain:
		return magpie.Result{}, errors.New("cannot list the models of a formula with cubes; leave out the cubes or --models")
	case r.models != 0:
		return r.listModels(ctx, formula, options)
	case options.Proof != nil && plain: // With cubes it is refused, before its file is touched.
		return r.solveWithProof(ctx, formula, options)
	default:
		return solveProblem(ctx, formula, options)
	}
}

// salvage stands in for a search that did not return.
func (r *solveRun) salvage() (s solution) {
	if r.proofOpen.Load() {
		r.log.Warnf("%s: the proof could not be finished in time, and may end in the middle of a step", r.proof)
	}
	if latest := r.latest.Load(); latest != nil {
		s.Workers = *latest
	}
	if r.listing.count.Load() > 0 {
		s.Answer = magpie.Satisfiable
	}
	return s
}

// conclude writes the answer last, so that any error comes without an "s" line.
func (r *solveRun) conclude(s solution, stoppedBy error) error {
	elapsed := time.Since(processStart)
	r.log.WithFields(logrus.Fields{"answer": s.Answer.String(), "seconds": elapsed.Seconds()}).Info("finished")
	r.board.Finish(s.Answer.String())
	r.printSummary(s.Result, elapsed, stoppedBy)
	if err := r.out.failure(); err != nil {
		return err
	}
	if r.stats != "" {
		if err := r.writeStats(s.Result, elapsed); err != nil {
			return writeError("statistics", r.stats, err)
		}
	}
	if r.models != 0 {
		return r.concludeListing(s.Answer, stoppedBy)
	}
	if r.out.answer(s.Answer); s.Answer == magpie.Satisfiable && !r.noModel {
		r.out.model(filled(s.Model, s.vars, r.options))
	}
	return r.out.failure()
}
