package magpie

import (
	"time"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/messages"
)

// Answer is what a run found out about its formula.
type Answer uint8

// The answers.
const (
	Unknown       = Answer(messages.Unknown)
	Satisfiable   = Answer(messages.Satisfiable)
	Unsatisfiable = Answer(messages.Unsatisfiable)
)

// String returns the answer as an "s" line spells it.
func (a Answer) String() string { return messages.Answer(a).String() }

// Result is what Solve returns.
type Result struct {
	Answer Answer
	// Model is set if the answer is Satisfiable, and was checked against the
	// formula. The formula's Named method gives it in the input's numbering.
	Model cnf.Model
	// Workers holds each worker's figures, those of retired and lost workers too.
	Workers []WorkerStats
	// Resumed says that the run started from a checkpoint.
	Resumed bool
	// TerminationRounds counts the rounds that Steal's detector has started.
	TerminationRounds int64
	// Reissued counts the cubes that went out again after a failure.
	Reissued int64
	// MasterBytes is the encoded size of the messages that the master sent and received.
	MasterBytes int64
}

// WorkerStats are the figures of one worker. The counters survive its failures.
type WorkerStats struct {
	Host   string // "local", or a node's name and address
	Engine Engine

	Conflicts    int64
	Decisions    int64
	Propagations int64
	Restarts     int64 // of the search
	Imported     int64 // clauses
	Exported     int64 // clauses
	Steals       int64 // cubes that it got from other workers
	Failures     int64
	BytesSent    int64         // the encoded size of its messages to other actors
	Waited       time.Duration // without work

	Variables int64 // neither fixed nor eliminated
	Learned   int64 // learned clauses that are kept
	Phase     string
}

// newResult books the work before the workers began to the first of them.
func newResult(outcome *messages.Outcome, before WorkerStats) Result {
	result := Result{
		Answer:            Answer(outcome.Answer),
		Model:             outcome.Model,
		Workers:           newWorkerStats(outcome.Workers),
		TerminationRounds: outcome.Rounds,
		Reissued:          outcome.Reissued,
		MasterBytes:       outcome.MasterBytes,
	}
	if len(result.Workers) > 0 && result.Workers[0].Host == localHost {
		first := &result.Workers[0]
		first.Conflicts += before.Conflicts
		first.Decisions += before.Decisions
		first.Propagations += before.Propagations
	}
	return result
}

func newWorkerStats(reports []messages.Summary) []WorkerStats {
	stats := make([]WorkerStats, len(reports))
	for i, report := range reports {
		c := report.Counters
		stats[i] = WorkerStats{
			Host:         report.Host,
			Engine:       Engine(report.Engine),
			Conflicts:    c.Conflicts,
			Decisions:    c.Decisions,
			Propagations: c.Propagations,
			Restarts:     c.Restarts,
			Imported:     c.Imported,
			Exported:     c.Exported,
			Steals:       c.Steals,
			Failures:     int64(report.From.Incarnation),
			BytesSent:    c.BytesSent,
			Waited:       c.Waited,
			Variables:    c.Variables,
			Learned:      c.Learned,
			Phase:        c.Phase,
		}
	}
	return stats
}
