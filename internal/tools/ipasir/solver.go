// Package ipasir is the Go half of the C library. It solves in steps that each return within
// milliseconds, so that the host's callbacks and signal handlers can run between them.
package ipasir

import (
	"context"
	"fmt"
	"os"
	"runtime"
	"sync"
	"time"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/engine"
	"github.com/magpie-sat/magpie/internal/host/process"
	"github.com/magpie-sat/magpie/internal/run"
	"github.com/magpie-sat/magpie/internal/run/incremental"
	"github.com/magpie-sat/magpie/internal/runconfig/setup"
)

const stepTime = 5 * time.Millisecond

// options also tunes the Go runtime, which serves only this library.
var options = sync.OnceValues(func() (run.Options, error) {
	workers, err := setup.WantedWorkers()
	if err != nil {
		return run.Options{}, err
	}
	process.TuneActorRegistry()
	if os.Getenv("GOMAXPROCS") == "" {
		runtime.GOMAXPROCS(runtime.GOMAXPROCS(0) + 1) // The master would otherwise wait for a worker to be preempted.
	}
	return run.Options{Workers: workers}.Resolve()
})

// Solver is not safe for concurrent use. IPASIR has no way to return an error, so
// the first is printed, and no later search has an answer.
type Solver struct {
	// Answer is that of the last search, once it is over.
	Answer incremental.Answer
	// Learned has the clauses of the last step, each with a 0 at its end.
	Learned []int32

	solver *incremental.Solver
	broken bool
	clause cnf.Clause

	question incremental.Question
	hard     bool        // One engine has not answered the question.
	run      *longSearch // nil until the workers have started on it
}

// longSearch is a run of all workers, on a goroutine of its own.
type longSearch struct {
	cancel context.CancelFunc
	// learned is closed at the end, after the other fields are set. The workers wait while the host is behind.
	learned chan cnf.Batch
	answer  incremental.Answer
	err     error
}

// New returns a Solver without clauses. A call to Close must follow.
func New() *Solver {
	s := &Solver{}
	o, err := options()
	if s.fail(err) {
		return s
	}
	if session, err := run.NewSession(o); !s.fail(err) {
		s.solver = session.Bare()
	}
	return s
}

// fail reports whether the Solver is broken now.
func (s *Solver) fail(err error) bool {
	if err != nil && !s.broken {
		s.broken = true
		fmt.Fprintln(os.Stderr, "magpie: error:", err)
	}
	return s.broken
}

// Close frees the engines.
func (s *Solver) Close() {
	s.abandon()
	if s.solver != nil {
		s.solver.Close()
	}
}

// abandon ends a search that the host has left, as by an exception from a callback.
func (s *Solver) abandon() {
	for s.hard {
		s.GoOn(true)
	}
}

// Add takes clauses that each end in 0, and whose literals are in range.
func (s *Solver) Add(clauses []int32) {
	s.abandon()
	for _, number := range clauses {
		switch {
		case s.broken:
			return
		case number != 0:
			s.clause = append(s.clause, cnf.FromDimacs(int(number)))
		default:
			s.fail(s.solver.Add(s.clause))
			s.clause = s.clause[:0]
		}
	}
}

// Searching reports whether the search needs another step.
func (s *Solver) Searching() bool { return s.hard }

// Start is the first step of a search, in which one engine tries for a moment.
func (s *Solver) Start(assumptions []int32, longestLearned int) {
	s.abandon()
	s.Answer, s.Learned = incremental.Answer{}, s.Learned[:0]
	if s.broken {
		return
	}
	s.question = incremental.Question{Assumptions: s.question.Assumptions[:0], Effort: incremental.Alone, LongestLearned: longestLearned}
	for _, number := range assumptions {
		s.question.Assumptions = append(s.question.Assumptions, cnf.FromDimacs(int(number)))
	}
	if longestLearned > 0 {
		s.question.Learned = s.keepLearned
	}
	answer, err := s.solver.Solve(context.Background(), s.question)
	if !s.fail(err) {
		s.Answer, s.hard = answer, answer.Status == engine.Unknown
	}
}

func (s *Solver) keepLearned(batch cnf.Batch) {
	for _, c := range batch.All() {
		for _, l := range c {
			s.Learned = append(s.Learned, int32(l.Dimacs()))
		}
		s.Learned = append(s.Learned, 0)
	}
}

// GoOn is each later step. After a stop it may take a few more.
func (s *Solver) GoOn(stop bool) {
	s.Learned = s.Learned[:0]
	switch {
	case s.run == nil && stop:
		s.hard = false
		return
	case s.run == nil:
		s.run = s.startWorkers()
	case stop:
		s.run.cancel()
	}
	timer := time.NewTimer(stepTime)
	defer timer.Stop()
	select {
	case <-timer.C:
	case batch, more := <-s.run.learned:
		s.keepLearned(batch)
		if !more {
			if !s.fail(s.run.err) {
				s.Answer = s.run.answer
			}
			s.hard, s.run = false, nil
		}
	}
}

func (s *Solver) startWorkers() *longSearch {
	const waitingBatches = 64
	ctx, cancel := context.WithCancel(context.Background())
	search, q := &longSearch{cancel: cancel, learned: make(chan cnf.Batch, waitingBatches)}, s.question
	q.Effort = incremental.Together
	if q.Learned != nil {
		q.Learned = func(batch cnf.Batch) { search.learned <- batch }
	}
	go func() {
		defer close(search.learned)
		defer cancel()
		search.answer, search.err = s.solver.Solve(ctx, q)
	}()
	return search
}

// Values writes the last model into a table by the variables' numbers, which count from 1.
func (s *Solver) Values(table []bool) {
	outer := s.solver.OuterVars()
	for v, value := range s.Answer.Values {
		table[outer[v]+1] = value
	}
}
