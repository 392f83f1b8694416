package actors

import (
	"github.com/sirupsen/logrus"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/proof"
	"github.com/magpie-sat/magpie/messages"
	"github.com/magpie-sat/magpie/solver"
)

// Config describes a run.
type Config struct {
	Formula *cnf.Formula
	// Workers is at least 1, and exactly 1 with a Proof.
	Workers int
	// NewEngine makes the engine of each incarnation of each worker.
	NewEngine func(*cnf.Formula, solver.Config) solver.Engine
	Seed      uint64
	// Share passes learned clauses between workers, and on to restarted ones.
	Share bool
	// Conflicts limits the total over all workers, unless it is 0.
	Conflicts int64
	// Proof is optional. The caller flushes it after the run.
	Proof *proof.Writer
	Log   *logrus.Logger
	// Progress is optional. Run calls it about once a second.
	Progress func(workers []messages.Report)
}

// has reports whether id is a worker of this run.
func (c *Config) has(id messages.WorkerID) bool { return id < messages.WorkerID(c.Workers) }
