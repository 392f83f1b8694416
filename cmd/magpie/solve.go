package main

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"os"
	"sync/atomic"
	"time"

	"github.com/sirupsen/logrus"
	"github.com/spf13/cobra"

	"github.com/magpie-sat/magpie"
	"github.com/magpie-sat/magpie/internal/checkpoint"
	"github.com/magpie-sat/magpie/internal/format/files"
	"github.com/magpie-sat/magpie/internal/host/memory"
	"github.com/magpie-sat/magpie/internal/host/process"
	"github.com/magpie-sat/magpie/internal/tools/dashboard"
	"github.com/magpie-sat/magpie/internal/tools/solve"
)

func newSolveCommand(log *logrus.Logger, code *exitCode) *cobra.Command {
	return newSolveCommandAs(answerFlags{}, log, code)
}

func newSolveCommandAs(style answerFlags, log *logrus.Logger, code *exitCode) *cobra.Command {
	flags := solveFlags{answer: style}
	cmd := &cobra.Command{
		Use:   "solve [flags] [FILE [PROOF]]",
		Short: "Solve a formula",
		Long: `Solve the DIMACS formula in FILE, or on standard input if FILE is "-" or absent.
It may be packed with gzip, bzip2, xz, lzma or zstd. PROOF means --proof PROOF.

The exit code is 10 for SATISFIABLE, 20 for UNSATISFIABLE, 0 for UNKNOWN (a limit
or a signal) and 1 for an error. Schedulers want --exit-codes batch.`,
		Example: `  magpie formula.cnf.xz
  magpie -j 4 --time 10m --stats run.json formula.cnf
  magpie --strategy steal --engine dpll random.cnf
  magpie --strategy partition --external 'cadical -q' formula.cnf
  magpie formula.cnf --checkpoint saved --listen :7000 --secret-file secret
  magpie formula.cnf proof.drat
  magpie formula.cnf proof.lrat --lrat
  cat formula.cnf | magpie -q`,
		Args: cobra.ArbitraryArgs,
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := flags.host.configure(log); err != nil {
				return err
			}
			if err := flags.takeFiles(cmd, args); err != nil {
				return err
			}
			options, err := flags.resolve(cmd)
			if err != nil {
				return err
			}
			if flags.exit.batch() {
				process.ExpectScheduler()
			}
			run := &solveRun{flags: &flags, options: options, log: log}
			answer, err := run.execute(cmd.Context())
			*code, err = flags.exit.of(answer, run.unsaved, err, log)
			return err
		},
	}
	flags.register(cmd)
	return cmd
}

// inputError is a failure to read the formula.
type inputError struct{ error }

func (e inputError) Unwrap() error { return e.error }

var errTimeLimit = errors.New("the time limit")

// solveRun is one run of solve.
type solveRun struct {
	flags   *solveFlags
	options magpie.Options // resolved
	log     *logrus.Logger
	out     *printer
	stop    context.CancelCauseFunc
	listing listing
	board   *dashboard.Board
	unsaved bool // The last save has failed.

	// A search that blocks on a file is abandoned when the run is stopped. These fields
	// tell the main goroutine how far it had come.
	latest     atomic.Pointer[[]magpie.WorkerStats]
	lease      atomic.Pointer[checkpoint.Lease]
	tookOver   atomic.Bool
	proofOpen  atomic.Bool
	lastAnswer atomic.Uint32 // a magpie.Answer, under --each
	saving     atomic.Bool   // The search will save a checkpoint when it stops, and must get the time for that.
}

// solution is a result with the number of variables that its model is to show.
type solution struct {
	magpie.Result
	vars magpie.Var
}

// execute searches, and prints the answer. It returns soon after a signal or the time limit,
// even if the search or the printing is blocked.
func (r *solveRun) execute(ctx context.Context) (magpie.Answer, error) {
	r.saveOnSignal()
	process.IgnoreBrokenPipe()
	process.TuneCollector()
	process.TuneActorRegistry()
	if r.flags.limits.time > 0 && !r.options.Simulate {
		var cancel context.CancelFunc
		ctx, cancel = context.WithDeadlineCause(ctx, processStart.Add(time.Duration(r.flags.limits.time)), errTimeLimit)
		defer cancel()
	}
	if r.options.Checkpoint != "" {
		ctx = process.WithTimeToSave(ctx)
	}
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	r.out, r.stop = newPrinter(os.Stdout, r.flags.report.quiet, stop), stop

	closeDashboard, err := r.openDashboardWhenFree()
	if err != nil {
		return magpie.Unknown, err
	}
	defer closeDashboard()

	s, err := process.UnlessStuckExcept(ctx, r.saving.Load, func() (solution, error) { return r.search(ctx) })
	stuck := errors.Is(err, process.ErrStuck)
	if err != nil && !stuck {
		err = r.unlessFenced(err)
		r.releaseLease()
		return magpie.Unknown, err
	}
	answer, err := process.UnlessStuck(ctx, func() (magpie.Answer, error) {
		if stuck {
			s = r.partialSolution()
		}
		if err := r.conclude(s, context.Cause(ctx)); err != nil {
			return s.Answer, r.unlessFenced(err)
		}
		return s.Answer, nil
	})
	if !stuck && !errors.Is(err, process.ErrStuck) {
		r.releaseLease() // Otherwise a write may be under way, and the lease ends with the process.
	}
	if s.Unsaved != nil && err == nil {
		r.log.Error(s.Unsaved) // This comes last, so that it is seen.
		r.unsaved = true
	}
	if errors.Is(err, process.ErrStuck) {
		err = fmt.Errorf("the output was %w by %w; allow more time, or leave out the model with -n", err, context.Cause(ctx))
	}
	return answer, err
}

