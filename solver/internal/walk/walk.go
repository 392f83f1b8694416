// Package walk is a local search: probSAT, by Balint and Schöning. It picks a
// false clause, and flips one of its variables, the likelier the fewer clauses
// that breaks.
package walk

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/engine"
)

type clauseID uint32

// support describes the true literals of a clause.
type support struct {
	count uint32
	vars  cnf.Var // their XOR: the variable itself, when there is one
}

// Walker holds the clauses, and the state of a walk over them.
type Walker struct {
	random *rand.Rand
	spend  func(engine.Ticks)

	literals    []cnf.Lit
	clauseStart []uint32
	occurrences []clauseID
	listStart   []uint32 // by literal

	model    cnf.Model
	supports []support
	breaks   []uint32 // by variable: the clauses that it alone satisfies
	broken   []clauseID
	position []uint32 // of a clause in broken
	weights  [32]float64
	sums     []float64
}

// New returns a walker that reports its work to spend as it goes.
func New(vars int, random *rand.Rand, spend func(engine.Ticks)) *Walker {
	return &Walker{
		random:      random,
		spend:       spend,
		clauseStart: []uint32{0},
		listStart:   make([]uint32, 2*vars+1),
		breaks:      make([]uint32, vars),
	}
}

// Reserve makes room for so many clauses and literals at once, which leaves no garbage.
func (w *Walker) Reserve(clauses, literals int) {
	w.clauseStart, w.literals = slices.Grow(w.clauseStart, clauses), slices.Grow(w.literals, literals)
}

// Add takes a clause that is not empty and has no variable twice.
func (w *Walker) Add(c cnf.Clause) {
	w.literals = append(w.literals, c...)
	w.clauseStart = append(w.clauseStart, uint32(len(w.literals)))
	for _, l := range c {
		w.listStart[l]++
	}
	w.spend(1)
}

// Improve walks from m, leaves in it the best assignment that it met, and returns
// how many clauses that leaves false.
func (w *Walker) Improve(m cnf.Model, allowed engine.Ticks) int {
	w.start(m)
	w.weighExponentially(breakBase(w.meanSize()))
	fewest := len(w.broken)
	// The variables that may differ from the best assignment.
	changed, isChanged := []cnf.Var(nil), make([]bool, len(m))
	for allowed > 0 && fewest > 0 {
		l := w.pick()
		work := w.flip(l)
		allowed -= work
		w.spend(work)
		if v := l.Var(); !isChanged[v] {
			changed, isChanged[v] = append(changed, v), true
		}
		if len(w.broken) < fewest {
			for _, v := range changed {
				m[v], isChanged[v] = w.model[v], false
			}
			fewest, changed = len(w.broken), changed[:0]
		}
	}
	return fewest
}

func (w *Walker) clause(id clauseID) cnf.Clause {
	return w.literals[w.clauseStart[id]:w.clauseStart[id+1]]
}

func (w *Walker) list(l cnf.Lit) []clauseID {
	return w.occurrences[w.listStart[l]:w.listStart[l+1]]
}

// start lists the clauses the first time, and sets the walk to m.
func (w *Walker) start(m cnf.Model) {
	clauses := clauseID(len(w.clauseStart) - 1)
	if w.supports == nil {
		w.occurrences = make([]clauseID, len(w.literals))
		w.supports, w.position = make([]support, clauses), make([]uint32, clauses)
		for l := 1; l < len(w.listStart); l++ {
			w.listStart[l] += w.listStart[l-1]
		}
		for id := range clauses {
			for _, l := range w.clause(id) {
				w.listStart[l]--
				w.occurrences[w.listStart[l]] = id
			}
			w.spend(1)
		}
	}
	w.model, w.broken = append(w.model[:0], m...), w.broken[:0]
	clear(w.breaks)
	for id := range clauses {
		var s support
		for _, l := range w.clause(id) {
			if m.Holds(l) {
				s.count++
				s.vars ^= l.Var()
			}
		}
		w.supports[id] = s
		switch s.count {
		case 0:
			w.markBroken(id)
		case 1:
			w.breaks[s.vars]++
		}
		w.spend(1)
	}
}

func (w *Walker) meanSize() float64 {
	return float64(len(w.literals)) / float64(max(len(w.clauseStart)-1, 1))
}

func (w *Walker) weighExponentially(base float64) {
	for breaks := range w.weights {
		w.weights[breaks] = math.Pow(base, -float64(breaks))
	}
}

// breakBase is a curve through the bases that Balint and Schöning found best for
// random formulas: 2.5 for clauses of three literals, 3.7 for five, and 5.4 for seven.
func breakBase(meanSize float64) float64 {
	return min(max(2.5+(meanSize-3)*(0.6+max(meanSize-5, 0)/16), 2), 7)
}

func (w *Walker) pick() cnf.Lit {
	dice := w.random.Uint64()
	c := w.clause(w.broken[dice>>32*uint64(len(w.broken))>>32])
	sum := 0.0
	w.sums = w.sums[:0]
	for _, l := range c {
		sum += w.weights[min(w.breaks[l.Var()], uint32(len(w.weights)-1))]
		w.sums = append(w.sums, sum)
	}
	threshold := float64(uint32(dice)) / (1 << 32) * sum
	for i, sum := range w.sums {
		if threshold < sum {
			return c[i]
		}
	}
	return c[len(c)-1]
}

// flip makes l true, and returns the work that it took.
func (w *Walker) flip(l cnf.Lit) engine.Ticks {
	v, gained, lost := l.Var(), w.list(l), w.list(l.Not())
	w.model.Set(l)
	for _, id := range gained {
		s := &w.supports[id]
		switch s.count {
		case 0:
			last := w.broken[len(w.broken)-1]
			w.broken[w.position[id]], w.position[last] = last, w.position[id]
			w.broken = w.broken[:len(w.broken)-1]
			w.breaks[v]++
		case 1:
			w.breaks[s.vars]--
		}
		s.count++
		s.vars ^= v
	}
	for _, id := range lost {
		s := &w.supports[id]
		s.count--
		s.vars ^= v
		switch s.count {
		case 0:
			w.markBroken(id)
			w.breaks[v]--
		case 1:
			w.breaks[s.vars]++
		}
	}
	return engine.Ticks(3 + (len(gained)+len(lost)+len(w.sums))/2)
}

func (w *Walker) markBroken(id clauseID) {
	w.position[id] = uint32(len(w.broken))
	w.broken = append(w.broken, id)
}
