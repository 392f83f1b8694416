package counting

import (
	"slices"

	"github.com/magpie-sat/magpie/internal/cnf"
)

// With new variables the pigeonhole principle has short proofs (Cook). This one lets the pigeons in one by
// one, and counts the occupied holes in unary, as Sinz's sequential counter does. Each pigeon raises
// the count, and the last raises it past the number of holes. That takes about holes³/6 variables.

// These stand for the constants, and are the negations of each other. No clause of the proof has them.
const (
	always = ^cnf.Lit(1)
	never  = ^cnf.Lit(0)
)

// Crowd is more pigeons than holes. For each pigeon it has the literal by which that sits in each hole, or one
// that is never true. A pigeon's literals are a clause. Unit propagation shows that two of one hole exclude each other.
type Crowd [][]cnf.Lit

// Rename replaces each literal.
func (c Crowd) Rename(rename func(cnf.Lit) cnf.Lit) {
	for _, seats := range c {
		for hole, l := range seats {
			if l != never {
				seats[hole] = rename(l)
			}
		}
	}
}

// Cost bounds the variables that Prove invents.
func (c Crowd) Cost() int { return len(c) * len(c) * (len(c)/6 + 3) }

// Prove adds steps after which the empty clause follows by unit propagation. It calls step for each.
func (c Crowd) Prove(proof cnf.Proof, invent func() cnf.Var, step func()) {
	holes := len(c) - 1
	p := prover{proof: proof, invent: invent, step: step}
	before := census{occupied: slices.Repeat([]cnf.Lit{never}, holes)}
	for i, seats := range c {
		for hole, x := range seats {
			for _, earlier := range c[:i] {
				p.add(x.Not(), earlier[hole].Not())
			}
		}
		before = p.letIn(seats, before)
	}
}

// census describes the holes once some pigeons are in.
type census struct {
	pigeons  int
	occupied []cnf.Lit
	// counts has a row for the first hole, one for the first two, and so on. It holds only the counts
	// from which the later holes could still make up the number of pigeons.
	counts [][]cnf.Lit
}

// least returns the lowest count that matters among the first so many holes.
func (c *census) least(first int) int { return c.pigeons - (len(c.occupied) - first) }

// atLeast returns the literal that says that so many of the first holes are occupied.
func (c *census) atLeast(count, first int) cnf.Lit {
	switch {
	case count <= 0:
		return always
	case count > min(first, c.pigeons):
		return never
	default:
		return c.counts[first-1][count-max(c.least(first), 1)]
	}
}

type prover struct {
	proof  cnf.Proof
	invent func() cnf.Var
	step   func()
	lemmas []cnf.Clause // that only the present pigeon needs
}

// letIn shows that one more pigeon lowers no count, and raises each that includes its hole.
func (p *prover) letIn(seats []cnf.Lit, before census) census {
	after := census{pigeons: before.pigeons + 1, occupied: make([]cnf.Lit, len(seats))}
	seated := never // in one of the holes so far
	for hole, x := range seats {
		first, row := hole+1, []cnf.Lit(nil)
		after.occupied[hole], seated = p.define(before.occupied[hole], always, x), p.define(seated, always, x)
		for count := max(after.least(first), 1); count <= min(first, after.pigeons); count++ {
			row = append(row, p.define(after.atLeast(count, hole), after.atLeast(count-1, hole), after.occupied[hole]))
		}
		after.counts = append(after.counts, row)
		p.add(x.Not(), before.occupied[hole].Not())
		for count := max(before.least(first), 0); count <= min(first, before.pigeons); count++ {
			had := before.atLeast(count, first)
			if count >= after.least(first) {
				p.add(had.Not(), after.atLeast(count, first))
			}
			p.add(seated.Not(), had.Not(), after.atLeast(count+1, first), x.Not())
			p.add(seated.Not(), had.Not(), after.atLeast(count+1, first))
		}
	}
	p.add(seated)
	p.add(after.atLeast(after.pigeons, len(seats)))
	for _, c := range p.lemmas {
		p.proof.Delete(c)
	}
	p.lemmas = p.lemmas[:0]
	return after
}

// define returns a literal that equals a ∨ (b ∧ c).
func (p *prover) define(a, b, c cnf.Lit) cnf.Lit {
	switch {
	case b == never || c == never:
		return a
	case a == never && b == always:
		return c
	}
	x := p.invent().Pos()
	var clauses []cnf.Clause
	for _, given := range []cnf.Clause{{x, a.Not()}, {x, b.Not(), c.Not()}, {x.Not(), a, b}, {x.Not(), a, c}} {
		if clause, open := withoutConstants(given); open {
			clauses = append(clauses, clause)
		}
	}
	p.proof.Define(clauses)
	p.step()
	return x
}

func (p *prover) add(literals ...cnf.Lit) {
	c, open := withoutConstants(literals)
	if !open {
		return
	}
	p.proof.Add(c, nil)
	if len(c) > 1 {
		p.lemmas = append(p.lemmas, c)
	}
	p.step()
}

// withoutConstants reports false for a clause that is always true.
func withoutConstants(c cnf.Clause) (rest cnf.Clause, open bool) {
	if slices.Contains(c, always) {
		return nil, false
	}
	return slices.DeleteFunc(c, func(l cnf.Lit) bool { return l == never }), true
}
