package host

import (
	"slices"

	"github.com/magpie-sat/magpie/messages"
)

// RosterFanOut is to how many others a host passes a roster on.
const RosterFanOut = 8

// PassOn sends a roster to this host's children in a tree over the roster's own order. If the master sent
// it to every node, its traffic would grow with the square of their number.
func (h *Host) PassOn(run messages.RunID, roster *messages.Roster) {
	sent := []string{h.address}
	for place, own := range roster.Hosts {
		if own.Address != h.address {
			continue
		}
		for i := RosterFanOut*place + 1; i <= RosterFanOut*(place+1) && i < len(roster.Hosts); i++ {
			if child := roster.Hosts[i].Address; !slices.Contains(sent, child) {
				sent = append(sent, child)
				h.Send(child, run, roster)
			}
		}
	}
}
