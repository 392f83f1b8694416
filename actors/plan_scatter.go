package actors

import (
	"math"
	"slices"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/scatter"
	"github.com/magpie-sat/magpie/messages"
)

// scatterPlan is the strategies of Hyvärinen, Junttila and Niemelä, in which each
// worker has one fixed part. They differ in the shape of their trees; "portfolio"
// is a tree of one part. Any one tree that closes shows that there is no model.
type scatterPlan struct {
	*master
	definitions []cnf.Cube
	seats       []seat // by worker
}

type tree struct {
	workers []*member
	parts   int
	cubes   []cnf.Cube // nil until it is scattered; meanwhile its workers search the whole formula
}

type seat struct {
	tree     *tree
	part     int
	scouting bool
}

// shape returns the number of trees, and the parts of a tree of so many workers.
func shape(config *Config) (trees int, parts func(workers int) int) {
	root := int(math.Sqrt(float64(config.Workers)))
	each := func(workers int) int { return workers }
	switch config.Strategy {
	case Portfolio:
		return 1, func(int) int { return 1 }
	case Safe:
		return 1, func(int) int { return root }
	case Repeated:
		return root, each
	default:
		return 1, each
	}
}

// sharesCube reports whether several workers search the same cube.
func sharesCube(config *Config) bool { return config.Strategy == Portfolio || config.Strategy == Safe }

// newScatterPlan seats neighbours together, since their engines differ the most.
func newScatterPlan(m *master) *scatterPlan {
	p := &scatterPlan{master: m}
	count, partsOf := shape(m.config)
	trees := make([]tree, count)
	for id := range m.members {
		t := &trees[id*count/len(m.members)]
		t.workers = append(t.workers, &m.members[id])
	}
	for i := range trees {
		t := &trees[i]
		if t.parts = partsOf(len(t.workers)); t.parts == 1 {
			t.cubes = []cnf.Cube{nil}
		}
		for place := range t.workers {
			p.seats = append(p.seats, seat{tree: t, part: place * t.parts / len(t.workers)})
		}
	}
	return p
}

// lose only counts: a restarted worker is idle, and so gets its part again.
func (p *scatterPlan) lose(cubes []cnf.Cube) { p.outcome.Reissued += int64(len(cubes)) }

func (p *scatterPlan) advance(_ outbox, w *member, report *messages.Report) {
	t := p.seats[w.id()].tree
	if s := report.Scattering; s != nil && t.cubes == nil && len(s.Conjunctions) == t.parts-1 {
		t.cubes = scatter.Cubes(cnf.FirstInvented+cnf.Var(len(p.definitions)), t.parts)
		p.definitions = append(p.definitions, unpack(s.Conjunctions)...)
		for _, other := range t.workers {
			p.seat(other)
		}
		return
	}
	if !w.retired {
		p.review(w)
		return
	}
	for _, other := range t.workers {
		p.review(other)
	}
}

// review gives w something to do, if it should have something else.
func (p *scatterPlan) review(w *member) {
	s := &p.seats[w.id()]
	t := s.tree
	if t.cubes == nil {
		if w.idle() || !s.scouting && t.scout() == w {
			p.seat(w)
		}
		return
	}
	if !w.idle() {
		return
	}
	if p.ledger.Closed(t.cubes[s.part]) {
		orphan := p.orphan(t)
		if orphan < 0 {
			return
		}
		s.part = orphan
	}
	p.seat(w)
}

func (p *scatterPlan) seat(w *member) {
	if w.retired || w.reported == 0 {
		return
	}
	s := &p.seats[w.id()]
	grant := messages.Grant{Replace: true, Cubes: []messages.Cube{{}}}
	s.scouting = s.tree.cubes == nil && s.tree.scout() == w
	if s.scouting {
		grant.Parts = uint32(s.tree.parts)
	} else if s.tree.cubes != nil {
		grant.Cubes[0].Literals, grant.Definitions = s.tree.cubes[s.part], pack(p.definitions)
	}
	p.give(w, grant)
}

func (t *tree) scout() *member {
	if i := slices.IndexFunc(t.workers, func(w *member) bool { return !w.retired }); i >= 0 {
		return t.workers[i]
	}
	return nil
}

// orphan returns an open part whose workers are all retired, or -1.
func (p *scatterPlan) orphan(t *tree) int {
	staffed := make([]bool, t.parts)
	for _, w := range t.workers {
		if !w.retired {
			staffed[p.seats[w.id()].part] = true
		}
	}
	for part, cube := range t.cubes {
		if !staffed[part] && !p.ledger.Closed(cube) {
			return part
		}
	}
	return -1
}
