package answer

import (
	"fmt"
	"slices"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/cnf/xors"
)

// BadModel is an error that blames the solver: its model is missing or wrong. Any other error from
// this package means that the check itself could not be made.
type BadModel string

func (b BadModel) Error() string { return "its model " + string(b) }

// Models checks models in the input's numbering, one after the other. A model may
// leave variables out, but then no clause can rely on them, and no XOR may have them.
type Models struct {
	formula *cnf.Formula
	xors    []xors.XOR
	holds   literalSet
	checked int
}

// NewModels returns a checker for models of f and of the XORs.
func NewModels(f *cnf.Formula, lines []xors.XOR) *Models { return &Models{formula: f, xors: lines} }

// Take reads literals, and checks a model at each 0.
func (m *Models) Take(text []byte) error {
	return EachNumber(text, m.formula.Declared(), func(n int) error {
		if n == 0 {
			return m.check()
		}
		l := cnf.FromDimacs(n)
		if m.holds.has(l.Not()) {
			return BadModel(fmt.Sprintf("holds both %d and %d", -n, n))
		}
		m.holds.add(l)
		return nil
	})
}

// Finish checks a last model that lacks its 0, and returns how many there were.
func (m *Models) Finish() (count int, err error) {
	if len(m.holds) > 0 {
		err = m.check()
	}
	return m.checked, err
}

func (m *Models) check() error {
	number := 0
	for c := range m.formula.Clauses() {
		number++
		if !slices.ContainsFunc(c, func(l cnf.Lit) bool { return m.holds.has(m.formula.Name(l)) }) {
			return m.falsifies(number, c)
		}
	}
	for i, x := range m.xors {
		if !m.satisfiesXOR(x) {
			return BadModel(fmt.Sprintf("does not satisfy XOR %d, %s", i+1, cnf.Clause(x).Brief()))
		}
	}
	m.holds = m.holds[:0]
	m.checked++
	return nil
}

func (m *Models) satisfiesXOR(x xors.XOR) (odd bool) {
	for _, l := range x {
		if !m.holds.has(l) && !m.holds.has(l.Not()) {
			return false
		}
		odd = odd != m.holds.has(l)
	}
	return odd
}

func (m *Models) falsifies(number int, c cnf.Clause) error {
	named := make(cnf.Clause, len(c))
	for i, l := range c {
		named[i] = m.formula.Name(l)
	}
	return BadModel(fmt.Sprintf("does not satisfy clause %d, %s", number, named.Brief()))
}

// literalSet is a bit set of literals. It grows with its largest member instead of being allocated at
// once, because a header may declare far more variables than a model names.
type literalSet []uint64

const wordBits = 64

func (s literalSet) has(l cnf.Lit) bool {
	return int(l/wordBits) < len(s) && s[l/wordBits]>>(l%wordBits)&1 != 0
}

func (s *literalSet) add(l cnf.Lit) {
	if missing := int(l/wordBits) + 1 - len(*s); missing > 0 {
		*s = append(*s, make(literalSet, missing)...)
	}
	(*s)[l/wordBits] |= 1 << (l % wordBits)
}
