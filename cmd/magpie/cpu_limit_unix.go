//go:build unix

package main

import (
	"context"
	"math"
	"os"
	"os/signal"
	"runtime"
	"syscall"
	"time"

	"github.com/magpie-sat/magpie/internal/host/cores"
)

// beforeCPULimit returns a context that ends at the soft limit on CPU time, or a margin
// before the hard one. It watches for as long as the process lives.
func beforeCPULimit(ctx context.Context, margin cpuMargin) context.Context {
	ctx, cancel := context.WithCancelCause(ctx)
	// The kernel repeats SIGXCPU every second, which must not count as a second request.
	exceeded := make(chan os.Signal, 1)
	signal.Notify(exceeded, syscall.SIGXCPU)
	go func() {
		defer cancel(errCPULimit)
		for left := cpuTimeLeft(margin); left > 0; left = cpuTimeLeft(margin) {
			// All cores together cannot use it up any sooner.
			pause := min(max(left/time.Duration(runtime.NumCPU()), 5*time.Millisecond), time.Minute)
			select {
			case <-exceeded:
				return
			case <-time.After(pause):
			}
		}
	}()
	return ctx
}

// cpuTimeLeft reads the limit anew each time, as prlimit can change it.
func cpuTimeLeft(margin cpuMargin) time.Duration {
	var limit syscall.Rlimit
	var used syscall.Rusage
	if syscall.Getrlimit(syscall.RLIMIT_CPU, &limit) != nil || syscall.Getrusage(syscall.RUSAGE_SELF, &used) != nil || limit.Max > math.MaxInt32 {
		return math.MaxInt64
	}
	return margin.before(time.Duration(limit.Max)*time.Second, cores.Usable()) - time.Duration(used.Utime.Nano()+used.Stime.Nano())
}
