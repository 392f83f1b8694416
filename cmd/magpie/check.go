package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"strings"

	"github.com/sirupsen/logrus"
	"github.com/spf13/cobra"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/format/answer"
	"github.com/magpie-sat/magpie/internal/format/drat"
)

// checkRun is one run of the check command.
type checkRun struct {
	log                         *logrus.Logger
	formula, model, proof, lrat string
	quiet, strict               bool
}

func newCheckCommand(log *logrus.Logger) *cobra.Command {
	c := &checkRun{log: log}
	cmd := &cobra.Command{
		Use:   "check FILE --model F | --proof F [--lrat OUT]",
		Short: "Check any solver's model or DRAT proof",
		Long: `Check a model, or a DRAT proof in text or binary, against the formula in FILE. Each
file may be compressed, and one may be "-" for standard input. If it is valid, print
"s VERIFIED" and exit 0. Otherwise say what fails, and exit 1.`,
		Example: `  magpie formula.cnf | magpie check formula.cnf --model -
  magpie check formula.cnf.xz --proof proof.drat.zst --lrat proof.lrat`,
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := c.takeArguments(cmd, args); err != nil {
				return err
			}
			tuneCollector()
			comments, err := c.run(cmd.Context())
			if err != nil && cmd.Context().Err() != nil {
				return fmt.Errorf("the check was stopped by %w", context.Cause(cmd.Context()))
			}
			return c.report(cmd.OutOrStdout(), comments, err)
		},
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.StringVar(&c.model, "model", "", "check the model in `F`: a solver's output, or bare numbers")
	flags.StringVar(&c.proof, "proof", "", "check the DRAT proof in `F`")
	flags.StringVar(&c.lrat, "lrat", "", "write the trimmed proof to `OUT` as LRAT, compressed if it ends in .gz, .zst, .xz or .lzma")
	flags.BoolVarP(&c.quiet, "quiet", "q", false, "print no comment lines and no progress")
	flags.BoolVar(&c.strict, "strict", false, "treat warnings about the formula as errors")
	return cmd
}

func (c *checkRun) takeArguments(cmd *cobra.Command, args []string) error {
	switch {
	case len(args) != 1:
		return fmt.Errorf("got %d file names; give one formula, and --model F or --proof F", len(args))
	case (c.model == "") == (c.proof == ""):
		return errors.New("give either --model or --proof, with a file name")
	case args[0] == standardStream && c.evidence() == standardStream:
		return errors.New("standard input can hold only one of the two files; name the other")
	case cmd.Flags().Changed("lrat") && c.proof == "":
		return errors.New("--lrat trims a proof; give it with --proof")
	case cmd.Flags().Changed("lrat") && (c.lrat == "" || c.lrat == standardStream):
		return errors.New("give --lrat a file name; standard output is kept for the verdict")
	}
	c.formula = args[0]
	return nil
}

// evidence is the path of the model or of the proof.
func (c *checkRun) evidence() string { return c.model + c.proof }

// run returns the comment lines of a check that succeeds.
func (c *checkRun) run(ctx context.Context) ([]string, error) {
	if c.lrat == "" {
		return unlessStuck(ctx, nil, func() ([]string, error) { return c.check(ctx, nil) })
	}
	lrat, err := newLRATFile(c.lrat, c.formula, c.proof)
	if err != nil {
		return nil, err
	}
	defer lrat.discard()
	warnUnlessPackable(c.lrat, func(warning string) { c.log.Warn(warning) })
	return unlessStuck(ctx, nil, func() ([]string, error) {
		comments, err := c.check(ctx, lrat)
		return comments, lrat.finish(err)
	})
}

func (c *checkRun) check(ctx context.Context, lrat io.Writer) ([]string, error) {
	// A wrong path should not wait for a large formula.
	if _, err := os.Stat(c.evidence()); err != nil && c.evidence() != standardStream {
		return nil, openError(c.evidence(), err)
	}
	f, err := readFormula(ctx, c.formula, c.strict, c.log)
	if err != nil {
		return nil, err
	}
	in := os.Stdin
	if c.evidence() != standardStream {
		if in, err = os.Open(c.evidence()); err != nil {
			return nil, openError(c.evidence(), err)
		}
		defer in.Close()
	}
	if c.model != "" {
		return c.checkModel(ctx, f, in)
	}
	return c.checkProof(ctx, f, in, lrat)
}

func openError(path string, err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	}
	return fmt.Errorf("%s: cannot open the file: %w", path, err)
}

func (c *checkRun) checkModel(ctx context.Context, f *cnf.Formula, in io.Reader) ([]string, error) {
	models, err := answer.Check(ctx, f, in)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", inputName(c.model), err)
	}
	return []string{fmt.Sprintf("models: %d, each satisfying all %d clauses", models, f.Len())}, nil
}

func (c *checkRun) checkProof(ctx context.Context, f *cnf.Formula, in *os.File, lrat io.Writer) ([]string, error) {
	options := drat.Options{Name: inputName(c.proof), LRAT: lrat}
	if !c.quiet {
		options.Progress = newCheckProgress(c.log).show
	}
	s, err := drat.Check(ctx, f, in, options)
	if err != nil {
		return nil, err
	}
	if info, err := in.Stat(); err == nil && info.Mode()&fs.ModeNamedPipe != 0 {
		_, _ = io.Copy(io.Discard, in) // The rest is not needed, but a closed pipe would fail its solver.
	}
	return []string{
		fmt.Sprintf("lemmas: %d, of which %d are duplicates", s.Lemmas, s.Duplicates),
		fmt.Sprintf("deletions: %d; ignored: %d of absent clauses, %d of units and reasons", s.Deletions, s.AbsentDeletions, s.UnitDeletions),
		fmt.Sprintf("core: %d of %d clauses, and %d lemmas, of which %d need RAT", s.CoreClauses, f.Len(), s.CoreLemmas, s.RATLemmas),
	}, nil
}

// report prints the verdict, and passes failure on. If the check could not be
// done there is no verdict.
func (c *checkRun) report(out io.Writer, comments []string, failure error) error {
	_, badProof := errors.AsType[*drat.Rejection](failure)
	_, badModel := errors.AsType[answer.BadModel](failure)
	if badProof || badModel {
		_, _ = io.WriteString(out, "s NOT VERIFIED\n") // The rejection is the error to tell.
	}
	if failure != nil {
		return failure
	}
	var text strings.Builder
	for i := 0; i < len(comments) && !c.quiet; i++ {
		text.WriteString("c " + comments[i] + "\n")
	}
	if _, err := io.WriteString(out, text.String()+"s VERIFIED\n"); err != nil {
		return writeError("verdict", "standard output", err)
	}
	return nil
}
