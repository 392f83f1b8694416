package oracle

import (
	"math/bits"
	"math/rand/v2"
	"slices"

	"github.com/magpie-sat/magpie/internal/cnf"
)

// The generators in this file make formulas of at most 20 variables, each for one kind of reasoning.
// They drop some clauses and add random ones, so that the reasoning often does not apply and must
// notice that.

type scrambled struct {
	cnf.Builder
	random *rand.Rand
	lits   []cnf.Lit
}

const structuredVars = 20

func newScrambled(random *rand.Rand) *scrambled {
	s := &scrambled{random: random}
	for _, v := range random.Perm(structuredVars) {
		s.lits = append(s.lits, cnf.Var(v).Lit(random.IntN(2) == 0))
	}
	return s
}

// add adds the clause with its literals shuffled, but drops it once in 150 times.
func (s *scrambled) add(c ...cnf.Lit) {
	if s.random.IntN(150) > 0 {
		s.random.Shuffle(len(c), func(i, j int) { c[i], c[j] = c[j], c[i] })
		s.Add(c)
	}
}

func (s *scrambled) among(n int) cnf.Lit { return s.lits[s.random.IntN(n)] ^ cnf.Lit(s.random.IntN(2)) }

func (s *scrambled) build() *cnf.Formula {
	for range s.random.IntN(12) {
		s.add(s.among(structuredVars), s.among(structuredVars), s.among(structuredVars))
	}
	return s.Build(structuredVars)
}

// Parities is a system of XOR constraints.
func Parities(random *rand.Rand) *cnf.Formula {
	s, vars := newScrambled(random), 6+random.IntN(10)
	for range vars - 2 + random.IntN(5) {
		s.parity(random.Perm(vars)[:3+random.IntN(2)])
	}
	return s.build()
}

func (s *scrambled) parity(row []int) {
	odd := s.random.IntN(2)
	for signs := range uint(1) << len(row) {
		var c cnf.Clause
		for i, v := range row {
			c = append(c, s.lits[v]^cnf.Lit(signs>>i&1))
		}
		if bits.OnesCount(signs)%2 == odd {
			s.add(c...)
		}
	}
}

// NoisyParities returns XOR constraints over a few secret variables, each with an error bit of its
// own. Further clauses restrict the error bits.
func NoisyParities(random *rand.Rand) *cnf.Formula {
	const secrets, samples = 7, 10
	s := newScrambled(random)
	for i := range samples {
		s.parity(append(random.Perm(secrets)[:3], secrets+i))
		for range 2 {
			s.add(s.lits[secrets+i], s.lits[secrets+random.IntN(samples)]^cnf.Lit(random.IntN(2)))
		}
	}
	return s.Build(structuredVars)
}

// Pigeons puts four or five pigeons into some of four holes each.
func Pigeons(random *rand.Rand) *cnf.Formula {
	const holes = 4
	s := newScrambled(random)
	for pigeon := range 4 + min(random.IntN(4), 1) {
		var c cnf.Clause
		for hole := range holes {
			if l := s.lits[pigeon*holes+hole]; random.IntN(8) > 0 {
				c = append(c, l)
			}
			for other := range pigeon {
				s.add(s.lits[pigeon*holes+hole].Not(), s.lits[other*holes+hole].Not())
			}
		}
		s.add(c...)
	}
	return s.build()
}

// Twins is two copies of a circuit, whose outputs are to differ.
func Twins(random *rand.Rand) *cnf.Formula {
	const inputs, gates = 6, 7
	s := newScrambled(random)
	for g := range gates {
		kind, from := random.IntN(4), random.Perm(inputs+g)
		signs := random.Uint32()
		for twin := range 2 {
			var in [5]cnf.Lit
			for i := range in {
				v := from[i]
				if v >= inputs {
					v += twin * gates
				}
				in[i] = s.lits[v] ^ cnf.Lit(signs>>i&1)
			}
			s.gate(kind, s.lits[inputs+twin*gates+g], in[:2+signs>>8%4], in[2])
		}
	}
	a, b := s.lits[inputs+gates-1], s.lits[inputs+2*gates-1]^cnf.Lit(random.IntN(3)/2)
	s.add(a, b)
	s.add(a.Not(), b.Not())
	return s.build()
}

func (s *scrambled) gate(kind int, x cnf.Lit, in cnf.Cube, otherwise cnf.Lit) {
	switch kind {
	case 0:
		otherwise = in[1].Not()
		fallthrough
	case 1:
		s.add(x.Not(), in[0].Not(), in[1])
		s.add(x, in[0].Not(), in[1].Not())
		s.add(x.Not(), in[0], otherwise)
		s.add(x, in[0], otherwise.Not())
	default:
		for _, c := range in.Defining(x ^ cnf.Lit(kind&1)) {
			s.add(c...)
		}
	}
}

// Symmetric has some random clauses with all their images under a few random symmetries,
// which may negate variables. Now and then a clause is lost, and the symmetry with it.
func Symmetric(random *rand.Rand) *cnf.Formula {
	const vars, most = 12, 400
	symmetries := make([][]cnf.Lit, 1+random.IntN(3))
	for i := range symmetries {
		image, order := make([]cnf.Lit, vars), random.Perm(vars)
		for v := range image {
			image[v] = cnf.Var(v).Pos()
		}
		cycle, negate := 2+random.IntN(2), cnf.Lit(random.IntN(4)/3)
		for k := range cycle * (1 + random.IntN(vars/cycle)) {
			image[order[k]] = cnf.Var(order[k/cycle*cycle+(k+1)%cycle]).Pos() ^ negate
		}
		symmetries[i] = image
	}
	var clauses []cnf.Clause
	known := map[[3]cnf.Lit]bool{}
	add := func(c cnf.Clause) {
		slices.Sort(c)
		if !known[[3]cnf.Lit(c)] {
			known[[3]cnf.Lit(c)], clauses = true, append(clauses, c)
		}
	}
	for done, wanted := 0, 10+random.IntN(40); len(clauses) < wanted; {
		add(cnf.Clause{cnf.Lit(random.IntN(2 * vars)), cnf.Lit(random.IntN(2 * vars)), cnf.Lit(random.IntN(2 * vars))})
		for ; done < min(len(clauses), most); done++ {
			for _, image := range symmetries {
				c := slices.Clone(clauses[done])
				for i, l := range c {
					c[i] = image[l.Var()] ^ l&1
				}
				add(c)
			}
		}
	}
	s := newScrambled(random)
	for _, c := range clauses {
		s.add(c...)
	}
	return s.Build(vars)
}
