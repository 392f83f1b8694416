package engine

import (
	"fmt"
	"iter"
	"math"
	"runtime/debug"

	"github.com/magpie-sat/magpie/internal/host/memory"
)

// Slicer runs an engine's search as a coroutine. Any loop can then end a slice,
// and the next slice carries on in that very loop. Between slices the engine's
// state may be half changed, so its exported methods mostly leave it requests.
type Slicer struct {
	// The slice ends when the engine's counters reach either.
	EndTicks     Ticks
	EndConflicts int64

	search func()
	resume func() (struct{}, bool)
	stop   func()
	yield  func(struct{}) bool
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

// Start sets the search, which never returns. A call to Close must follow, after which it may start another.
func (c *Slicer) Start(search func()) { c.search, c.resume = search, nil }

// begin waits for the first Run, as the coroutine is tied to whether its caller has locked a thread.
func (c *Slicer) begin() {
	c.resume, c.stop = iter.Pull(func(yield func(struct{}) bool) {
		defer func() {
			switch cause := recover().(type) {
			case nil, closed:
			case failure, memory.TooLargeError: // The first is of an engine within this one.
				panic(cause)
			default:
				panic(failure{fmt.Sprint(cause), debug.Stack()})
			}
		}()
		c.yield = yield
		c.search()
	})
}

// Run resumes the search until it suspends.
func (c *Slicer) Run(now *Stats, limit Limit) {
	c.EndTicks = now.Ticks + min(limit.Ticks, math.MaxInt64-now.Ticks)
	c.EndConflicts = math.MaxInt64
	if limit.Conflicts > 0 {
		c.EndConflicts = now.Conflicts + min(limit.Conflicts, math.MaxInt64-now.Conflicts)
	}
	if c.resume == nil {
		c.begin()
	}
	if _, alive := c.resume(); !alive {
		panic("the engine was run after it had failed or was closed")
	}
}

// Suspend ends the slice. Only the search may call it.
//
//go:noinline
func (c *Slicer) Suspend() {
	if !c.yield(struct{}{}) {
		panic(closed{})
	}
}

// Close ends the search.
func (c *Slicer) Close() {
	if c.stop != nil {
		c.stop()
	}
}
