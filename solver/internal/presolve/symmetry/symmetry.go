// Package symmetry rules out assignments that are images of others.
//
// A symmetry is a permutation of the literals that maps the set of clauses to itself. The
// package picks a sequence of literals b₁, b₂, …, the base. If a symmetry that leaves the
// earlier ones in place takes bᵢ to w, it adds the clause w → bᵢ (Schreier–Sims cuts: Salvagnin).
// Among all models, the one that is greatest in the order b₁, b₂, … satisfies all those clauses,
// so a model remains.
//
// Symmetries are guessed by colour refinement (McKay; Darga, Sakallah and Markov), and
// each is checked against the clauses before it counts.
package symmetry

import (
	"slices"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/engine"
)

const (
	maxBase = 200
	// A cell is the literals of one colour. It is given up after so many searches that found no symmetry.
	maxMisses = 3
)

// level is a colouring, and the literal that is fixed next.
type level struct {
	colours colouring
	base    cnf.Lit
	passes  int // that refinement then takes
}

// Cuts returns clauses of two literals, perhaps the same, that leave f a model if it has one. A proof needs the chain instead.
func Cuts(f *cnf.Formula, allowed engine.Ticks, spend func(engine.Ticks)) (cuts []cnf.Clause, chain *Chain) {
	g := newGraph(f, allowed, spend)
	levels := g.descend()
	chain = &Chain{graph: g, base: make([]cnf.Lit, len(levels)-1), generators: make([][]permutation, len(levels)-1)}
	orbits := make(forest, 2*f.Vars())
	for l := range orbits {
		orbits[l] = cnf.Lit(l)
	}
	for i := len(levels) - 2; i >= 0; i-- {
		colours, base, misses := levels[i].colours, levels[i].base, 0
		chain.base[i] = base
		for w := range cnf.Lit(len(colours)) {
			if w == base || colours[w] != colours[base] {
				continue
			}
			if orbits.find(w) != orbits.find(base) && misses < maxMisses && g.allowed > 0 {
				image := g.search(levels, i, w)
				if image == nil {
					misses++
				} else {
					chain.generators[i] = append(chain.generators[i], permutationOf(image))
				}
				for l, to := range image {
					orbits[orbits.find(cnf.Lit(l))] = orbits.find(to)
				}
			}
			if orbits.find(w) == orbits.find(base) {
				cuts = append(cuts, cnf.Clause{w.Not(), base})
			}
		}
	}
	return cuts, chain
}

type forest []cnf.Lit

func (f forest) find(l cnf.Lit) cnf.Lit {
	for f[l] != l {
		f[l] = f[f[l]]
		l = f[l]
	}
	return l
}

// descend fixes literals until no two look alike, or half of the ticks are gone. The last
// level has only its colours.
func (g *graph) descend() []level {
	first := make(colouring, len(g.uses))
	g.refine(first, 0)
	levels := []level{{colours: first}}
	for half := g.allowed / 2; len(levels) <= maxBase && g.allowed > half; {
		top := &levels[len(levels)-1]
		var found bool
		top.base, found = g.pick(levels)
		if !found {
			break
		}
		next := top.colours.fixing(top.base)
		top.passes = g.refine(next, 0)
		levels = append(levels, level{colours: next})
	}
	return levels
}

// pick takes a literal that is seldom true, so that its cuts come close to fixing it. It
// stays with one kind of literal, and there takes the one with most look-alikes.
func (g *graph) pick(levels []level) (best cnf.Lit, found bool) {
	colours, first := levels[len(levels)-1].colours, levels[0].colours
	sizes, most := g.sizes(colours), 0
	for l := range cnf.Lit(len(colours)) {
		score := sizes[colours[l]]
		if score < 2 || g.uses[l.Not()] < max(g.uses[l], 1) {
			continue
		}
		if len(levels) > 1 && first[l] == first[levels[len(levels)-2].base] {
			score += len(colours)
		}
		if score > most {
			best, most = l, score
		}
	}
	return best, most > 0
}

// search looks for a symmetry that takes a level's base to w, and fixes the earlier ones.
// It never backtracks.
func (g *graph) search(levels []level, from int, w cnf.Lit) []cnf.Lit {
	colours := levels[from].colours
	for i := from; i < len(levels)-1 && g.allowed > 0; i++ {
		colours = colours.fixing(w)
		g.refine(colours, levels[i].passes)
		next := levels[i+1]
		if colours.sum() != next.colours.sum() {
			return nil
		}
		image := g.match(next.colours, colours)
		fixed := func(earlier level) bool { return image[earlier.base] == earlier.base }
		if image != nil && !slices.ContainsFunc(levels[:from], func(l level) bool { return !fixed(l) }) && g.isSymmetry(image) {
			return image
		}
		// Leaving a literal where it is makes for a symmetry that is found sooner.
		w = next.base
		if colours[w] != next.colours[w] {
			place := slices.Index(colours, next.colours[w])
			if place < 0 {
				return nil
			}
			w = cnf.Lit(place)
		}
	}
	return nil
}
