package walk

import (
	"math"

	"github.com/magpie-sat/magpie/internal/cnf"
)

const (
	batchFlips = 1000
	// A try on a structured formula is so many batches, times its number.
	tryBatches = 100
	// For random 3-SAT, Balint and Schöning found this polynomial best.
	polynomialOffset, polynomialPower = 0.9, 2.06
)

// No base suits all structured formulas, so the tries choose among these.
var bases = [...]float64{2.5, 4, 7, 20, 200}

// baseChooser goes round the bases at first, and then gives two tries in three to the one whose tries have come nearest to a model.
// Of equals it takes the greediest, which is there most often.
type baseChooser struct {
	tries, left [len(bases)]int // the latter is the sum of each try's fewest false clauses
	turn        int
}

func (c *baseChooser) next(try int) (which int) {
	if try < len(bases) || try%3 == 0 {
		c.turn++
		return (c.turn - 1) % len(bases)
	}
	for i := range bases {
		if c.left[i]*c.tries[which] <= c.left[which]*c.tries[i] {
			which = i
		}
	}
	return which
}

func (c *baseChooser) observe(which, fewest int) {
	c.tries[which]++
	c.left[which] += fewest
}

// Solve walks from m until that is a model, which may be never. After each batch of flips it
// reports the fewest false clauses so far. A random formula gets one endless try.
func (w *Walker) Solve(m cnf.Model, random bool, report func(fewest int)) {
	var chooser baseChooser
	fewest := math.MaxInt
	for try := 0; ; try++ {
		w.start(m)
		which, ofTry := chooser.next(try), math.MaxInt
		w.weighFor(bases[which], random)
		for batch := 0; random || batch < tryBatches*(1+try/len(bases)); batch++ {
			for range batchFlips {
				ofTry = min(ofTry, len(w.broken))
				if ofTry == 0 {
					copy(m, w.model)
					return
				}
				w.spend(w.flip(w.pick()))
			}
			fewest = min(fewest, ofTry)
			report(fewest)
		}
		chooser.observe(which, ofTry)
		for v := range m {
			m[v] = w.random.Uint32()&1 == 0
		}
	}
}

func (w *Walker) weighFor(base float64, random bool) {
	switch size := w.meanSize(); {
	case !random:
		w.weighExponentially(base)
	case size > 3.5:
		w.weighExponentially(breakBase(size))
	default:
		for breaks := range w.weights {
			w.weights[breaks] = math.Pow(polynomialOffset+float64(breaks), -polynomialPower)
		}
	}
}
