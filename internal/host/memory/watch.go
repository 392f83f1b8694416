package memory

import (
	"context"
	"runtime/debug"
	"sync"
	"time"
)

// fastestGrowth is how many bytes one goroutine can fill in a second.
const fastestGrowth = 2 << 30

// TimeToFill returns the least time in which so many goroutines could fill the room, but at most a
// second. Whoever watches the memory can sleep that long between two measurements, each of which has
// to wake a thread.
func TimeToFill(room Size, goroutines int) time.Duration {
	seconds := float64(room) / fastestGrowth / float64(goroutines)
	return time.Duration(min(seconds, 1) * float64(time.Second))
}

// Within returns a context for work that fills the heap bit by bit, such as reading a
// formula. It ends with a TooLargeError when the process is full. A limit of 0 is none.
func Within(ctx context.Context, limit Size) (_ context.Context, stop func()) {
	ctx, cancel := context.WithCancelCause(ctx)
	var watcher sync.WaitGroup
	if budget := NewBudget(limit); budget.Limited() {
		watcher.Go(func() { budget.watch(ctx, cancel) })
	}
	return ctx, func() {
		cancel(nil)
		watcher.Wait()
	}
}

// Strictly is like Within, but for a deterministic run. Such a run must not skip a step for lack of
// memory, since that would change its search. Every refusal by the budget is therefore a panic, and
// cancels the context.
func Strictly(ctx context.Context, limit Size) (_ context.Context, _ *Budget, stop func()) {
	ctx, cancel := context.WithCancelCause(ctx)
	budget := NewBudget(limit)
	budget.onRefusal = func(cause TooLargeError) { cancel(cause) }
	ctx, stopWatching := Within(ctx, limit)
	return ctx, budget, func() {
		stopWatching()
		cancel(nil)
	}
}

func (b *Budget) watch(ctx context.Context, cancel context.CancelCauseFunc) {
	const (
		shortestPause = time.Millisecond
		// Garbage is collected at this share of the limit, a little early, because the work goes on
		// allocating during the collection.
		collectAbove = 0.95
	)
	before := Used()
	for collected := false; ctx.Err() == nil; {
		u := b.usage(forHeap)
		near := u.Used.Above(collectAbove, u.Limit)
		switch {
		// Under a limit on the address space, work that has grown by less than a chunk may go on,
		// since it fits in heapMargin.
		case u.left() == 0 && (!u.TooLarge.AddressSpace || u.Used > before+heapChunk):
			cancel(u.TooLarge)
		case near && !collected:
			debug.FreeOSMemory()
		}
		collected = near
		select {
		case <-time.After(max(TimeToFill(u.left(), 1), shortestPause)):
		case <-ctx.Done():
		}
	}
}
