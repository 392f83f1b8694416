package runconfig

import (
	"math"

	"github.com/magpie-sat/magpie/internal/engine"
)

// NoQuota is the quota of a worker that may have any number of conflicts.
const NoQuota = math.MaxInt64

// longestTrial keeps the simplifier of a huge formula from waiting long for its cores.
const longestTrial = 40_000_000

// QuotaLeft returns how many more conflicts a worker may have. In a provisional run, a quota
// asks the worker to lend its core to the simplifier once it has had its trial.
func (c *Config) QuotaLeft(quota, conflicts int64, ticks engine.Ticks) int64 {
	if c.Provisional && quota != NoQuota && ticks >= min(engine.TrialTicks(c.Formula.Len()), longestTrial) {
		return 0
	}
	return quota - conflicts
}
