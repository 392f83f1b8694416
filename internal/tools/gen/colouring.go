package gen

import (
	"cmp"
	"fmt"
	"math"

	"github.com/magpie-sat/magpie/internal/cnf"
)

// Colouring gives each vertex of a random simple graph exactly one colour, and
// the two ends of each edge different ones.
type Colouring struct {
	Vertices, Edges, Colours int
	Seed                     uint64
}

// WithHardEdges returns c with about the number of edges at which a random graph stops being
// colourable. Such graphs are the hardest.
func (c Colouring) WithHardEdges() Colouring {
	colours, vertices := float64(max(c.Colours, 1)), float64(c.Vertices)
	known := [...]float64{1: 0, 1, 4.69, 8.9, 13.69}
	degree := float64((2*colours-1)*math.Log(colours)) - 1
	if colours < float64(len(known)) {
		degree = known[int(colours)]
	}
	c.Edges = int(min(math.Round(degree*vertices/2), pairs(vertices), math.MaxInt32))
	return c
}

func (c Colouring) String() string {
	return fmt.Sprintf("colouring, %d vertices, %d edges, %d colours, seed %d", c.Vertices, c.Edges, c.Colours, c.Seed)
}

func (c Colouring) size() (size, error) {
	vertices, edges, colours := float64(c.Vertices), float64(c.Edges), float64(c.Colours)
	err := cmp.Or(
		atLeast("the number of vertices", c.Vertices, 1),
		atLeast("the number of colours", c.Colours, 1),
		atLeast("the number of edges", c.Edges, 0),
	)
	if err == nil && edges > pairs(vertices) {
		err = fmt.Errorf("a graph of %d vertices has at most %.0f edges, not %d", c.Vertices, pairs(vertices), c.Edges)
	}
	binary := vertices*pairs(colours) + edges*colours
	return size{vertices * colours, vertices + binary, vertices*colours + 2*binary}, err
}

func (c Colouring) emit(s *stream) {
	choice := make(cnf.Clause, c.Colours)
	for v := 0; v < c.Vertices && s.open(); v++ {
		for i := range choice {
			choice[i] = s.fresh()
		}
		s.add(choice...)
		for i := 0; i < len(choice) && s.open(); i++ {
			for _, other := range choice[i+1:] {
				s.add(choice[i].Not(), other.Not())
			}
		}
	}
	n, colours := uint64(c.Vertices), uint64(c.Colours)
	order := newShuffle(n*(n-1)/2, newRand(c.Seed))
	for i := 0; i < c.Edges && s.open(); i++ {
		// Pairs are numbered by their distance around a circle, then by their start.
		pair := order.at(uint64(i))
		from := pair % n
		to := (from + 1 + pair/n) % n
		for colour := range colours {
			s.add(cnf.Var(from*colours+colour).Neg(), cnf.Var(to*colours+colour).Neg())
		}
	}
}
