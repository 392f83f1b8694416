package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/sirupsen/logrus"
	"github.com/spf13/cobra"

	"github.com/magpie-sat/magpie/internal/format/files"
	"github.com/magpie-sat/magpie/internal/host/process"
	"github.com/magpie-sat/magpie/internal/tools/check"
)

func newCheckCommand(log *logrus.Logger) *cobra.Command {
	request := check.Request{Log: log}
	cmd := &cobra.Command{
		Use:   "check FILE --model F | --proof F [--lrat OUT]",
		Short: "Check any solver's model or proof",
		Long: `Check a model, or a DRAT or LRAT proof in text or binary, against the formula in FILE.
Each file may be compressed, and one may be "-" for standard input. If it is valid, print
"s VERIFIED" and exit 0. Otherwise say what fails, and exit 1.`,
		Example: `  magpie formula.cnf | magpie check formula.cnf --model -
  magpie check formula.cnf.xz --proof proof.drat.zst --lrat proof.lrat`,
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := checkArguments(cmd, args, request); err != nil {
				return err
			}
			request.Formula = args[0]
			process.TuneCollector()
			report, err := request.Run(cmd.Context())
			if err != nil && cmd.Context().Err() != nil {
				return fmt.Errorf("the check was stopped by %w", context.Cause(cmd.Context()))
			}
			return printVerdict(cmd.OutOrStdout(), request, report, err)
		},
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.StringVar(&request.Model, "model", "", "check the model in `F`: a solver's output, or bare numbers")
	flags.StringVar(&request.Proof, "proof", "", "check the DRAT or LRAT proof in `F`")
	flags.StringVar(&request.LRAT, "lrat", "", "write the trimmed proof to `OUT` as LRAT, compressed if it ends in .gz, .zst, .xz or .lzma")
	flags.BoolVarP(&request.Quiet, "quiet", "q", false, "print no comment lines and no progress")
	flags.BoolVar(&request.Strict, "strict", false, "treat warnings about the formula as errors")
	return cmd
}

func checkArguments(cmd *cobra.Command, args []string, request check.Request) error {
	switch {
	case len(args) != 1:
		return fmt.Errorf("got %d file names; give one formula, and --model F or --proof F", len(args))
	case (request.Model == "") == (request.Proof == ""):
		return errors.New("give either --model or --proof, with a file name")
	case args[0] == files.StandardStream && request.Certificate() == files.StandardStream:
		return errors.New("standard input can hold only one of the two files; name the other")
	case cmd.Flags().Changed("lrat") && request.Proof == "":
		return errors.New("--lrat trims a proof; give it with --proof")
	case cmd.Flags().Changed("lrat") && (request.LRAT == "" || request.LRAT == files.StandardStream):
		return errors.New("give --lrat a file name; standard output is kept for the verdict")
	}
	return nil
}

// printVerdict prints the "s" line, and passes failure on. If the check could not be done,
// there is no verdict.
func printVerdict(out io.Writer, request check.Request, report check.Report, failure error) error {
	if check.Rejected(failure) {
		_, _ = io.WriteString(out, "s NOT VERIFIED\n") // The rejection matters more than a failed write.
	}
	if failure != nil {
		return failure
	}
	var text strings.Builder
	switch {
	case request.Quiet:
	case request.Model != "":
		fmt.Fprintf(&text, "c models: %d, each satisfying all %d clauses\n", report.Models, report.Clauses)
	case report.Proof.LRAT:
		fmt.Fprintf(&text, "c LRAT: %d lemmas, of which %d need RAT, and %d deletions\n", report.Proof.Lemmas, report.Proof.RATLemmas, report.Proof.Deletions)
	default:
		p := report.Proof
		fmt.Fprintf(&text, "c lemmas: %d, of which %d are duplicates\n", p.Lemmas, p.Duplicates)
		fmt.Fprintf(&text, "c deletions: %d; ignored: %d of absent clauses, %d of units and reasons\n", p.Deletions, p.AbsentDeletions, p.UnitDeletions)
		fmt.Fprintf(&text, "c core: %d of %d clauses, and %d lemmas, of which %d need RAT\n", p.CoreClauses, report.Clauses, p.CoreLemmas, p.RATLemmas)
	}
	if _, err := io.WriteString(out, text.String()+"s VERIFIED\n"); err != nil {
		return files.WriteError("verdict", "standard output", err)
	}
	return nil
}
