package main

import (
	"bufio"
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
func (f *answerFlags) forgetResult(sharing files.Sharing) error {
	if info, err := os.Stat(f.path); err != nil || !info.Mode().IsRegular() {
		return nil
	}
	return sharing.Write(f.output(), func(*os.File) error { return nil })
}

func (f *answerFlags) output() files.Output { return files.Output{Content: "result", Path: f.path} }

// print prints the model, which may be nil, only if no file gets that.
func (f *answerFlags) print(out *printer, answer magpie.Answer, model iter.Seq[magpie.Lit]) error {
	if f.path != "" {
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

func (f *answerFlags) writeFile(sharing files.Sharing, answer magpie.Answer, model iter.Seq[magpie.Lit]) error {
	return sharing.Write(f.output(), func(file *os.File) error { return f.render(file, answer, model) })
}

func (f *answerFlags) render(file *os.File, answer magpie.Answer, model iter.Seq[magpie.Lit]) error {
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
	return buffered.Flush()
}
