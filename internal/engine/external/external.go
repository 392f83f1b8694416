// Package external makes an engine of another solver, as a black box: it gets the
// formula and the cube as a DIMACS file, and answers as the SAT competitions ask.
// Anything else that it does is a panic in Run, and so a failure of its worker.
package external

import (
	"context"
	"slices"
	"time"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/engine"
)

// A process has no ticks, so a slice is a wait of this length.
const sliceTime = 10 * time.Millisecond

// blackBox implements engine.Dense. It cannot branch, and shares no clauses.
type blackBox struct {
	task   task
	cube   cnf.Cube
	cancel context.CancelFunc
	done   chan result // nil unless the process runs
	result result
}

type result struct {
	status engine.Status
	model  cnf.Model
	err    error
}

// Factory makes engines that run the command with a file's name after its words.
func Factory(command []string) engine.Factory {
	return func(f *cnf.Formula, config engine.Config) engine.Engine {
		return engine.Renumber(f, config, func(c engine.Config) engine.Dense {
			return &blackBox{task: task{formula: f, vars: f.Vars(), command: command, config: c}}
		})
	}
}

// Define adds a variable after the last, equal to a conjunction.
func (s *blackBox) Define(conjunction cnf.Cube) {
	s.task.more = append(s.task.more, conjunction.Defining(cnf.Var(s.task.vars).Pos())...)
	s.task.vars++
}

// Assume ends the process. The next Run starts another.
func (s *blackBox) Assume(cube cnf.Cube) {
	s.Close()
	s.cube, s.result = slices.Clone(cube), result{}
}

// Run waits a moment for the process.
func (s *blackBox) Run(engine.Limit) engine.Status {
	if s.result.status != engine.Unknown {
		return s.result.status
	}
	if s.done == nil {
		s.start()
	}
	select {
	case s.result = <-s.done:
		s.cancel()
		if s.done = nil; s.result.err != nil {
			panic(s.result.err)
		}
	case <-time.After(sliceTime):
	}
	return s.result.status
}

func (s *blackBox) start() {
	t := s.task
	t.more = slices.Clone(t.more)
	for _, l := range s.cube {
		t.more = append(t.more, cnf.Clause{l})
	}
	ctx, cancel := context.WithCancel(context.Background())
	done := make(chan result, 1)
	s.cancel, s.done = cancel, done
	go func() { done <- t.run(ctx) }()
}

// Close returns once the process and its file are gone.
func (s *blackBox) Close() {
	if s.done != nil {
		s.cancel()
		<-s.done
		s.done = nil
	}
}

// Model returns what the solver printed. The master checks it.
func (s *blackBox) Model() cnf.Model { return s.result.model }

// Core returns the whole cube, since the solver tells no more.
func (s *blackBox) Core() cnf.Cube { return s.cube }

// Branch cannot split a black box.
func (*blackBox) Branch(bool) (engine.Branch, bool) { return engine.Branch{}, false }

// Import drops the clauses.
func (*blackBox) Import(cnf.Batch) {}

// Export has no clauses.
func (*blackBox) Export() cnf.Batch { return nil }

// Snapshot is empty.
func (*blackBox) Snapshot() (engine.Snapshot, bool) { return engine.Snapshot{}, true }

// Shed has nothing to free.
func (*blackBox) Shed() {}

// Stats has no counters.
func (*blackBox) Stats() engine.Stats { return engine.Stats{Phase: engine.Search} }
