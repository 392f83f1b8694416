package runconfig

import (
	"math"

	"github.com/magpie-sat/magpie/internal/engine"
)

// NoQuota is the quota of a worker that may have any number of conflicts.
const NoQuota = math.MaxInt64

// A conflict on a large input can take very long, so a trial also ends after so many ticks.
const (
	trialFloor     = 500_000
	trialPerClause = 30
	longestTrial   = 40_000_000
)

// QuotaLeft returns how many more conflicts a worker may have. In a provisional run, a quota
// asks the worker to lend its core to the simplifier once it has had its trial.
func (c *Config) QuotaLeft(quota, conflicts int64, ticks engine.Ticks) int64 {
	if c.Provisional && quota != NoQuota && ticks >= min(trialFloor+trialPerClause*engine.Ticks(c.Formula.Len()), longestTrial) {
		return 0
	}
	return quota - conflicts
}
