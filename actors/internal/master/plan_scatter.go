package master

import (
	"cmp"
	"math"
	"slices"
	"time"

	"github.com/magpie-sat/magpie/actors/internal/actor"
	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/cnf/scatter"
	"github.com/magpie-sat/magpie/messages"
)

// joinWait is how long a run across hosts waits for nodes before it fixes the number of parts.
const joinWait = time.Second

// scatterPlan is the strategies of Hyvärinen, Junttila and Niemelä, in which each worker has one
// fixed part of the formula. The workers form groups. The first worker of a group is its scout,
// which scatters the whole formula into parts. So any one group that refutes all its parts has
// shown that there is no model.
type scatterPlan struct {
	planContext
	layout      layout
	groups      []*group // nil until the nodes have had time to join
	assignments map[*member]*assignment
	joinEnd     time.Duration // the end of that time; 0 until the first report
}

// group is the workers that share one scattering.
type group struct {
	workers []*member
	parts   int
	cubes   []cnf.Cube // one for each part; while it is nil, the workers search the whole formula
}

// assignment is a worker's place in the plan.
type assignment struct {
	group    *group
	part     int
	scouting bool
}

// layout is how the scattering strategies differ. For the number of all workers it returns the
// number of groups, and the most parts that a group may have. No group has more parts than workers.
type layout func(workers int) (groups, maxParts int)

// partitionLayout gives each worker a part of its own.
func partitionLayout(workers int) (groups, maxParts int) { return 1, workers }

// safeLayout has fewer parts, each with several workers, so that one unlucky search does not hold up the run.
func safeLayout(workers int) (groups, maxParts int) { return 1, squareRoot(workers) }

// repeatedLayout scatters several times, so that one unlucky scattering does not hold up the run.
func repeatedLayout(workers int) (groups, maxParts int) { return squareRoot(workers), workers }

func squareRoot(n int) int { return int(math.Sqrt(float64(n))) }

// newPortfolioPlan makes the strategy "portfolio": one group, whose only part is the whole formula.
func newPortfolioPlan(c planContext) plan {
	return &scatterPlan{planContext: c, assignments: map[*member]*assignment{}, groups: []*group{{parts: 1, cubes: []cnf.Cube{nil}}}}
}

func scatterBy(layout layout) planFactory {
	return func(c planContext) plan {
		p := &scatterPlan{planContext: c, layout: layout, assignments: map[*member]*assignment{}}
		switch open := c.tree.ledger.Open(nil, nil); {
		case len(open) > 1 || len(open) == 1 && len(open[0]) > 0:
			// The run resumes one that had refuted some cubes. Those that it left open are the parts.
			p.groups = []*group{{parts: len(open), cubes: open}}
		case c.config.Network == nil:
			p.formGroups()
		}
		return p
	}
}

// formGroups divides the workers that there are now. Workers with neighbouring numbers get the
// same part, since their engines differ the most.
func (p *scatterPlan) formGroups() {
	live := p.members.live
	count, maxParts := p.layout(len(live))
	for range count {
		p.groups = append(p.groups, &group{})
	}
	for i, w := range live {
		g := p.groups[i*count/len(live)]
		g.workers = append(g.workers, w)
	}
	for _, g := range p.groups {
		g.parts = min(len(g.workers), maxParts, scatter.MaxParts)
		if g.parts == 1 {
			g.cubes = []cnf.Cube{nil}
		}
		for place, w := range g.workers {
			p.assignments[w] = &assignment{group: g, part: place * g.parts / len(g.workers)}
		}
	}
}

// lose only counts the cubes. A restarted worker is idle, and so gets its part again anyway.
func (p *scatterPlan) lose(cubes []cnf.Cube) { p.tree.reissued += int64(len(cubes)) }

func (p *scatterPlan) advance(out actor.Outbox, w *member, report *messages.Report) {
	if w.retired {
		p.remove(w)
		return
	}
	if p.groups == nil {
		p.joinEnd = cmp.Or(p.joinEnd, out.Now()+joinWait)
		if out.Now() < p.joinEnd {
			// Until the groups are formed, every worker searches the whole formula.
			if w.idle() {
				p.orders.grant(w, messages.Grant{Cubes: []messages.Cube{{}}})
			}
			return
		}
		p.formGroups()
	}
	if p.assignments[w] == nil {
		p.addLatecomer(w)
	}
	g := p.assignments[w].group
	if s := report.Scattering; s != nil && g.cubes == nil && len(s.Conjunctions) == g.parts-1 {
		g.cubes = p.tree.scatter(actor.UnpackCubes(s.Conjunctions))
		for _, other := range g.workers {
			p.assign(other)
		}
		return
	}
	p.review(w)
}

// addLatecomer puts w into the group, and on the part, that has the fewest workers.
func (p *scatterPlan) addLatecomer(w *member) {
	g := slices.MinFunc(p.groups, func(a, b *group) int { return len(a.workers) - len(b.workers) })
	part, _ := p.leastStaffedPart(g)
	p.assignments[w], g.workers = &assignment{group: g, part: part}, append(g.workers, w)
}

// remove takes a retired worker out of its group, so that another takes over its part or its scouting.
func (p *scatterPlan) remove(w *member) {
	a := p.assignments[w]
	if a == nil {
		return
	}
	delete(p.assignments, w)
	a.group.workers = slices.DeleteFunc(a.group.workers, func(other *member) bool { return other == w })
	for _, other := range a.group.workers {
		p.review(other)
	}
}

// review gives w new work if it is idle, or if it has become the scout. A worker whose part is
// refuted moves only to a part that has no worker at all.
func (p *scatterPlan) review(w *member) {
	a := p.assignments[w]
	g := a.group
	if g.cubes == nil {
		if w.idle() || !a.scouting && g.workers[0] == w {
			p.assign(w)
		}
		return
	}
	if !w.idle() {
		return
	}
	if p.tree.ledger.Closed(g.cubes[a.part]) {
		part, staff := p.leastStaffedPart(g)
		if staff > 0 {
			return
		}
		a.part = part
	}
	p.assign(w)
}

// assign gives w what is open of its part. Until there are parts, a group's first worker scouts.
func (p *scatterPlan) assign(w *member) {
	if w.retired || w.reported == 0 {
		return
	}
	a := p.assignments[w]
	g := a.group
	grant := messages.Grant{Replace: true, Cubes: []messages.Cube{{}}}
	a.scouting = g.cubes == nil && g.workers[0] == w
	if a.scouting {
		grant.Parts = uint32(g.parts)
	} else if g.cubes != nil {
		open := p.tree.ledger.Open(g.cubes[a.part], nil)
		grant.Cubes, grant.Definitions = actor.PackCubes(open[:min(len(open), cubesPerGrant)]), actor.PackCubes(p.tree.definitions)
	}
	p.orders.grant(w, grant)
}

// leastStaffedPart returns the open part with the fewest workers, and how many it has.
func (p *scatterPlan) leastStaffedPart(g *group) (part, staff int) {
	counts := make([]int, g.parts)
	for _, w := range g.workers {
		counts[p.assignments[w].part]++
	}
	for i, cube := range g.cubes {
		if p.tree.ledger.Closed(cube) {
			counts[i] = math.MaxInt
		}
	}
	staff = slices.Min(counts)
	return slices.Index(counts, staff), staff
}
