package bench

import (
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/magpie-sat/magpie/internal/format/files"
)

// Files are the paths that a benchmark is to write. Those that are not wanted are empty.
type Files struct {
	Journal, CSV, JSON, HTML, Cactus, Losses string
}

// resultFile is a file that is written when the runs are over.
type resultFile struct {
	files.Output
	write func(*Plan, io.Writer, []Row) error
}

func (f Files) journal() files.Output { return files.Output{Content: "journal", Path: f.Journal} }

func (f Files) results() []resultFile {
	return []resultFile{
		{files.Output{Content: "CSV", Path: f.CSV}, (*Plan).WriteCSV},
		{files.Output{Content: "JSON", Path: f.JSON}, (*Plan).WriteJSON},
		{files.Output{Content: "report", Path: f.HTML}, (*Plan).WriteHTML},
		{files.Output{Content: "cactus plot", Path: f.Cactus}, (*Plan).WriteCactus},
		{files.Output{Content: "table of losses", Path: f.Losses}, (*Plan).WriteLosses},
	}
}

// check refuses a file that cannot be written or must not be. It leaves every file as it was,
// except that a new journal stays once all is well: a second run may have locked it by
// then, and removing it would give each run a journal of its own.
func (f Files) check(formulas []Formula, index string) (failure error) {
	guard := files.NewGuard()
	protect := func(use, path string) {
		info, _ := os.Stat(path)
		guard.Protect(use, info)
	}
	protect("the table of --expect", index)
	for _, formula := range formulas {
		protect("one of the formulas, "+formula.Name, formula.Path)
	}
	outputs := []files.Output{f.journal()}
	for _, result := range f.results() {
		outputs = append(outputs, result.Output)
	}
	for _, out := range outputs {
		if out.Path == "" {
			continue
		}
		if out.Path == files.StandardStream {
			return fmt.Errorf("standard output is kept for the table; name a file for the %s", out.Content)
		}
		release, err := guard.Claim(out, nil)
		if err != nil {
			return err
		}
		defer func() {
			if failure != nil || out.Path != f.Journal {
				release()
			}
		}()
	}
	return nil
}

// warnOfNames warns of each file that will not be compressed as its name promises.
func (f Files) warnOfNames(warn func(message string)) {
	f.journal().WarnStaysPlain(warn)
	for _, result := range f.results() {
		files.WarnUnlessPackable(result.Path, warn)
	}
}

// write saves the results of the finished formulas. If there are none, earlier files stay.
func (f Files) write(plan *Plan, rows []Row) error {
	var failures []error
	for _, result := range f.results() {
		if result.Path != "" && len(rows) > 0 {
			failures = append(failures, result.WriteReport(func(w io.Writer) error { return result.write(plan, w, rows) }))
		}
	}
	return errors.Join(failures...)
}
