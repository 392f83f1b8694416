package actors

import (
	"cmp"
	"math"
	"slices"
	"time"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/cnf/scatter"
	"github.com/magpie-sat/magpie/messages"
)

// scatterPlan is the strategies of Hyvärinen, Junttila and Niemelä, in which each
// worker has one fixed part. They differ in the shape of their trees; "portfolio"
// is a tree of one part. Any one tree that closes shows that there is no model.
type scatterPlan struct {
	*master
	undetected
	trees     []*tree // none until the workers have mustered
	seats     map[*member]*seat
	musterEnd time.Duration // 0 until the first report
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

// forest returns the number of trees, and the parts of a tree of so many workers.
func forest(strategy Strategy, workers int) (trees int, parts func(workers int) int) {
	root := int(math.Sqrt(float64(workers)))
	each := func(workers int) int { return workers }
	switch strategy {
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
func sharesCube(config *Config) bool {
	return config.Strategy == Portfolio || config.Strategy == Safe || config.Strategy == Auto
}

func newScatterPlan(m *master) *scatterPlan {
	p := &scatterPlan{master: m, seats: map[*member]*seat{}}
	switch open := m.ledger.Open(nil, nil); {
	case m.config.Strategy == Portfolio:
		p.trees = []*tree{{parts: 1, cubes: []cnf.Cube{nil}}}
	case len(open) > 1 || len(open) == 1 && len(open[0]) > 0:
		// What an earlier run left open is the parts.
		p.trees = []*tree{{parts: len(open), cubes: open}}
	case m.config.Network == nil:
		p.plant()
	}
	return p
}

// plant shapes the trees for the workers that there are now. It seats neighbours
// together, since their engines differ the most.
func (p *scatterPlan) plant() {
	count, partsOf := forest(p.config.Strategy, len(p.live))
	for range count {
		p.trees = append(p.trees, &tree{})
	}
	for i, w := range p.live {
		t := p.trees[i*count/len(p.live)]
		t.workers = append(t.workers, w)
	}
	for _, t := range p.trees {
		if t.parts = min(partsOf(len(t.workers)), scatter.MaxParts); t.parts == 1 {
			t.cubes = []cnf.Cube{nil}
		}
		for place, w := range t.workers {
			p.seats[w] = &seat{tree: t, part: place * t.parts / len(t.workers)}
		}
	}
}

// lose only counts: a restarted worker is idle, and so gets its part again.
func (p *scatterPlan) lose(cubes []cnf.Cube) { p.outcome.Reissued += int64(len(cubes)) }

func (p *scatterPlan) advance(out outbox, w *member, report *messages.Report) {
	if w.retired {
		p.unseat(w)
		return
	}
	if p.trees == nil && !p.muster(out) {
		if w.idle() {
			p.give(w, messages.Grant{Cubes: []messages.Cube{{}}})
		}
		return
	}
	if p.seats[w] == nil {
		p.seatLatecomer(w)
	}
	t := p.seats[w].tree
	if s := report.Scattering; s != nil && t.cubes == nil && len(s.Conjunctions) == t.parts-1 {
		t.cubes = scatter.Cubes(cnf.FirstInvented+cnf.Var(len(p.definitions)), t.parts)
		p.define(unpack(s.Conjunctions))
		for _, other := range t.workers {
			p.assign(other)
		}
		return
	}
	p.review(w)
}

// muster plants the trees once the nodes have had time to come, and reports whether it has.
func (p *scatterPlan) muster(out outbox) bool {
	if p.musterEnd = cmp.Or(p.musterEnd, out.Now()+musterTime); out.Now() < p.musterEnd {
		return false
	}
	p.plant()
	return true
}

// seatLatecomer puts w where there are fewest workers.
func (p *scatterPlan) seatLatecomer(w *member) {
	t := slices.MinFunc(p.trees, func(a, b *tree) int { return len(a.workers) - len(b.workers) })
	part, _ := p.neediest(t)
	p.seats[w], t.workers = &seat{tree: t, part: part}, append(t.workers, w)
}

func (p *scatterPlan) unseat(w *member) {
	s := p.seats[w]
	if s == nil {
		return
	}
	delete(p.seats, w)
	s.tree.workers = slices.DeleteFunc(s.tree.workers, func(other *member) bool { return other == w })
	for _, other := range s.tree.workers {
		p.review(other)
	}
}

// review gives w something to do, if it should have something else.
func (p *scatterPlan) review(w *member) {
	s := p.seats[w]
	t := s.tree
	if t.cubes == nil {
		if w.idle() || !s.scouting && t.workers[0] == w {
			p.assign(w)
		}
		return
	}
	if !w.idle() {
		return
	}
	if p.ledger.Closed(t.cubes[s.part]) {
		part, staff := p.neediest(t)
		if staff > 0 {
			return
		}
		s.part = part
	}
	p.assign(w)
}

// assign gives w what is open of its part. Until there are parts, a tree's first worker scouts.
func (p *scatterPlan) assign(w *member) {
	if w.retired || w.reported == 0 {
		return
	}
	s := p.seats[w]
	t := s.tree
	grant := messages.Grant{Replace: true, Cubes: []messages.Cube{{}}}
	if s.scouting = t.cubes == nil && t.workers[0] == w; s.scouting {
		grant.Parts = uint32(t.parts)
	} else if t.cubes != nil {
		open := p.ledger.Open(t.cubes[s.part], nil)
		grant.Cubes, grant.Definitions = pack(open[:min(len(open), cubesPerGrant)]), pack(p.definitions)
	}
	p.give(w, grant)
}

// neediest returns the open part with the fewest workers, and how many it has.
func (p *scatterPlan) neediest(t *tree) (part, staff int) {
	counts := make([]int, t.parts)
	for _, w := range t.workers {
		counts[p.seats[w].part]++
	}
	for i, cube := range t.cubes {
		if p.ledger.Closed(cube) {
			counts[i] = math.MaxInt
		}
	}
	staff = slices.Min(counts)
	return slices.Index(counts, staff), staff
}
