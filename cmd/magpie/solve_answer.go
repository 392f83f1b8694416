package main

import (
	"bufio"
	"cmp"
	"iter"
	"os"

	"github.com/spf13/cobra"

	"github.com/magpie-sat/magpie"
	"github.com/magpie-sat/magpie/internal/format/files"
)

// answerFlags say in whose words the answer is given, and where.
type answerFlags struct {
	as   solverName // empty for Magpie's own
	path string     // of a file that gets the answer and the model
	// showModel has Glucose print the model, if there is no such file.
	showModel bool
}

func (f *answerFlags) register(cmd *cobra.Command) {
	cmd.Flags().StringVarP(&f.path, "write", "w", "", `write the "s" and "v" lines to `+"`FILE`"+`, and print only the "s" line`)
}

// forgetResult empties the file, so that a run which fails or is killed does not leave another formula's answer in it.
func (f *answerFlags) forgetResult() error {
	if info, err := os.Stat(f.path); err != nil || !info.Mode().IsRegular() {
		return nil
	}
	if err := os.Truncate(f.path, 0); err != nil {
		return files.WriteError("result", f.path, err)
	}
	return nil
}

// give writes the file first, so that a run which fails at that prints no answer. The model may be nil.
func (f *answerFlags) give(out *printer, answer magpie.Answer, model iter.Seq[magpie.Lit]) error {
	if f.path != "" {
		if err := f.writeFile(answer, model); err != nil {
			return err
		}
		model = nil
	}
	word := answer.String()
	if answer == magpie.Unknown {
		word = "INDETERMINATE"
	}
	switch f.as {
	case minisat:
		out.verdict(word + "\n")
	case glucose:
		out.verdict("s " + word + "\n")
		if f.showModel && model != nil {
			out.list("v", oneLine, model)
		}
	default:
		out.answer(answer)
		if model != nil {
			out.model(model)
		}
	}
	return out.failure()
}

func (f *answerFlags) writeFile(answer magpie.Answer, model iter.Seq[magpie.Lit]) error {
	file, err := files.Output{Content: "result", Path: f.path}.Create()
	if err != nil {
		return err
	}
	buffered := bufio.NewWriter(file) // It keeps the first error for Flush.
	out, tag, width := newPrinter(buffered, true, func(error) {}), "", oneLine
	switch f.as {
	case minisat:
		out.verdict(map[magpie.Answer]string{magpie.Satisfiable: "SAT\n", magpie.Unsatisfiable: "UNSAT\n", magpie.Unknown: "INDET\n"}[answer])
	case glucose:
		out.verdict(map[magpie.Answer]string{magpie.Unsatisfiable: "UNSAT\n"}[answer])
	default:
		out.answer(answer)
		tag, width = "v", modelLineWidth
	}
	if model != nil {
		out.list(tag, width, model)
	}
	if err := cmp.Or(buffered.Flush(), file.Close()); err != nil {
		return files.WriteError("result", f.path, err)
	}
	return nil
}
