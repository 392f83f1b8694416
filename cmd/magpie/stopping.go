package main

import (
	"context"
	"errors"
	"os"
	"os/signal"
	"sync/atomic"
	"syscall"
	"time"
)

// A stopped run has a second in all: a grace for the search, one for the output,
// and last words for an error.
const (
	grace     = 350 * time.Millisecond
	lastWords = 100 * time.Millisecond
)

// signalEcho covers the repeat of a signal that timeout(1) sends to the whole
// process group. That is one request, and should still get its "s" line.
const signalEcho = 100 * time.Millisecond

var (
	errSignal    = errors.New("a signal")
	errTimeLimit = errors.New("the time limit")
	errStuck     = errors.New("cut short")
)

// signalContext ends at the first SIGINT, SIGTERM or SIGHUP, and at the limit on CPU time.
// A second of those signals ends the process.
func signalContext() context.Context {
	ctx, cancel := context.WithCancelCause(context.Background())
	signals := make(chan os.Signal, 2)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
	// A closed terminal must not leave child solvers or half-written files, but nohup must work.
	if !signal.Ignored(syscall.SIGHUP) {
		signal.Notify(signals, syscall.SIGHUP)
	}
	go func() {
		<-signals
		cancel(errSignal)
		time.Sleep(signalEcho)
		number, _ := (<-signals).(syscall.Signal)
		os.Exit(128 + int(number))
	}()
	return beforeCPULimit(ctx, timeToStop)
}

// unlessStuck returns what f does, or errStuck a grace after the end of ctx. No
// portable call interrupts a blocked open, read or write, so f is then left behind.
// While excused is true, as it is during a save, f gets more time.
func unlessStuck[T any](ctx context.Context, excused *atomic.Bool, f func() (T, error)) (T, error) {
	type result struct {
		value T
		err   error
	}
	done := make(chan result, 1)
	go func() {
		value, err := f()
		done <- result{value, err}
	}()
	var r result
	select {
	case r = <-done:
	case <-ctx.Done():
		for waiting := true; waiting; {
			select {
			case r = <-done:
				waiting = false
			case <-time.After(grace):
				r.err, waiting = errStuck, excused != nil && excused.Load()
			}
		}
	}
	return r.value, r.err
}
