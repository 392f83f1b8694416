package symmetry

import (
	"slices"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/engine"
)

const literalsPerTick = 4

// colouring has a hash of the surroundings of each literal, its colour. A symmetry maps each
// literal to one of the same colour.
type colouring []uint64

func mix(x uint64) uint64 {
	x = (x + 1) * 0x9e3779b97f4a7c15
	return (x ^ x>>32) * 0xbf58476d1ce4e5b9
}

func (c colouring) fixing(l cnf.Lit) colouring {
	fixed := slices.Clone(c)
	fixed[l] = mix(^c[l])
	return fixed
}

func (c colouring) sum() (sum uint64) {
	for _, colour := range c {
		sum += colour
	}
	return sum
}

// graph holds each clause once, sorted.
type graph struct {
	clauses  []cnf.Clause
	places   map[uint64]int // by the hash of a clause
	uses     []int          // by literal
	literals int
	sums     []uint64
	counts   map[uint64]int

	allowed engine.Ticks
	report  func(engine.Ticks)
}

func hashOf(c cnf.Clause) (hash uint64) {
	for _, l := range c {
		hash = mix(hash ^ uint64(l))
	}
	return hash
}

func newGraph(f *cnf.Formula, allowed engine.Ticks, spend func(engine.Ticks)) *graph {
	g := &graph{
		clauses: make([]cnf.Clause, 0, f.Len()),
		places:  make(map[uint64]int, f.Len()), uses: make([]int, 2*f.Vars()), sums: make([]uint64, 2*f.Vars()),
		counts: map[uint64]int{}, allowed: allowed, report: spend,
	}
	block := make(cnf.Clause, 0, f.Literals())
	for given := range f.Clauses() {
		block = append(block[len(block):], given...)
		slices.Sort(block)
		c := slices.Compact(block)
		g.spend(4)
		if g.has(c) {
			continue
		}
		g.places[hashOf(c)], g.clauses, g.literals = len(g.clauses), append(g.clauses, c), g.literals+len(c)
		for _, l := range c {
			g.uses[l]++
		}
	}
	return g
}

func (g *graph) spend(work int) {
	g.allowed -= engine.Ticks(work)
	g.report(engine.Ticks(work))
}

// has may miss a clause whose hash another shares.
func (g *graph) has(c cnf.Clause) bool {
	place, ok := g.places[hashOf(c)]
	return ok && slices.Equal(g.clauses[place], c)
}

// sizes counts the literals of each colour. The result is valid until the next call.
func (g *graph) sizes(c colouring) map[uint64]int {
	clear(g.counts)
	for _, colour := range c {
		g.counts[colour]++
	}
	g.spend(2 * len(c))
	return g.counts
}

// refine mixes each literal's surroundings into its colour, so many times or, for 0,
// until that tells no more apart. It returns how often.
func (g *graph) refine(c colouring, passes int) int {
	for pass, cells := 1, 0; ; pass++ {
		clear(g.sums)
		for _, clause := range g.clauses {
			var sum uint64
			for _, l := range clause {
				sum += c[l]
			}
			sum = mix(sum + uint64(len(clause)))
			for _, l := range clause {
				g.sums[l] += sum
			}
		}
		for l := 0; l < len(c); l += 2 {
			pos, neg := mix(c[l]^g.sums[l]), mix(c[l+1]^g.sums[l+1])
			c[l], c[l+1] = mix(pos+neg>>1)>>1^pos, mix(neg+pos>>1)>>1^neg
		}
		g.spend((g.literals + len(c)) / literalsPerTick)
		if passes == 0 {
			before := cells
			cells = len(g.sizes(c))
			if cells == before || cells == len(c) || g.allowed < 0 {
				return pass
			}
		} else if pass == passes {
			return pass
		}
	}
}

// match leaves the literals alone that have the same colour in both, and takes each
// other one to that of its colour. It returns nil if that leaves a choice.
func (g *graph) match(from, to colouring) []cnf.Lit {
	moved := map[uint64]cnf.Lit{}
	for l, colour := range to {
		if colour != from[l] {
			if _, twice := moved[colour]; twice {
				return nil
			}
			moved[colour] = cnf.Lit(l)
		}
	}
	image := make([]cnf.Lit, len(from))
	for l, colour := range from {
		image[l] = cnf.Lit(l)
		if colour != to[l] {
			var ok bool
			image[l], ok = moved[colour]
			if !ok {
				return nil
			}
			delete(moved, colour)
		}
	}
	return image
}

// isSymmetry reports whether a permutation of the literals maps each clause to a clause.
func (g *graph) isSymmetry(image []cnf.Lit) bool {
	for l, to := range image {
		if image[l^1] != to.Not() {
			return false
		}
	}
	g.spend(g.literals / literalsPerTick)
	var mapped cnf.Clause
	for _, c := range g.clauses {
		mapped = mapped[:0]
		for _, l := range c {
			mapped = append(mapped, image[l])
		}
		if !slices.Equal(mapped, c) {
			slices.Sort(mapped)
			g.spend(4)
			if !g.has(mapped) {
				return false
			}
		}
	}
	return true
}
