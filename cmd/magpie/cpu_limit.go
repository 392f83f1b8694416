package main

import (
	"errors"
	"time"
)

// At its hard limit on CPU time the kernel kills a process without a warning, so a run
// stops a margin before that.

var errCPULimit = errors.New("the limit on CPU time")

// cpuMargin is the CPU time that stopping may take.
type cpuMargin struct {
	perCore time.Duration
	// share is of the limit. Long runs have large formulas, and hardly miss it.
	share float64
}

var (
	timeToStop = cpuMargin{perCore: 150 * time.Millisecond, share: 0.002}
	timeToSave = cpuMargin{perCore: time.Second, share: 0.01}
)

// before leaves most of a short limit to the search.
func (m cpuMargin) before(limit time.Duration, cores int) time.Duration {
	const longestShare = 30 * time.Second
	margin := m.perCore*time.Duration(cores) + min(time.Duration(m.share*float64(limit)), longestShare)
	return limit - min(margin, limit/3)
}
