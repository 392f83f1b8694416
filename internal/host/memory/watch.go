package memory

import (
	"context"
	"runtime/debug"
	"sync"
	"time"
)

// fastestGrowth is how many bytes one goroutine can fill in a second.
const fastestGrowth = 2 << 30

// TimeToFill returns how long so many goroutines need at least to fill the room, up to a
// second. Each look at the process wakes a thread, so a watcher sleeps for that long.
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

// Strictly is Within for a run that must repeat, and so may leave no step out for lack of
// memory. Every refusal by the budget is a panic, and ends the context.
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
		// Garbage is collected a little before the limit, as the work goes on meanwhile.
		collectAbove = 0.95
	)
	before := Used()
	for collected := false; ctx.Err() == nil; {
		u := b.usage(forHeap)
		near := u.Used.Above(collectAbove, u.Limit)
		switch {
		case u.left() == 0 && (!u.TooLarge.AddressSpace || u.Used > before+heapChunk): // Small work fits in the margin.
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
