package bench

import (
	"cmp"
	"context"
	"errors"
	"os"
	"path/filepath"
	"time"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/cnf/xors"
	"github.com/magpie-sat/magpie/internal/format/answer"
	"github.com/magpie-sat/magpie/internal/format/dimacs"
)

// workspace is the temporary directory of one formula.
type workspace string

func (w workspace) formula() string { return filepath.Join(string(w), "formula.cnf") }
func (w workspace) stdout() string  { return filepath.Join(string(w), "stdout") }
func (w workspace) stderr() string  { return filepath.Join(string(w), "stderr") }
func (w workspace) stats() string   { return filepath.Join(string(w), "stats.json") }

// writeFormula stores f as DIMACS that the strictest solver reads, with the
// input's order and numbering.
func (w workspace) writeFormula(ctx context.Context, f *cnf.Formula, lines []xors.XOR) error {
	file, err := os.Create(w.formula())
	if err != nil {
		return err
	}
	header := dimacs.Header{Vars: f.Declared(), Clauses: f.Len(), XORs: lines}
	return cmp.Or(dimacs.Write(ctx, file, header, f.Clauses(), f.Name), file.Close())
}

// command returns all the words of a run.
func (w workspace) command(c Contender, seed uint64, limit time.Duration) []string {
	words := c.command(seed)
	if c.magpie && c.stats == "" {
		words = append(words, "--stats="+w.stats())
	}
	if c.simulated && !c.limited {
		words = append(words, "--time", limit.String())
	}
	return append(words, w.formula())
}

// run times the contender on the formula, and only then reads what it printed.
func (w workspace) run(ctx context.Context, c Contender, seed uint64, limit time.Duration) (Run, error) {
	if err := os.RemoveAll(w.stats()); err != nil {
		return Run{}, err
	}
	end, err := w.execute(ctx, w.command(c, seed, limit), c.wallLimit(limit))
	if err != nil {
		return Run{}, err
	}
	run := Run{WallTime: end.Time, Memory: Memory(end.Memory), Seed: seed}
	if !c.simulated {
		run.Time = end.Time
	}
	if end.Time >= c.wallLimit(limit) {
		run.Status, run.Time = TimedOut, max(run.Time, limit)
		return run, nil
	}
	err = w.interpret(&run, end.State)
	if err != nil || run.Status == Crashed {
		return run, err
	}
	if c.magpie {
		run.takeStats(cmp.Or(c.stats, w.stats()), c.simulated, limit)
	}
	if run.Status != Solved || run.Answer != Sat {
		return run, nil
	}
	run.Verified, err = w.checkModels(ctx)
	if bad, isBad := errors.AsType[answer.BadModel](err); isBad {
		run.Status, run.Detail = Wrong, bad.Error()
		return run, nil
	}
	return run, err
}
