//go:build unix

package process

import (
	"cmp"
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
	// SIGXCPU has a channel of its own. The kernel repeats it every second past the soft limit,
	// and among the other signals the repeat would end the process at once.
	exceeded := make(chan os.Signal, 1)
	signal.Notify(exceeded, syscall.SIGXCPU)
	go func() {
		defer cancel(errCPULimit)
		for left := cpuTimeLeft(margin); left > 0; left = cpuTimeLeft(margin) {
			// Even with every core busy, the time that is left lasts for this long.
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
	err := cmp.Or(syscall.Getrlimit(syscall.RLIMIT_CPU, &limit), syscall.Getrusage(syscall.RUSAGE_SELF, &used))
	if err != nil || limit.Max > math.MaxInt32 {
		return math.MaxInt64
	}
	return margin.before(time.Duration(limit.Max)*time.Second, cores.Usable()) - time.Duration(used.Utime.Nano()+used.Stime.Nano())
}
