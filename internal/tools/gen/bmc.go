package gen

import (
	"cmp"
	"fmt"

	"github.com/magpie-sat/magpie/internal/cnf"
)

const (
	// DefaultWidth balances propagation in the register against search in the arbiter.
	DefaultWidth = 2048
	maxWidth     = 1 << 20
	minSteps     = 2 // The fault cannot show in fewer steps.
)

// BMC unrolls a sequential circuit. A signature register holds its value, or
// rotates and mixes in a free input. Two of its bits are requests to an arbiter,
// and the formula says that at some step the arbiter grants both.
//
// That cannot be, unless Sat injects a fault: every second time that the register
// holds one particular pattern, the arbiter gives the second grant regardless.
type BMC struct {
	Width int // of the register, in bits
	Steps int
	Sat   bool
	Seed  uint64 // chooses the first state and the fault
}

// WithClauses returns b with the fewest steps that give at least so many clauses.
func (b BMC) WithClauses(clauses int) (BMC, error) {
	b.Steps = minSteps
	if err := cmp.Or(b.check(), within("the number of clauses", clauses, 1, cnf.MaxClauses)); err != nil {
		return b, err
	}
	fixed, step := b.parts()
	b.Steps = max(minSteps, (clauses-int(fixed.clauses)+int(step.clauses)-1)/int(step.clauses))
	return b, nil
}

func (b BMC) String() string {
	return fmt.Sprintf("bounded model checking, width %d, %d steps, seed %d, %s", b.Width, b.Steps, b.Seed, answer(b.Sat))
}

func (b BMC) check() error {
	return cmp.Or(within("the width", b.Width, 2, maxWidth), atLeast("the number of steps", b.Steps, minSteps))
}

func (b BMC) size() (size, error) {
	if err := b.check(); err != nil {
		return size{}, err
	}
	fixed, step := b.parts()
	return fixed.plus(float64(b.Steps), step), nil
}

// parts returns the size without any step, and what each step adds.
func (b BMC) parts() (fixed, step size) {
	b.Steps = 0
	fixed = count(b)
	b.Steps = 1
	return fixed, count(b).plus(-1, fixed)
}

func (b BMC) emit(s *stream) {
	m := b.reset(s)
	for i := 0; i < b.Steps && s.open(); i++ {
		m.shift(s)
		m.arbitrate(s)
	}
	s.add(m.clashed)
}

// machine holds the literals of the circuit's state at one step.
type machine struct {
	register      []cnf.Lit
	first, second cnf.Lit // the grants
	clashed       cnf.Lit
	fault         []bool  // the pattern; nil if there is none
	armed         cnf.Lit // the pattern has come an odd number of times
}

func (b BMC) reset(s *stream) *machine {
	random := newRand(b.Seed)
	zero := s.constant(false)
	m := &machine{register: make([]cnf.Lit, b.Width), first: zero, second: zero, clashed: zero, armed: zero}
	for i := range m.register {
		m.register[i] = s.constant(coin(random))
	}
	if b.Sat {
		// The pattern makes the first request, so that a clash can follow.
		m.fault = make([]bool, b.Width)
		for i := range m.fault {
			m.fault[i] = i == 0 || coin(random)
		}
	}
	return m
}

func (m *machine) shift(s *stream) {
	enable := s.fresh()
	previous := m.register[len(m.register)-1]
	for i, bit := range m.register {
		m.register[i], previous = s.mux(enable, s.xor(previous, s.fresh()), bit), bit
	}
}

// arbitrate lets a holder keep its grant, and gives a free one by turn. That is
// safe only if it was so a step before, so a refutation must walk the whole chain.
func (m *machine) arbitrate(s *stream) {
	turn := s.fresh()
	grant := func(request, own, other, turn cnf.Lit) cnf.Lit {
		return s.and(request, s.or(own, s.and(other.Not(), turn)))
	}
	m.first, m.second = grant(m.register[0], m.first, m.second, turn),
		grant(m.register[len(m.register)/2], m.second, m.first, turn.Not())
	if m.fault != nil {
		match := s.equals(m.register, func(i int) bool { return m.fault[i] })
		m.second = s.or(m.second, s.and(match, m.armed))
		m.armed = s.xor(m.armed, match)
	}
	m.clashed = s.or(m.clashed, s.and(m.first, m.second))
}
