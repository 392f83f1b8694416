package master

import (
	"slices"

	"github.com/magpie-sat/magpie/actors/internal/actor"
	"github.com/magpie-sat/magpie/internal/runconfig"
	"github.com/magpie-sat/magpie/messages"
)

// membership knows the hosts of the run and their workers. A worker's number is never used
// again, so a host that was given up and comes back cannot be mistaken for its earlier self.
type membership struct {
	config *runconfig.Config
	roster messages.Roster
	all    []*member // every worker that there ever was, by its number
	live   []*member // those that are not retired
	warned bool      // the log has said that there are no workers, and there have been none since
}

// byID returns nil for a number that no worker has.
func (ms *membership) byID(id messages.WorkerID) *member {
	if uint64(id) >= uint64(len(ms.all)) {
		return nil
	}
	return ms.all[id]
}

// addHost numbers a host's workers, and puts it on the roster.
func (ms *membership) addHost(host messages.Host) {
	host.First = messages.WorkerID(len(ms.all))
	stream := &proofStream{}
	for _, id := range actor.WorkersOf(host) {
		if ms.config.Lockstep {
			stream = &proofStream{}
		}
		w := &member{host: &host, proof: stream, summary: messages.Summary{From: messages.Origin{Worker: id}}}
		stream.workers = append(stream.workers, w)
		if ms.config.Conflicts == 0 {
			w.quota = runconfig.NoQuota
		}
		ms.all, ms.live = append(ms.all, w), append(ms.live, w)
	}
	// Rosters that were sent share this slice, so it is never changed in place.
	ms.roster.Hosts = append(slices.Clip(ms.roster.Hosts), host)
}

// removeHost takes a host off the roster, and returns its workers, which now count as stopped.
func (ms *membership) removeHost(id messages.HostID) (gone []*member) {
	ms.roster.Hosts = slices.DeleteFunc(slices.Clone(ms.roster.Hosts), func(h messages.Host) bool { return h.ID == id })
	for _, w := range ms.all {
		if w.host.ID == id {
			w.stopped, gone = true, append(gone, w)
		}
	}
	return gone
}

func (ms *membership) retire(w *member) {
	w.retired = true
	ms.live = slices.DeleteFunc(slices.Clone(ms.live), func(other *member) bool { return other == w })
}

// publishRoster gives the client the list of hosts, to pass on to the nodes.
func (ms *membership) publishRoster(out actor.Outbox) {
	if ms.config.Network != nil {
		ms.roster.Serial++
		roster := ms.roster
		out.Send(actor.Client, &roster)
	}
}

func (ms *membership) warnIfEmpty() {
	empty := len(ms.live) == 0
	if empty && !ms.warned {
		ms.config.Log.Warn("there are no workers; waiting for a node")
	}
	ms.warned = empty
}

// summaries returns the figures of every worker, for the client.
func (ms *membership) summaries() []messages.Summary {
	summaries := make([]messages.Summary, len(ms.all))
	for id, w := range ms.all {
		s := w.summary
		s.Host, s.Engine, s.Gone, s.Resting = w.host.Name, w.engineName(), w.retired, w.resting()
		if !ms.config.Strategy.Undivided {
			s.Cubes = uint32(len(w.holding))
		}
		summaries[id] = s
	}
	return summaries
}