// search does all that comes before the answer, and may block at any step.
func (r *solveRun) search(ctx context.Context) (solution, error) {
	if err := r.flags.outputs().Check(r.flags.input, warnIn(r.log)); err != nil {
		return solution{}, err
	}
	if !r.options.Standby { // A stand-by reads the formula first, so as to be ready.
		if err := r.takeOutputs(ctx); err != nil || !r.ownsOutputs() {
			return solution{}, err
		}
	}
	if r.flags.report.cpuProfile == "" {
		return r.readAndSolve(ctx)
	}
	file, err := r.sharing().Create(files.Output{Content: "profile", Path: r.flags.report.cpuProfile})
	if err == nil {
		err = file.Publish()
	}
	if err != nil {
		return solution{}, err
	}
	stopProfile, err := process.StartProfile(file.File)
	if err != nil {
		return solution{}, err
	}
	s, err := r.readAndSolve(ctx)
	return s, errors.Join(err, stopProfile())
}

func (r *solveRun) readAndSolve(ctx context.Context) (solution, error) {
	if r.flags.each.wanted {
		return r.converse(ctx)
	}
	formula, err := r.flags.input.ReadWithin(ctx, memory.Size(r.options.Memory), warnIn(r.log))
	if ctx.Err() != nil {
		// The run was stopped, so an error in the input is not reported. The same Ctrl-C may
		// have ended the program that was writing the input, in the middle of a clause.
		return solution{}, nil
	}
	if err != nil {
		return solution{}, inputError{err}
	}
	r.printInput(formula)
	if r.options.Standby {
		if err := r.takeOutputs(ctx); err != nil || !r.ownsOutputs() {
			return solution{}, err
		}
	}
	r.printPlan()
	r.board.SetSize(int(formula.Vars()), formula.Len())
	process.TuneForWorkers(r.options.Workers, memory.Size(r.options.Memory))
	result, err := r.solve(ctx, formula)
	return solution{result, formula.Vars()}, err
}

func (r *solveRun) solve(ctx context.Context, formula *magpie.Formula) (magpie.Result, error) {
	options := r.watchedOptions()
	ctx = checkpoint.WithLease(ctx, r.lease.Load())
	r.saving.Store(options.Checkpoint != "")
	defer r.saving.Store(false)
	r.log.WithFields(logrus.Fields{"workers": r.options.Workers, "seed": r.options.Seed, "clauses": formula.Len()}).Info("solving")
	hasCubes := len(formula.Cubes()) > 0
	switch {
	case r.flags.listing.wanted() && hasCubes:
		return magpie.Result{}, errors.New("cannot list the models of a formula with cubes; leave out the cubes or --models")
	case r.flags.listing.wanted():
		return r.listModels(ctx, formula, options)
	case (options.Proof != nil || options.Verify) && !hasCubes: // With cubes the library refuses a proof, and its file stays untouched.
		return r.solveWithProof(ctx, formula, options)
	default:
		return solve.Decide(ctx, formula, options)
	}
}

// partialSolution returns what is known of a search that was abandoned.
func (r *solveRun) partialSolution() (s solution) {
	if r.proofOpen.Load() {
		r.log.Warnf("%s: the proof could not be finished in time, and may end in the middle of a step", r.flags.proof.path)
	}
	if latest := r.latest.Load(); latest != nil {
		s.Workers = *latest
	}
	s.Answer = magpie.Answer(r.lastAnswer.Load())
	if r.listing.count.Load() > 0 {
		s.Answer = magpie.Satisfiable
	}
	return s
}

// conclude prints the summary, the "s" line and the model. The "s" line comes after all else
// that can fail, so that a run which ends with an error prints none.
func (r *solveRun) conclude(s solution, stoppedBy error) error {
	elapsed := time.Since(processStart)
	r.log.WithFields(logrus.Fields{"answer": s.Answer.String(), "seconds": elapsed.Seconds()}).Info("finished")
	r.board.Finish(s.Answer.String())
	r.printSummary(s.Result, elapsed, stoppedBy)
	if err := r.out.failure(); err != nil {
		return err
	}
	if r.flags.report.stats != "" && r.mayWrite(s.Result) {
		if err := r.writeStats(s.Result, elapsed); err != nil {
			return err
		}
	}
	if r.flags.listing.wanted() {
		return r.concludeListing(s.Answer, stoppedBy)
	}
	if r.flags.each.wanted {
		r.out.answer(s.Answer) // This prints only for a question that was abandoned, or if none has come.
		return r.out.failure()
	}
	model := r.shownModel(s)
	if r.flags.answer.path != "" && r.mayWrite(s.Result) {
		if err := r.flags.answer.writeFile(r.sharing(), s.Answer, model); err != nil {
			return err
		}
	}
	if err := r.unlessFenced(nil); err != nil {
		return err
	}
	return r.flags.answer.print(r.out, s.Answer, model)
}

// shownModel returns nil unless there is a model to print.
func (r *solveRun) shownModel(s solution) iter.Seq[magpie.Lit] {
	switch {
	case s.Answer != magpie.Satisfiable:
		return nil
	case r.flags.answer.as != "": // Those solvers ignore the header, and end with the last variable of a clause.
		s.vars = 0
		if len(s.Model) > 0 {
			s.vars = s.Model[len(s.Model)-1].Var()
		}
	case r.flags.report.noModel:
		return nil
	}
	return completeModel(s.Model, s.vars, r.options)
}
