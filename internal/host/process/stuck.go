package process

import (
	"context"
	"errors"
	"os"
	"time"
)

// A run that is told to stop should be gone within a second. That second is divided into a
// grace period for the search, another for the output, and the time to print an error.
const (
	gracePeriod      = 350 * time.Millisecond
	timeToPrintError = 100 * time.Millisecond
)

// ErrStuck says that a call did not return in time after it was told to stop.
var ErrStuck = errors.New("cut short")

// UnlessStuck returns what f returns, or ErrStuck if f is still running a grace period after
// ctx has ended. There is no portable way to interrupt a blocked open, read or write, so
// the goroutine of f is then abandoned.
func UnlessStuck[T any](ctx context.Context, f func() (T, error)) (T, error) {
	return UnlessStuckExcept(ctx, func() bool { return false }, f)
}

// DoUnlessStuck is UnlessStuck for a function that returns only an error.
func DoUnlessStuck(ctx context.Context, f func() error) error {
	_, err := UnlessStuck(ctx, func() (struct{}, error) { return struct{}{}, f() })
	return err
}

// UnlessStuckExcept is UnlessStuck, but grants one grace period after another for as long
// as needsTime reports true. A run that is saving a checkpoint needs that.
func UnlessStuckExcept[T any](ctx context.Context, needsTime func() bool, f func() (T, error)) (T, error) {
	type result struct {
		value T
		err   error
	}
	done := make(chan result, 1)
	go func() {
		value, err := f()
		done <- result{value, err}
	}()
	select {
	case r := <-done:
		return r.value, r.err
	case <-ctx.Done():
	}
	for {
		select {
		case r := <-done:
			return r.value, r.err
		case <-time.After(gracePeriod):
			if !needsTime() {
				var none T
				return none, ErrStuck
			}
		}
	}
}

// ExitSoon ends the process with the given code after a moment, which is long enough to
// print an error. It is for use after ErrStuck: standard error may be the very pipe that
// has blocked, and then printing would never return.
func ExitSoon(code int) { time.AfterFunc(timeToPrintError, func() { os.Exit(code) }) }
