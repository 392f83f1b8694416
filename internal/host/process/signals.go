// Package process holds what concerns the process as a whole: signals, the limit on CPU
// time, stopping in time, and the settings of the Go runtime. Only the command uses it,
// because the library must leave the process to the program that embeds it.
package process

import (
	"context"
	"errors"
	"os"
	"os/signal"
	"sync/atomic"
	"syscall"
	"time"
)

// repeatedSignalWindow is how long a second signal is held back after the first.
// timeout(1) sends its signal twice, once to the process and once to the process group.
// That is one request, and the run should still get to print its "s" line.
const repeatedSignalWindow = 100 * time.Millisecond

var errSignal = errors.New("a signal")

var scheduled atomic.Bool

// ExpectScheduler makes a SIGTERM that is repeated at once count as one. Slurm signals a
// pre-empted task twice, and its last save takes longer than the window.
func ExpectScheduler() { scheduled.Store(true) }

// SignalContext returns a context that ends at the first SIGINT, SIGTERM or SIGHUP, and at
// the limit on CPU time. A second of those signals ends the process.
func SignalContext() context.Context {
	ctx, cancel := context.WithCancelCause(context.Background())
	signals := make(chan os.Signal, 2)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
	// Closing the terminal must not leave child solvers or half-written files behind, so
	// SIGHUP stops the run in good order. Under nohup the signal is ignored, and stays so.
	if !signal.Ignored(syscall.SIGHUP) {
		signal.Notify(signals, syscall.SIGHUP)
	}
	go func() {
		first := <-signals
		cancel(errSignal)
		time.Sleep(repeatedSignalWindow)
		number, _ := nextRequest(signals, scheduled.Load() && first == syscall.SIGTERM).(syscall.Signal)
		os.Exit(128 + int(number))
	}()
	return beforeCPULimit(ctx, timeToStop)
}

// nextRequest waits for a signal. If a repeat is expected, it passes over the SIGTERMs that have come already.
func nextRequest(signals <-chan os.Signal, repeatExpected bool) os.Signal {
	for range len(signals) {
		if next := <-signals; !repeatExpected || next != syscall.SIGTERM {
			return next
		}
	}
	return <-signals
}

// IgnoreBrokenPipe makes a write to a closed pipe return an error that can be reported.
// By default such a write to standard output would kill the process without a message.
func IgnoreBrokenPipe() { signal.Ignore(syscall.SIGPIPE) }
