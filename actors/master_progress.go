package actors

import (
	"math"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/ledger"
	"github.com/magpie-sat/magpie/messages"
)

// What the master tells the client about a run.

func (m *master) summaries() []messages.Summary {
	summaries := make([]messages.Summary, len(m.members))
	for id, w := range m.members {
		s := w.summary
		s.Host, s.Engine, s.Gone, s.Resting = w.host.Name, w.engine(), w.retired, w.resting()
		if m.config.Strategy != Portfolio {
			s.Cubes = uint32(len(w.holding))
		}
		summaries[id] = s
	}
	return summaries
}

func (m *master) outline() messages.Region {
	var held []cnf.Cube
	for _, w := range m.live {
		for _, cube := range w.holding {
			held = append(held, cube[:min(len(cube), outlineDepth)])
		}
	}
	return packRegion(m.ledger.Outline(held, outlineSplits, m.likelihood))
}

// likelihood takes the conjunctions of a scattering for independent.
func (m *master) likelihood(v cnf.Var) float64 {
	if v < cnf.FirstInvented {
		return 0.5
	}
	return math.Ldexp(1, -len(m.definitions[v-cnf.FirstInvented]))
}

func packRegion(r ledger.Region) messages.Region {
	packed := messages.Region{Share: r.Share, Refuted: r.Refuted, Held: r.Held}
	for _, half := range r.Halves {
		packed.Halves = append(packed.Halves, packRegion(half))
	}
	return packed
}
