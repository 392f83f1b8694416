package oracle

import (
	"math/rand/v2"

	"github.com/magpie-sat/magpie/internal/cnf"
)

// Rewritten is a miter of a random circuit and a copy in which each gate is built in another way. It has
// no model. Its variables are shuffled and negated at random.
func Rewritten(random *rand.Rand, inputs, gates int) *cnf.Formula {
	const mostVarsPerGate = 8
	r := rewriter{random: random, unused: random.Perm(inputs + mostVarsPerGate*gates)}
	var signals [][2]cnf.Lit // of the circuit, and of its copy
	for range inputs {
		l := r.fresh()
		signals = append(signals, [2]cnf.Lit{l, l})
	}
	var differences cnf.Clause
	for g := range gates {
		var in, copied [3]cnf.Lit
		for i, from := range random.Perm(len(signals))[:3] {
			sign := cnf.Lit(random.IntN(2))
			in[i], copied[i] = signals[from][0]^sign, signals[from][1]^sign
		}
		pair := r.gateTwice(in, copied)
		signals = append(signals, pair)
		if g >= gates-inputs {
			differences = append(differences, r.choice(pair[0], pair[1].Not(), pair[1]))
		}
	}
	r.Add(differences)
	return r.Build(0)
}

type rewriter struct {
	cnf.Builder
	random *rand.Rand
	unused []int
}

func (r *rewriter) fresh() cnf.Lit {
	v := cnf.Var(r.unused[0])
	r.unused = r.unused[1:]
	return v.Lit(r.random.IntN(2) == 0)
}

func (r *rewriter) and(inputs ...cnf.Lit) cnf.Lit {
	x := r.fresh()
	for _, c := range cnf.Cube(inputs).Defining(x) {
		r.Add(c)
	}
	return x
}

func (r *rewriter) or(a, b cnf.Lit) cnf.Lit { return r.and(a.Not(), b.Not()).Not() }

func (r *rewriter) choice(condition, then, otherwise cnf.Lit) cnf.Lit {
	x := r.fresh()
	for _, side := range [...][2]cnf.Lit{{condition.Not(), then}, {condition, otherwise}} {
		r.Add(cnf.Clause{side[0], x.Not(), side[1]})
		r.Add(cnf.Clause{side[0], x, side[1].Not()})
	}
	return x
}

// gateTwice builds one function over the inputs of each side.
func (r *rewriter) gateTwice(p, q [3]cnf.Lit) [2]cnf.Lit {
	xor := func(a, b cnf.Lit) cnf.Lit { return r.choice(a, b.Not(), b) }
	switch r.random.IntN(5) {
	case 0:
		return [2]cnf.Lit{r.and(p[:]...), r.and(r.and(q[2], q[0]), q[1])}
	case 1:
		return [2]cnf.Lit{r.choice(p[0], p[1], p[2]), r.or(r.and(q[0], q[1]), r.and(q[0].Not(), q[2]))}
	case 2:
		return [2]cnf.Lit{xor(xor(p[0], p[1]), p[2]), xor(q[0], xor(q[1], q[2]))}
	case 3:
		return [2]cnf.Lit{r.and(p[0], r.or(p[1], p[2])), r.or(r.and(q[0], q[1]), r.and(q[0], q[2]))}
	default: // the majority
		return [2]cnf.Lit{r.choice(xor(p[0], p[1]), p[2], p[0]), r.or(r.and(q[0], q[1]), r.and(q[2], r.or(q[0], q[1])))}
	}
}
