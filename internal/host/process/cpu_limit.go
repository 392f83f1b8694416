package process

import (
	"context"
	"errors"
	"time"
)

// When a process reaches its hard limit on CPU time (ulimit -t), the kernel kills it without
// a warning. A run therefore stops itself early enough to print its answer, or to save.

var errCPULimit = errors.New("the limit on CPU time")

// cpuMargin is the CPU time that stopping may take.
type cpuMargin struct {
	perCore time.Duration
	// share is the fraction of the limit that is set aside as well. Long runs tend to have
	// large formulas, which take longer to save, and they hardly miss a small fraction.
	share float64
}

var (
	timeToStop = cpuMargin{perCore: 150 * time.Millisecond, share: 0.002}
	timeToSave = cpuMargin{perCore: time.Second, share: 0.01}
)

// WithTimeToSave returns a context that ends early enough before the limit on CPU time for
// a checkpoint to be saved.
func WithTimeToSave(ctx context.Context) context.Context { return beforeCPULimit(ctx, timeToSave) }

// before returns the CPU time at which to stop. The margin takes at most a third of the
// limit, so that most of a short limit is left for the search.
func (m cpuMargin) before(limit time.Duration, cores int) time.Duration {
	const longestShare = 30 * time.Second
	margin := m.perCore*time.Duration(cores) + min(time.Duration(m.share*float64(limit)), longestShare)
	return limit - min(margin, limit/3)
}
