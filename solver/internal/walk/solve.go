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

// No base suits all structured formulas, so the tries go round these.
var bases = [...]float64{2.5, 4, 7, 15, 40}

// Solve walks from m until that is a model, which may be never. After each batch of flips it
// reports the fewest false clauses so far. A random formula gets one endless try.
func (w *Walker) Solve(m cnf.Model, random bool, report func(fewest int)) {
	fewest := math.MaxInt
	for try := 0; ; try++ {
		w.start(m)
		w.weighFor(try, random)
		for batch := 0; random || batch < tryBatches*(1+try/len(bases)); batch++ {
			for range batchFlips {
				fewest = min(fewest, len(w.broken))
				if fewest == 0 {
					copy(m, w.model)
					return
				}
				w.spend(w.flip(w.pick()))
			}
			report(fewest)
		}
		for v := range m {
			m[v] = w.random.Uint32()&1 == 0
		}
	}
}

func (w *Walker) weighFor(try int, random bool) {
	switch size := w.meanSize(); {
	case !random:
		w.weighExponentially(bases[try%len(bases)])
	case size > 3.5:
		w.weighExponentially(breakBase(size))
	default:
		for breaks := range w.weights {
			w.weights[breaks] = math.Pow(polynomialOffset+float64(breaks), -polynomialPower)
		}
	}
}
