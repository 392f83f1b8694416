package oracle

import (
	"math/rand/v2"
	"slices"

	"github.com/magpie-sat/magpie/internal/cnf"
)

// Mixed returns a formula of about vars variables that gives every technique something to do. It has
// random clauses among gates, equivalences and parity constraints, with repeated literals and
// tautologies. About half of these formulas are satisfiable.
func Mixed(random *rand.Rand, vars int) *cnf.Formula {
	var b cnf.Builder
	literal := func() cnf.Lit { return cnf.Lit(random.IntN(2 * vars)) }
	add := func(c ...cnf.Lit) { b.Add(c) }
	gates := random.IntN(vars/2 + 1)
	for v := range cnf.Var(gates) {
		x, p, q, r := v.Pos(), literal(), literal(), literal()
		switch random.IntN(5) {
		case 0:
			add(x, p.Not())
			add(x.Not(), p)
		case 1:
			add(x.Not(), p)
			add(x.Not(), q)
			add(x, p.Not(), q.Not())
		case 2:
			r = q.Not() // If-then-else becomes XOR.
			fallthrough
		case 3:
			add(x.Not(), p.Not(), q)
			add(x.Not(), p, r)
			add(x, p.Not(), q.Not())
			add(x, p, r.Not())
		case 4:
			for _, pair := range [...][2]cnf.Lit{{p, q}, {p, r}, {q, r}} {
				add(x.Not(), pair[0], pair[1])
				add(x, pair[0].Not(), pair[1].Not())
			}
		}
	}
	// A clause of size k rules out 2^-k of the assignments. We add clauses until about one model can
	// be expected to remain.
	width := 3 + random.IntN(3)
	for left := float64(vars-gates) * (0.5 + 0.35*random.Float64()); left > 0; {
		size := width
		if random.IntN(12) == 0 {
			size = 2 + random.IntN(6)
		} else if random.IntN(400) == 0 {
			size = 1
		}
		c := make(cnf.Clause, size)
		for i := range c {
			c[i] = literal()
		}
		b.Add(c)
		left -= 1 / float64(int(1)<<size)
	}
	return b.Build(vars)
}

// Cube returns up to limit literals of f, which may repeat or contradict each other.
func Cube(random *rand.Rand, f *cnf.Formula, limit int) cnf.Cube {
	if f.Vars() == 0 {
		return nil
	}
	cube := make(cnf.Cube, random.IntN(limit+1))
	for i := range cube {
		cube[i] = cnf.Lit(random.IntN(2 * f.Vars()))
	}
	return cube
}

// Needle returns a formula with exactly one model, or its twin with none. Its wide
// clauses make for a large search tree over few variables.
func Needle(random *rand.Rand, vars int, satisfiable bool) *cnf.Formula {
	const width = 5
	var b cnf.Builder
	left := random.Perm(1 << vars)
	for needle := left[0]; len(left) > 1 || !satisfiable && len(left) > 0; {
		// Each clause rules out an assignment that is still left.
		victim, mask := left[len(left)-1], 0
		var c cnf.Clause
		for _, v := range random.Perm(vars)[:width] {
			mask |= 1 << v
			c = append(c, cnf.Var(v).Lit(victim>>v&1 == 0))
		}
		if (needle^victim)&mask != 0 || len(left) == 1 {
			b.Add(c)
			left = slices.DeleteFunc(left, func(a int) bool { return (a^victim)&mask == 0 })
		}
	}
	return b.Build(vars)
}

// With returns f and more clauses as one formula.
func With(f *cnf.Formula, more []cnf.Clause) *cnf.Formula {
	var b cnf.Builder
	for v := range cnf.Var(f.Vars()) {
		b.Add(cnf.Clause{v.Pos(), v.Neg()}) // This tautology uses the variable, so that Build does not renumber.
	}
	for c := range f.And(more) {
		b.Add(c)
	}
	return b.Build(0)
}
