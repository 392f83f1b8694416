package gen

import (
	"fmt"

	"github.com/magpie-sat/magpie/internal/cnf"
)

const (
	maxBits     = 2048 // keeps the dry run short, and the formula within the limits
	triggerBits = 6
)

// Miter asks for factors on which two multipliers differ: an array of
// ripple-carry adders, and a carry-save array with the factors swapped. There
// are none, unless Sat injects a fault.
type Miter struct {
	Bits int // of each factor
	Sat  bool
	Seed uint64 // chooses the fault
}

func (m Miter) String() string {
	if m.Sat {
		return fmt.Sprintf("miter of %d-bit multipliers with a fault, seed %d, satisfiable", m.Bits, m.Seed)
	}
	return fmt.Sprintf("miter of %d-bit multipliers, unsatisfiable", m.Bits)
}

func (m Miter) size() (size, error) {
	if err := within("the number of bits", m.Bits, 2, maxBits); err != nil {
		return size{}, err
	}
	return count(m), nil
}

func (m Miter) emit(s *stream) {
	a, b := s.word(m.Bits), s.word(m.Bits)
	zero := s.constant(false)
	left := rippleProduct(s, a, b, zero)
	right := carrySaveProduct(s, b, a, zero)
	if m.Sat {
		m.injectFault(s, right)
	}
	differences := make(cnf.Clause, len(left))
	for i := range differences {
		differences[i] = s.xor(left[i], right[i])
	}
	s.add(differences...)
}

// injectFault flips a bit of the product when its lowest bits have one value.
// The factors of that value and 1 then give a model. With a rarer fault, the formula would be
// as hard as the unsatisfiable one.
func (m Miter) injectFault(s *stream, product []cnf.Lit) {
	random := newRand(m.Seed)
	trigger := s.equals(product[:min(m.Bits, triggerBits)], func(int) bool { return coin(random) })
	victim := random.Uint64N(uint64(len(product)))
	product[victim] = s.xor(product[victim], trigger)
}
