package gen

import (
	"slices"

	"github.com/magpie-sat/magpie/internal/cnf"
)

// Words have their lowest bit first. Factors are equally wide, and a product is
// twice as wide.

// rippleProduct adds each row of partial products with a ripple-carry adder.
func rippleProduct(s *stream, a, b []cnf.Lit, zero cnf.Lit) []cnf.Lit {
	n := len(a)
	product := slices.Repeat([]cnf.Lit{zero}, 2*n)
	for i := range n {
		product[i] = s.and(a[i], b[0])
	}
	for row := 1; row < n && s.open(); row++ {
		carry := zero
		for i := range n {
			product[row+i], carry = gateAdder(s, product[row+i], s.and(a[i], b[row]), carry)
		}
		product[row+n] = carry
	}
	return product
}

// carrySaveProduct passes carries on to the next row, and adds the last ones at the end.
func carrySaveProduct(s *stream, a, b []cnf.Lit, zero cnf.Lit) []cnf.Lit {
	n := len(a)
	product := slices.Repeat([]cnf.Lit{zero}, 2*n)
	carries := slices.Repeat([]cnf.Lit{zero}, n)
	for i := range n {
		product[i] = s.and(a[i], b[0])
	}
	for row := 1; row < n && s.open(); row++ {
		for i := range n {
			product[row+i], carries[i] = muxAdder(s, product[row+i], s.and(a[i], b[row]), carries[i])
		}
	}
	carry := zero
	for i := range n {
		product[n+i], carry = muxAdder(s, product[n+i], carries[i], carry)
	}
	return product
}

func gateAdder(s *stream, a, b, c cnf.Lit) (sum, carry cnf.Lit) {
	odd := s.xor(a, b)
	return s.xor(odd, c), s.or(s.and(a, b), s.and(odd, c))
}

func muxAdder(s *stream, a, b, c cnf.Lit) (sum, carry cnf.Lit) {
	odd := s.xor(a, b)
	return s.xor(odd, c), s.mux(odd, c, a)
}
