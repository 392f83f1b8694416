package dashboard

import (
	"slices"

	"github.com/magpie-sat/magpie"
)

// mostDepartures bounds the series of workers that are gone. On a shared pool there is no end to those.
const mostDepartures = 64

// departures are the numbers of the workers that were the last to go. They stay in /metrics and
// /events, so that a reader gets their final counts.
type departures []int

func (d *departures) note(before, after []magpie.WorkerStats) {
	for id, w := range after {
		if w.Gone && (id >= len(before) || !before[id].Gone) {
			*d = append(*d, id)
		}
	}
	*d = slices.Delete(*d, 0, max(len(*d)-mostDepartures, 0))
}

// lists reports whether a worker has an entry of its own, beside its part in the sums.
func (d departures) lists(id int, w magpie.WorkerStats) bool {
	return !w.Gone || slices.Contains(d, id)
}
