package shares

import (
	"cmp"
	"hash/fnv"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/magpie-sat/magpie/cluster/internal/membership"
	"github.com/magpie-sat/magpie/internal/host/memory"
	"github.com/magpie-sat/magpie/internal/runconfig"
	"github.com/magpie-sat/magpie/internal/runconfig/setup"
	"github.com/magpie-sat/magpie/messages"
)

// Placement is a run's workers on each node, by the node's address.
type Placement map[string]int

// Workers adds them up.
func (p Placement) Workers() (total int) {
	for _, workers := range p {
		total += workers
	}
	return total
}

// Place returns a Placement for each claim. The claims must be in the same order on every master.
//
// Each run likes the nodes in a random order of its own, by weighted rendezvous hashing (Thaler and
// Ravishankar), so few nodes change hands when a run or a node comes or goes. Whole nodes go first.
func Place(nodes []membership.Lender, claims []messages.Claim) []Placement {
	p := newPlacer(nodes, claims)
	due := slices.Clone(p.open)
	pairs := p.rankPairs()
	p.fill(pairs)
	for run := range claims {
		if due[run] > 0 && len(p.placed[run]) == 0 {
			// Others have taken its memory. To give each a worker first splits more nodes, so that is not the rule.
			p = newPlacer(nodes, claims)
			p.giveEachOne(pairs)
			p.fill(pairs)
			break
		}
	}
	return p.placed
}

func (p *placer) fill(pairs []pair) {
	// A run that only some nodes can serve chooses before the others, who might leave it none.
	for _, choosy := range []bool{true, false} {
		for _, whole := range []bool{true, false} {
			p.give(pairs, whole, func(run int) bool { return p.choosy[run] == choosy })
		}
	}
	// What a run had no room for goes to the others.
	for run := range p.claims {
		p.open[run] = Most(&p.claims[run]) - p.placed[run].Workers()
	}
	p.give(pairs, false, func(int) bool { return true })
}

// giveEachOne goes by priority, and then by age.
func (p *placer) giveEachOne(pairs []pair) {
	pairs = slices.Clone(pairs)
	slices.SortStableFunc(pairs, func(a, b pair) int { return byPrecedence(&p.claims[a.run], &p.claims[b.run]) })
	for _, pair := range pairs {
		run, v := int(pair.run), &p.nodes[pair.node]
		if len(p.placed[run]) == 0 && p.open[run] > 0 && v.roomFor(&p.claims[run], 0) > 0 {
			p.add(run, v, 1)
		}
	}
}

// Key is how a Claim names a node.
func Key(address string) uint64 {
	hash := fnv.New64a()
	hash.Write([]byte(address))
	return hash.Sum64()
}

// Fits reports whether a run may fit on an empty node. The estimate is rough, so it may try unless that is far off.
func Fits(f messages.Footprint, c messages.Capacity) bool {
	return c.Memory == 0 || f.Formula+f.First/3 <= c.Memory
}

type placer struct {
	nodes   []vacancy
	workers int
	claims  []messages.Claim // with no more as their Most than the nodes could take
	choosy  []bool
	open    []int // what each run has yet to get
	placed  []Placement
}

// vacancy is what is left of a node.
type vacancy struct {
	membership.Lender
	key  uint64
	free int
	used int64 // bytes
}

type pair struct {
	run, node int32
	distance  float64
}

func newPlacer(nodes []membership.Lender, claims []messages.Claim) *placer {
	p := &placer{claims: slices.Clone(claims)}
	for _, n := range nodes {
		n.Workers = min(n.Workers, setup.MaxWorkers)
		p.nodes = append(p.nodes, vacancy{Lender: n, key: Key(n.Address), free: int(n.Workers)})
		p.workers += int(n.Workers)
	}
	for run := range p.claims {
		c, room := &p.claims[run], 0
		for node := range p.nodes {
			room += p.nodes[node].roomFor(c, 0)
		}
		c.Most = uint32(min(Most(c), room))
		p.choosy, p.placed = append(p.choosy, room < p.workers), append(p.placed, Placement{})
	}
	p.open = Apportion(p.workers, p.claims)
	return p
}

// roomFor returns how many more workers the node has for a run that has so many there.
func (v *vacancy) roomFor(c *messages.Claim, has int) int {
	if _, declined := slices.BinarySearch(c.Declined, v.key); declined || !Fits(c.Footprint, v.Capacity) {
		return 0
	}
	if v.Memory == 0 {
		return v.free
	}
	others := v.used - bytesOf(c.Footprint, has)
	fit := runconfig.WorkersBeside(c.Footprint, memory.Usage{Used: memory.Size(others + c.Footprint.Formula), Limit: memory.Size(v.Memory)})
	if others == 0 {
		fit = max(fit, 1)
	}
	return max(min(v.free, fit-has), 0)
}

func bytesOf(f messages.Footprint, workers int) int64 {
	if workers == 0 {
		return 0
	}
	return f.Formula + f.First + int64(workers-1)*f.Further
}

func (p *placer) rankPairs() (pairs []pair) {
	for run := range p.claims {
		if p.claims[run].Most == 0 {
			continue
		}
		for node := range p.nodes {
			distance := -math.Log(uniform(uint64(p.claims[run].Master)^p.nodes[node].key)) / (float64(p.open[run]) + 0.5)
			pairs = append(pairs, pair{int32(run), int32(node), distance})
		}
	}
	slices.SortFunc(pairs, func(a, b pair) int { return cmp.Compare(a.distance, b.distance) })
	return pairs
}

// uniform turns a seed into a number between 0 and 1.
func uniform(seed uint64) float64 {
	return (float64(rand.NewPCG(seed, seed).Uint64()>>12) + 0.5) / (1 << 52)
}

// give goes through the pairs of the chosen runs, the closest first.
func (p *placer) give(pairs []pair, whole bool, chosen func(run int) bool) {
	for _, pair := range pairs {
		run, v := int(pair.run), &p.nodes[pair.node]
		if v.free == 0 || p.open[run] == 0 || !chosen(run) {
			continue
		}
		c, has := &p.claims[run], p.placed[run][v.Address]
		room := v.roomFor(c, has)
		if room > 0 && (!whole || v.free+has == int(v.Workers) && p.open[run] >= room) {
			p.add(run, v, min(room, p.open[run]))
		}
	}
}

func (p *placer) add(run int, v *vacancy, workers int) {
	footprint, has := p.claims[run].Footprint, p.placed[run][v.Address]
	p.placed[run][v.Address] += workers
	p.open[run] -= workers
	v.free -= workers
	v.used += bytesOf(footprint, has+workers) - bytesOf(footprint, has)
}
