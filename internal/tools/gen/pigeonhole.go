package gen

import (
	"cmp"
	"fmt"

	"github.com/magpie-sat/magpie/internal/cnf"
)

// Pigeonhole puts every pigeon in a hole, and no two in the same. It is
// satisfiable exactly if Pigeons <= Holes.
type Pigeonhole struct{ Pigeons, Holes int }

func (p Pigeonhole) String() string {
	return fmt.Sprintf("pigeonhole, %d pigeons, %d holes, %s", p.Pigeons, p.Holes, answer(p.Pigeons <= p.Holes))
}

func (p Pigeonhole) size() (size, error) {
	pigeons, holes := float64(p.Pigeons), float64(p.Holes)
	clashes := holes * pairs(pigeons)
	return size{pigeons * holes, pigeons + clashes, pigeons*holes + 2*clashes}, cmp.Or(
		atLeast("the number of holes", p.Holes, 1),
		atLeast("the number of pigeons", p.Pigeons, 1),
	)
}

func (p Pigeonhole) emit(s *stream) {
	for i := 0; i < p.Pigeons && s.open(); i++ {
		s.add(s.word(p.Holes)...)
	}
	sits := func(pigeon, hole int) cnf.Var { return cnf.Var(pigeon*p.Holes + hole) }
	for hole := range p.Holes {
		for a := 0; a < p.Pigeons && s.open(); a++ {
			for b := a + 1; b < p.Pigeons; b++ {
				s.add(sits(a, hole).Neg(), sits(b, hole).Neg())
			}
		}
	}
}

func pairs(n float64) float64 { return n * (n - 1) / 2 }
