package main

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"

	"github.com/spf13/cobra"

	"github.com/magpie-sat/magpie/internal/tools/bench"
)

// benchFiles are the paths that bench was asked to write.
type benchFiles struct {
	journal, csv, json, html, cactus string
}

// benchResult is a file that is written when the runs are over.
type benchResult struct {
	outputFile
	write func(*bench.Plan, io.Writer, []bench.Row) error
}

func (f *benchFiles) register(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringVar(&f.journal, "resume", "", "keep finished runs in this journal `file`, and skip those that it holds")
	flags.StringVar(&f.csv, "csv", "", "write a line for each run to this `file`")
	flags.StringVar(&f.json, "json", "", "write an object for each run to this `file`")
	flags.StringVar(&f.html, "html", "", "write a report with tables and plots to this `file`")
	flags.StringVar(&f.cactus, "cactus", "", "write the cactus plot to this SVG `file`")
}

func (f *benchFiles) results() []benchResult {
	return []benchResult{
		{outputFile{"CSV", f.csv}, (*bench.Plan).WriteCSV},
		{outputFile{"JSON", f.json}, (*bench.Plan).WriteJSON},
		{outputFile{"report", f.html}, (*bench.Plan).WriteHTML},
		{outputFile{"cactus plot", f.cactus}, (*bench.Plan).WriteCactus},
	}
}

// check refuses a file that cannot be written or must not be. It leaves every file as it was,
// except that a new journal stays once all is well: a second run may have locked it by
// then, and removing it would give each run a journal of its own.
func (f *benchFiles) check(formulas []bench.Formula, index string) (failure error) {
	taken := map[string]fs.FileInfo{}
	taken["standard output"], _ = os.Stdout.Stat()
	taken["the table of --expect"], _ = os.Stat(index)
	for _, formula := range formulas {
		taken["one of the formulas, "+formula.Name], _ = os.Stat(formula.Path)
	}
	outputs := []outputFile{{"journal", f.journal}}
	for _, result := range f.results() {
		outputs = append(outputs, result.outputFile)
	}
	for _, out := range outputs {
		if out.path == "" {
			continue
		}
		if out.path == standardStream {
			return fmt.Errorf("standard output is kept for the table; name a file for the %s", out.content)
		}
		release, err := out.claim(taken, func() bool { return false })
		if err != nil {
			return err
		}
		defer func() {
			if failure != nil || out.path != f.journal {
				release()
			}
		}()
	}
	return nil
}

// warnOfNames warns of each file that will not be packed as its name promises.
func (f *benchFiles) warnOfNames(warn func(message string)) {
	outputFile{"journal", f.journal}.warnStaysPlain(warn)
	for _, result := range f.results() {
		warnUnlessPackable(result.path, warn)
	}
}

// write saves the finished formulas. If there are none, earlier files stay.
func (f *benchFiles) write(plan *bench.Plan, rows []bench.Row) error {
	var failures []error
	for _, result := range f.results() {
		if result.path == "" || len(rows) == 0 {
			continue
		}
		err := writeReport(result.path, func(w io.Writer) error { return result.write(plan, w, rows) })
		if err != nil {
			failures = append(failures, writeError(result.content, result.path, err))
		}
	}
	return errors.Join(failures...)
}
