package symmetry

import (
	"slices"

	"github.com/magpie-sat/magpie/internal/cnf"
)

// A cut does not follow from the formula. So the proof makes a copy of the variables that the symmetry moves: they
// have the values of their images if the cut is false, and otherwise their own. The copy satisfies the cut, and all
// clauses so far, since the symmetry maps those to each other. The search then goes on with the copy.
//
// That is the swap of Heule, Hunt and Wetzler, but it only ever defines new variables. So no clause has to be
// deleted for it, and the lemmas of other workers cannot spoil it.

// Prover writes the steps behind the cuts.
type Prover struct {
	Proof cnf.Proof
	// Invent returns a variable that no clause has had.
	Invent func() cnf.Var
	// Step is called for each clause that is copied.
	Step func()
	// It makes no more cuts once it has copied so many clauses, or invented so many variables.
	MaxClauses, MaxVariables int

	copies  []cnf.Var    // by the formula's variable: its latest copy, or itself
	clauses []cnf.Clause // the formula's, then the cuts
	given   int          // of those
	derived []bool       // by clause: a step has added it
	uses    [][]int      // by variable: its clauses

	old, clause, image cnf.Clause
	hints              cnf.Hints
}

// Prove returns cuts, and for each variable of the formula the one that stands for it in the proof from now on.
// Over those, the proof then has the formula's clauses and the cuts.
func (p *Prover) Prove(c *Chain) (cuts []cnf.Clause, copies []cnf.Var) {
	p.copies, p.uses = make([]cnf.Var, len(c.graph.uses)/2), make([][]int, len(c.graph.uses)/2)
	for v := range p.copies {
		p.copies[v] = cnf.Var(v)
	}
	for _, clause := range c.graph.clauses {
		if !cnf.HasOpposites(clause) {
			p.list(clause, false)
		}
	}
	p.given = len(p.clauses)
	for level, base := range c.base {
		// The later symmetries map the cuts of a level to each other only if it has all of them.
		earlier := len(p.clauses)
		for w, symmetry := range c.orbit(level) {
			if p.MaxClauses < 0 || p.MaxVariables < 0 {
				return p.clauses[p.given:], p.copies
			}
			p.cut(base, w, symmetry, earlier)
		}
	}
	return p.clauses[p.given:], p.copies
}

func (p *Prover) list(c cnf.Clause, derived bool) {
	for _, l := range c {
		p.uses[l.Var()] = append(p.uses[l.Var()], len(p.clauses))
	}
	p.clauses, p.derived = append(p.clauses, c), append(p.derived, derived)
}

func (p *Prover) latest(l cnf.Lit) cnf.Lit { return l.On(p.copies[l.Var()]) }

// swap is one step from a copy of the variables to the next.
type swap struct {
	symmetry permutation
	swapped  cnf.Lit
	next     map[cnf.Var]cnf.Var // for the variables that the symmetry moves
}

// cut derives w → base. The symmetry takes base to w, and maps the clauses before the given one to each other.
func (p *Prover) cut(base, w cnf.Lit, symmetry permutation, invariant int) {
	s := swap{symmetry, p.Invent().Pos(), map[cnf.Var]cnf.Var{}}
	definitions := slices.Compact(cnf.Cube{p.latest(w), p.latest(base).Not()}).Defining(s.swapped)
	p.Proof.Define(definitions)
	var affected []int
	for _, v := range symmetry.variables() {
		s.next[v], affected = p.Invent(), append(affected, p.uses[v]...)
		x, own, image := s.next[v].Pos(), p.latest(v.Pos()), p.latest(symmetry.of(v.Pos()))
		definition := []cnf.Clause{
			{x, s.swapped, own.Not()}, {x, s.swapped.Not(), image.Not()}, {x.Not(), s.swapped, own}, {x.Not(), s.swapped.Not(), image},
		}
		p.Proof.Define(definition)
		definitions = append(definitions, definition...)
	}
	p.list(slices.Compact(cnf.Clause{w.Not(), base}), false)
	slices.Sort(affected)
	affected = append(slices.Compact(affected), len(p.clauses)-1)
	for _, i := range affected {
		p.copy(p.clauses[i], s, i < invariant)
	}
	for _, i := range affected {
		if p.derived[i] && len(p.clauses[i]) > 1 {
			p.Proof.Delete(spell(p.old[:0], p.clauses[i], p.latest))
		}
		p.derived[i] = true
	}
	for _, c := range definitions {
		p.Proof.Delete(c)
	}
	for v, next := range s.next {
		p.copies[v] = next
	}
	p.MaxClauses, p.MaxVariables = p.MaxClauses-len(affected), p.MaxVariables-len(s.next)
}

// copy derives a clause over the next copy, first for the case that nothing was swapped. If the symmetry
// does not map it to another clause, it is a cut that the swap satisfies, and its few hints are left to be found.
func (p *Prover) copy(c cnf.Clause, s swap, hinted bool) {
	next := func(l cnf.Lit) cnf.Lit {
		if v, moved := s.next[l.Var()]; moved {
			return l.On(v)
		}
		return p.latest(l)
	}
	p.clause = append(spell(p.clause[:0], c, next), s.swapped)
	p.old = spell(p.old[:0], c, p.latest)
	p.image = spell(p.image[:0], c, func(l cnf.Lit) cnf.Lit { return p.latest(s.symmetry.of(l)) })
	hinted = hinted && p.Proof.Hinted()
	p.hints = p.hints[:0]
	if hinted {
		p.citeCopied(p.old, s.swapped)
	}
	p.Proof.Add(p.clause, p.hints)
	if hinted {
		p.hints = p.hints[:0].Append(p.clause...)
		p.citeCopied(p.image, s.swapped.Not())
	}
	p.Proof.Add(p.clause[:len(c)], p.hints)
	p.Proof.Delete(p.clause)
	p.Step()
}

// citeCopied cites the definitions by which the literals of p.clause equal those of a source unless a literal holds, and then the source.
func (p *Prover) citeCopied(source cnf.Clause, unless cnf.Lit) {
	for i, l := range source {
		if l != p.clause[i] {
			p.hints = p.hints.Append(p.clause[i], unless, l.Not())
		}
	}
	p.hints = p.hints.Append(source...)
}

func spell(to, c cnf.Clause, rename func(cnf.Lit) cnf.Lit) cnf.Clause {
	for _, l := range c {
		to = append(to, rename(l))
	}
	return to
}
