package run

import (
	"slices"
	"time"

	"github.com/magpie-sat/magpie/internal/runconfig/setup"
	"github.com/magpie-sat/magpie/messages"
)

// provisionalWork is what the workers did while the formula was simplified. The user sees one
// run, in which each worker has its counters of both generations.
type provisionalWork struct {
	workers []messages.Summary
	elapsed time.Duration
}

// addTo returns the figures of the second generation with those of the first. Ticks and waits
// are left out, as they describe the search alone.
func (p provisionalWork) addTo(later []messages.Summary) []messages.Summary {
	all := slices.Clone(later)
	for i, earlier := range p.workers {
		if i >= len(all) || all[i].Host != earlier.Host {
			i = slices.IndexFunc(all, func(w messages.Summary) bool { return w.Host == earlier.Host })
		}
		if i >= 0 {
			sum := &all[i].Counters
			sum.Conflicts += earlier.Counters.Conflicts
			sum.Decisions += earlier.Counters.Decisions
			sum.Propagations += earlier.Counters.Propagations
		}
	}
	return all
}

// padded gives the provisional run's figures one entry for each worker that the user has asked of this host.
func (r *run) padded(workers []messages.Summary) (all []messages.Summary) {
	local := slices.IndexFunc(workers, func(w messages.Summary) bool { return w.Host != setup.LocalHost })
	if local < 0 {
		local = len(workers)
	}
	all = append(all, workers[:min(local, r.Workers)]...)
	for len(all) < r.Workers {
		all = append(all, messages.Summary{Host: setup.LocalHost, Engine: string(setup.CDCL), Resting: true})
	}
	all = append(all, workers[local:]...)
	for i := range all {
		all[i].From.Worker = messages.WorkerID(i)
	}
	return all
}

// endWhileProvisional returns the result of a call that has not come to a second generation.
func (r *run) endWhileProvisional(outcome *messages.Outcome) Result {
	r.provisional = provisionalWork{r.padded(outcome.Workers), outcome.Elapsed}
	outcome.Workers, outcome.Elapsed = slices.Clone(r.provisional.workers), 0
	for i := range outcome.Workers {
		counters := &outcome.Workers[i].Counters
		*counters = messages.Counters{Exported: counters.Exported, Imported: counters.Imported, BytesSent: counters.BytesSent}
	}
	return r.conclude(outcome)
}
