package bench

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"time"

	"github.com/magpie-sat/magpie/internal/cnf"
)

// workspace is the temporary directory of one formula.
type workspace string

func (w workspace) formula() string { return filepath.Join(string(w), "formula.cnf") }
func (w workspace) stdout() string  { return filepath.Join(string(w), "stdout") }
func (w workspace) stderr() string  { return filepath.Join(string(w), "stderr") }

// writeFormula stores f as DIMACS that the strictest solver reads, with the
// input's order and numbering.
func (w workspace) writeFormula(ctx context.Context, f *cnf.Formula) error {
	file, err := os.Create(w.formula())
	if err != nil {
		return err
	}
	out := bufio.NewWriterSize(file, 1<<16)
	fmt.Fprintf(out, "p cnf %d %d\n", f.Declared(), f.Len())
	for c := range f.Clauses() {
		line := out.AvailableBuffer()
		for _, l := range c {
			line = append(strconv.AppendInt(line, int64(f.Name(l).Dimacs()), 10), ' ')
		}
		if _, err := out.Write(append(line, "0\n"...)); err != nil || ctx.Err() != nil {
			break
		}
	}
	return cmp.Or(ctx.Err(), out.Flush(), file.Close())
}

// run times the command on the formula, and only then reads what it printed.
func (w workspace) run(ctx context.Context, command []string, limit time.Duration) (Run, error) {
	end, err := w.execute(ctx, append(command, w.formula()), limit)
	if err != nil {
		return Run{}, err
	}
	run := Run{Time: end.time, Memory: end.memory}
	if end.time >= limit {
		run.Status = TimedOut
		return run, nil
	}
	if err := w.interpret(&run, end.state); err != nil || run.Status != Solved || run.Answer != Sat {
		return run, err
	}
	run.Verified, err = w.checkModels(ctx)
	if bad, isBad := errors.AsType[badModel](err); isBad {
		run.Status, run.Detail = Wrong, bad.Error()
		return run, nil
	}
	return run, err
}
