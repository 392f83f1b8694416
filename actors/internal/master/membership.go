package master

import (
	"slices"

	"github.com/magpie-sat/magpie/actors/internal/actor"
	"github.com/magpie-sat/magpie/internal/runconfig"
	"github.com/magpie-sat/magpie/messages"
)

// mostDeparted is how many workers may have left before new ones take over their places in the figures.
// On a shared pool, workers come and go for as long as the run lasts.
const mostDeparted = 256

// membership knows the hosts of the run and their workers. A worker's number is never used
// again, so a host that was given up and comes back cannot be mistaken for its earlier self.
type membership struct {
	config   *runconfig.Config
	roster   messages.Roster
	next     messages.WorkerID
	all      []*member                     // in the order of the figures; every worker whose place no other has taken
	numbered map[messages.WorkerID]*member // the same
	departed []int                         // the places of those whose host is off the roster, the earliest first
	live     []*member                     // those that are not retired
	warned   bool                          // the log has said that there are no workers, and there have been none since
}

// byID returns nil for a number that no worker has, or has any more.
func (ms *membership) byID(id messages.WorkerID) *member { return ms.numbered[id] }

// addHost numbers a host's workers, and puts it on the roster.
func (ms *membership) addHost(host messages.Host) {
	host.First, ms.next = ms.next, ms.next+host.Workers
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
		ms.place(w)
		ms.numbered[id], ms.live = w, append(ms.live, w)
	}
	// Rosters that were sent share this slice, so it is never changed in place.
	ms.roster.Hosts = append(slices.Clip(ms.roster.Hosts), host)
}

// place lists a new worker, perhaps in place of one that has left the same host. It then carries on that one's counters.
func (ms *membership) place(w *member) {
	i := slices.IndexFunc(ms.departed, func(place int) bool {
		host := ms.all[place].host
		return host.Name == w.host.Name && host.Engine == w.host.Engine
	})
	if i < 0 || len(ms.departed) <= mostDeparted {
		ms.all = append(ms.all, w)
		return
	}
	place := ms.departed[i]
	w.earlier = ms.all[place].figures()
	delete(ms.numbered, ms.all[place].id())
	ms.all[place], ms.departed = w, slices.Delete(ms.departed, i, i+1)
}

// removeHost takes a host off the roster, and returns its workers, which now count as stopped.
func (ms *membership) removeHost(id messages.HostID) (gone []*member) {
	ms.roster.Hosts = slices.DeleteFunc(slices.Clone(ms.roster.Hosts), func(h messages.Host) bool { return h.ID == id })
	for place, w := range ms.all {
		if w.host.ID != id {
			continue
		}
		w.stopped, gone = true, append(gone, w)
		if !slices.Contains(ms.departed, place) {
			ms.departed = append(ms.departed, place)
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
		s := w.figures()
		s.Host, s.Engine, s.Gone, s.Resting = w.host.Name, w.engineName(), w.retired, w.resting()
		if !ms.config.Strategy.Undivided {
			s.Cubes = uint32(len(w.holding))
		}
		summaries[id] = s
	}
	return summaries
}
