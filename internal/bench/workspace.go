package bench

import (
	"cmp"
	"context"
	"errors"
	"os"
	"path/filepath"
	"time"

	"github.com/magpie-sat/magpie/internal/answer"
	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/dimacs"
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
	header := dimacs.Header{Vars: f.Declared(), Clauses: f.Len()}
	return cmp.Or(dimacs.Write(ctx, file, header, f.Clauses(), f.Name), file.Close())
}

// run times the command on the formula, and only then reads what it printed.
func (w workspace) run(ctx context.Context, command []string, limit time.Duration) (Run, error) {
	end, err := w.execute(ctx, append(command, w.formula()), limit)
	if err != nil {
		return Run{}, err
	}
	run := Run{Time: end.Time, Memory: Memory(end.Memory)}
	if end.Time >= limit {
		run.Status = TimedOut
		return run, nil
	}
	if err := w.interpret(&run, end.State); err != nil || run.Status != Solved || run.Answer != Sat {
		return run, err
	}
	run.Verified, err = w.checkModels(ctx)
	if bad, isBad := errors.AsType[answer.BadModel](err); isBad {
		run.Status, run.Detail = Wrong, bad.Error()
		return run, nil
	}
	return run, err
}
