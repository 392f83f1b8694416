package memory

import (
	"context"
	"fmt"
	"sync"
	"time"
)

const (
	// SampleEvery is how often a watch looks.
	SampleEvery = 20 * time.Millisecond
	// FullShare of a limit counts as all of it. The limit may be the kernel's, which
	// gives no warning.
	FullShare = 0.95
)

// Above reports whether s is more than a share of the limit.
func (s Size) Above(share float64, limit Size) bool { return float64(s) > share*float64(limit) }

// TooLargeError is a limit that a formula does not fit in.
type TooLargeError Size

func (e TooLargeError) Error() string {
	return fmt.Sprintf("the formula does not fit in %v of memory; allow more", Size(e))
}

// Within returns a context for taking in a formula. It ends with a TooLargeError when
// the process is full. A limit of 0 is none.
func Within(ctx context.Context, limit Size) (_ context.Context, stop func()) {
	ctx, cancel := context.WithCancelCause(ctx)
	var watcher sync.WaitGroup
	if limit > 0 {
		watcher.Go(func() {
			for ticks := time.Tick(SampleEvery); ctx.Err() == nil; {
				if Used().Above(FullShare, limit) {
					cancel(TooLargeError(limit))
				}
				select {
				case <-ticks:
				case <-ctx.Done():
				}
			}
		})
	}
	return ctx, func() {
		cancel(nil)
		watcher.Wait()
	}
}
