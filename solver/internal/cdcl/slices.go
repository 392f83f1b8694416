package cdcl

import (
	"fmt"
	"iter"
	"math"
	"runtime/debug"

	"github.com/magpie-sat/magpie/solver/internal/engine"
)

// The search runs as a coroutine. Any loop can then end a slice by calling spend,
// and the next slice carries on in that very loop. Between slices the engine's
// state may be half changed, so the exported methods only leave it requests.

type slicer struct {
	endTicks     ticks
	endConflicts int64
	resume       func() (struct{}, bool)
	stop         func()
	yield        func(struct{}) bool
}

// closed unwinds the coroutine.
type closed struct{}

// failure is a panic in the coroutine, whose stack the caller would not see.
type failure struct {
	cause string
	stack []byte
}

func (f failure) Error() string { return f.cause }

// Stack returns the stack at the panic.
func (f failure) Stack() []byte { return f.stack }

// Run searches for one slice.
func (s *Solver) Run(limit engine.Limit) engine.Status {
	if s.status != engine.Unknown {
		return s.status
	}
	c := &s.slices
	c.endTicks = s.stats.Ticks + min(limit.Ticks, math.MaxInt64-s.stats.Ticks)
	c.endConflicts = s.stats.Conflicts + limit.Conflicts
	if c.resume == nil {
		c.resume, c.stop = iter.Pull(s.coroutine)
	}
	if _, alive := c.resume(); !alive {
		panic("the engine was run after it had failed or was closed")
	}
	return s.status
}

// Close ends the coroutine.
func (s *Solver) Close() {
	if s.slices.stop != nil {
		s.slices.stop()
	}
}

func (s *Solver) coroutine(yield func(struct{}) bool) {
	defer func() {
		switch cause := recover().(type) {
		case nil, closed:
		default:
			panic(failure{fmt.Sprint(cause), debug.Stack()})
		}
	}()
	s.slices.yield = yield
	s.prepare()
	for {
		// An answer for a cube that was replaced meanwhile is no answer.
		if status := s.search(); !s.cube.changed {
			s.status = status
			s.suspend()
		}
	}
}

// spend charges work, and ends the slice when that is used up.
func (s *Solver) spend(work ticks) {
	if s.stats.Ticks += work; s.stats.Ticks >= s.slices.endTicks {
		s.suspend()
	}
}

//go:noinline
func (s *Solver) suspend() {
	if !s.slices.yield(struct{}{}) {
		panic(closed{})
	}
}

func (s *Solver) enter(phase engine.Phase) {
	s.stats.Phase = phase
	if s.config.OnPhase != nil {
		s.config.OnPhase(phase)
	}
}
