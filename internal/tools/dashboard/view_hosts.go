package dashboard

import "github.com/magpie-sat/magpie"

// hostsView lists the workers that are present, and the last to go. A long run on a shared pool
// sees any number come and go, and the others stay in the sums alone.
type hostsView struct {
	Workers []workerView `json:"workers"`
	Hosts   []hostView   `json:"hosts"`
	// Departed sums up the hosts that have no worker left, and DepartedHosts counts them.
	Departed      hostView `json:"departed"`
	DepartedHosts int      `json:"departedHosts"`
}

// hostView joins all groups of workers that a host has lent.
type hostView struct {
	Name    string `json:"name"`
	Present int    `json:"present"`
	Gone    int    `json:"gone"`
	tally
}

type workerView struct {
	ID        int           `json:"id"`
	Host      string        `json:"host"`
	Engine    magpie.Engine `json:"engine"`
	State     workerState   `json:"state"`
	Phase     string        `json:"phase"`
	Cubes     int           `json:"cubes"`
	Conflicts int64         `json:"conflicts"`
	tally
}

// tally has the figures that add up over workers.
type tally struct {
	Rate     float64 `json:"rate"`
	Steals   int64   `json:"steals"`
	Exported int64   `json:"exported"`
	Imported int64   `json:"imported"`
	Failures int64   `json:"failures"`
}

func (t *tally) add(other tally) {
	t.Rate += other.Rate
	t.Steals += other.Steals
	t.Exported += other.Exported
	t.Imported += other.Imported
	t.Failures += other.Failures
}

type workerState string

const (
	working workerState = "working"
	idle    workerState = "idle"
	gone    workerState = "gone"
)

func stateOf(w magpie.WorkerStats) workerState {
	switch {
	case w.Gone:
		return gone
	case w.Idle:
		return idle
	default:
		return working
	}
}

func (b *Board) hostsView() (v hostsView) {
	v.Workers = []workerView{}
	for id, w := range b.latest.Workers {
		if b.departures.lists(id, w) {
			w.Idle = w.Idle || b.answer != ""
			v.Workers = append(v.Workers, workerView{id, w.Host, w.Engine, stateOf(w), w.Phase, w.Cubes, w.Conflicts, b.tallyOf(id)})
		}
	}
	for _, host := range b.allHosts() {
		if host.Present > 0 {
			v.Hosts = append(v.Hosts, *host)
			continue
		}
		v.DepartedHosts++
		v.Departed.Gone += host.Gone
		v.Departed.add(host.tally)
	}
	return v
}

// allHosts returns the hosts in the order in which they first came.
func (b *Board) allHosts() (hosts []*hostView) {
	byName := map[string]*hostView{}
	for id, w := range b.latest.Workers {
		host := byName[w.Host]
		if host == nil {
			host = &hostView{Name: w.Host}
			byName[w.Host], hosts = host, append(hosts, host)
		}
		if w.Gone {
			host.Gone++
		} else {
			host.Present++
		}
		host.add(b.tallyOf(id))
	}
	return hosts
}

func (b *Board) tallyOf(id int) tally {
	w := b.latest.Workers[id]
	t := tally{Steals: w.Steals, Exported: w.Exported, Imported: w.Imported, Failures: w.Failures}
	if !w.Gone {
		t.Rate = b.rateOf(id)
	}
	return t
}

func (b *Board) rateOf(id int) float64 {
	return b.rate(func(workers []magpie.WorkerStats) int64 {
		if id >= len(workers) {
			return 0
		}
		return workers[id].Conflicts
	})
}
