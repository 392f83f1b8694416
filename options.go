package magpie

import (
	"cmp"
	"errors"
	"fmt"
	"io"

	"github.com/sirupsen/logrus"

	"github.com/magpie-sat/magpie/actors"
	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/cores"
	"github.com/magpie-sat/magpie/internal/proof"
	"github.com/magpie-sat/magpie/messages"
	"github.com/magpie-sat/magpie/solver"
)

// MaxWorkers is the most workers that one process runs.
const MaxWorkers = 1024

// Options set up a run. The zero value solves on every core, without limits.
type Options struct {
	// Workers is the number of engines, or 0 for one on each usable core.
	Workers int
	// Seed decides the search. One worker and one seed always give the same one.
	Seed uint64
	// NoShare keeps workers from exchanging learned clauses.
	NoShare bool
	// Conflicts limits the total over all workers, unless it is 0.
	Conflicts int64
	// Proof, if set, gets a DRAT proof, and selects one worker.
	Proof io.Writer
	// TextProof spells the proof in text instead of binary.
	TextProof bool
	// Logger, if set, hears of failed workers.
	Logger *logrus.Logger
	// Progress, if set, is called about once a second on the goroutine of Solve.
	Progress func([]WorkerStats)

	// newEngine replaces the CDCL engine in tests.
	newEngine func(*cnf.Formula, solver.Config) solver.Engine
}

func (o Options) config(formula *cnf.Formula) (actors.Config, error) {
	switch {
	case formula == nil:
		return actors.Config{}, errors.New("the formula is nil")
	case o.Workers < 0 || o.Workers > MaxWorkers:
		return actors.Config{}, fmt.Errorf("cannot run %d workers: the range is 1 to %d", o.Workers, MaxWorkers)
	case o.Conflicts < 0:
		return actors.Config{}, fmt.Errorf("the limit of %d conflicts is negative", o.Conflicts)
	}
	config := actors.Config{
		Formula:   formula,
		Workers:   o.Workers,
		NewEngine: o.newEngine,
		Seed:      o.Seed,
		Share:     !o.NoShare,
		Conflicts: o.Conflicts,
		Log:       cmp.Or(o.Logger, &logrus.Logger{Out: io.Discard, Level: logrus.PanicLevel}),
	}
	if config.Workers == 0 {
		config.Workers = min(cores.Usable(), MaxWorkers)
	}
	if config.NewEngine == nil {
		config.NewEngine = solver.NewCDCL
	}
	if o.Proof != nil {
		format := proof.Binary
		if o.TextProof {
			format = proof.Text
		}
		config.Workers, config.Proof = 1, proof.NewWriter(o.Proof, formula, format)
	}
	if o.Progress != nil {
		config.Progress = func(reports []messages.Report) { o.Progress(newWorkerStats(reports)) }
	}
	return config, nil
}
