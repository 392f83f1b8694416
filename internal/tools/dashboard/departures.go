package dashboard

import (
	"slices"

	"github.com/magpie-sat/magpie"
)

// mostDepartures bounds the series of workers that are gone. On a shared pool there is no end to those.
const mostDepartures = 64

// departures are the numbers of the workers that were the last to go. They keep their series in
// /metrics, so that a scrape gets their final counts.
type departures []int

func (d *departures) note(before, after []magpie.WorkerStats) {
	for id, w := range after {
		if w.Gone && (id >= len(before) || !before[id].Gone) {
			*d = append(*d, id)
		}
	}
	*d = slices.Delete(*d, 0, max(len(*d)-mostDepartures, 0))
}
