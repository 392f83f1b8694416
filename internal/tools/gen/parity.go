package gen

import (
	"fmt"

	"github.com/magpie-sat/magpie/internal/cnf"
)

// Parity sums the same inputs modulo 2 in two chains of XOR gates, one in order
// and one shuffled. The sums must agree if Sat, and else differ, which they cannot.
type Parity struct {
	Inputs int
	Sat    bool
	Seed   uint64
}

func (p Parity) String() string {
	return fmt.Sprintf("parity, %d inputs, seed %d, %s", p.Inputs, p.Seed, answer(p.Sat))
}

func (p Parity) size() (size, error) {
	gates := 2 * (float64(p.Inputs) - 1)
	return size{float64(p.Inputs) + gates, 4*gates + 2, 12*gates + 2}, atLeast("the number of inputs", p.Inputs, 2)
}

func (p Parity) emit(s *stream) {
	s.reserve(p.Inputs)
	random := newRand(p.Seed)
	order := newShuffle(uint64(p.Inputs), random)
	// chain negates inputs at random, so that no constant assignment is a model.
	chain := func(input func(uint64) uint64, odd bool) {
		sum := cnf.Var(input(0)).Pos()
		for i := 1; i < p.Inputs && s.open(); i++ {
			negate := coin(random)
			odd = odd != negate
			sum = s.xor(sum, cnf.Var(input(uint64(i))).Lit(!negate))
		}
		s.add(sum.Var().Lit(odd))
	}
	chain(func(i uint64) uint64 { return i }, true)
	chain(order.at, p.Sat)
}
