package bench

import (
	"time"

	"github.com/magpie-sat/magpie/internal/host/child"
)

// Answer is what a solver or an index says about a formula.
type Answer uint8

// The answers.
const (
	Unknown Answer = iota
	Sat
	Unsat
)

func (a Answer) String() string { return [...]string{"?", "SAT", "UNSAT"}[a] }

// Status is how a run ended.
type Status uint8

// The statuses, from best to worst. Only the first counts as solved.
const (
	Solved Status = iota
	GaveUp
	TimedOut
	Crashed
	Disputed // another run says the opposite, and nothing settles it
	Wrong
)

func (s Status) String() string {
	return [...]string{"solved", "unknown", "timeout", "crash", "DISPUTED", "WRONG"}[s]
}

// Memory is the peak resident memory of a process. Zero means not measured.
type Memory child.Memory

// Run is one contender's attempt at one formula.
type Run struct {
	Contender string
	Status    Status
	Answer    Answer
	Verified  bool          // it printed a model, and that holds
	Detail    string        // why it is Crashed, Disputed or Wrong
	Time      time.Duration // simulated, if the contender is; then 0 after a crash
	WallTime  time.Duration
	Memory    Memory
	Seed      uint64   // Magpie's
	Traffic   *Traffic // nil unless Magpie wrote its statistics
	Work      *Work    `json:",omitempty"` // the same, and nil in runs of earlier releases
	Machine   string
}

// Work is what a run's workers did, summed over them. The rest of their time is the start:
// reading, the simplifier and loading.
type Work struct {
	Workers                                    int
	Searching, Simplifying, Importing, Waiting time.Duration
	Conflicts                                  int64
}

// Traffic is the cost of coordinating a run's workers: time spent waiting, and bytes sent.
type Traffic struct {
	Wait        time.Duration // without work, summed over the workers; simulated if the run is
	Bytes       int64         // that the workers sent
	MasterBytes int64         // that the master sent and received
}

// Row is all the runs on one formula.
type Row struct {
	Formula Formula
	Answer  Answer // the best that is known
	Runs    []Run  // in the order that they ran
}

// RunsOf returns the runs of one contender.
func (r Row) RunsOf(contender string) []Run {
	var runs []Run
	for _, run := range r.Runs {
		if run.Contender == contender {
			runs = append(runs, run)
		}
	}
	return runs
}
