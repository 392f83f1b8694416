package magpie

import (
	"time"

	"github.com/magpie-sat/magpie/internal/checkpoint"
	"github.com/magpie-sat/magpie/internal/run"
	"github.com/magpie-sat/magpie/messages"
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

// ErrTakenOver is in the error of a call whose Options.Checkpoint another run has taken over. See Options.Standby.
var ErrTakenOver = checkpoint.ErrFenced

// Result is what Solve returns.
type Result struct {
	Answer Answer
	// Model is set if the answer is Satisfiable, and was checked against the clauses.
	Model Model
	// Failed is set by [Solver.Solve] if the answer is Unsatisfiable: assumptions that cannot all
	// hold, in their order. They need not be the fewest. None means that the clauses alone have no model.
	Failed []Lit
	// Minimal says that none of Failed can be left out. It needs Question.Minimal, and a call that was not stopped.
	Minimal bool
	// Elapsed is how long the call took, or would have under Options.Simulate.
	Elapsed time.Duration
	// Searched is the part of Elapsed for which [Solve] ran the workers. Most of the rest is simplification.
	Searched time.Duration
	// Workers holds each worker's figures, those of retired and lost workers too.
	Workers []WorkerStats
	// Resumed says that the run started from a checkpoint.
	Resumed bool
	// Unsaved is set if the last save to Options.Checkpoint has failed. It says what is lost, and why.
	Unsaved error
	// Lemmas counts the steps of a refutation's proof, and Verified those that were checked. After a resume they may be only this call's.
	Lemmas, Verified int64
	// TerminationRounds counts the rounds that StrategySteal's detector has started.
	TerminationRounds int64
	// Reissued counts the cubes that went out again after a failure.
	Reissued int64
	// MasterBytes is the encoded size of the messages that the master sent and received.
	MasterBytes int64
}

func newResult(r run.Result) Result {
	result := Result{
		Answer: Answer(r.Answer), Failed: public(r.Failed), Minimal: r.Minimal, Elapsed: r.Elapsed, Searched: r.Searched, Resumed: r.Resumed, Unsaved: r.Unsaved,
		Lemmas: r.Lemmas, Verified: r.Verified, TerminationRounds: r.TerminationRounds, Reissued: r.Reissued, MasterBytes: r.MasterBytes,
	}
	if result.Answer == Satisfiable {
		result.Model = newModel(r.Model)
	}
	if r.Workers != nil {
		result.Workers = newWorkerStats(r.Workers)
	}
	return result
}
