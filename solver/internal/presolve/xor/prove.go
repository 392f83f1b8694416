package xor

import (
	"math/bits"
	"slices"

	"github.com/magpie-sat/magpie/internal/cnf"
)

// A long row has no short clauses, so the proof defines a variable for the parity of
// each of its prefixes, and holds the last as a unit. Two such chains are added by one
// walk along their variables (Philipp and Rebola-Pardo).

// Prover spells facts as clauses, and writes the DRAT steps behind them.
type Prover struct {
	// Proof may be nil. Otherwise the facts must be traced.
	Proof cnf.Proof
	// Invent returns a variable that no clause has had.
	Invent func() cnf.Var
	// Step is called for each piece of work.
	Step func()

	zero    cnf.Var // is false: the parity of an empty prefix
	hasZero bool
}

// chain is a row that the proof has.
type chain struct {
	Row
	prefixes []cnf.Var // one more than the row has variables
}

// Cost bounds the variables that Spell invents.
func (p *Prover) Cost(f Fact) int {
	p.Step()
	if p.Proof == nil {
		return 1 + len(f.Vars)
	}
	rows, literals := f.sum(), 0
	for _, row := range rows {
		literals += len(row.Vars)
	}
	return 1 + literals*(1+bits.Len(uint(len(rows))))
}

// Spell returns clauses that say what the fact does. The proof then has them.
func (p *Prover) Spell(f Fact) (clauses []cnf.Clause) {
	var c chain
	switch {
	case p.Proof != nil:
		c = p.sum(f.sum())
	case len(f.Vars) > MaxDirect:
		c = p.chainOf(f.Row)
	}
	if len(f.Vars) <= MaxDirect {
		clauses = f.Clauses()
		for _, direct := range clauses {
			if p.Proof != nil {
				p.Proof.Add(direct, nil)
			}
		}
		return clauses
	}
	clauses = []cnf.Clause{{p.zero.Neg()}, c.unit()}
	for i, v := range c.Vars {
		evenClauses([3]cnf.Var{c.prefixes[i+1], c.prefixes[i], v}, func(d cnf.Clause) { clauses = append(clauses, d) })
	}
	return clauses
}

func (p *Prover) define(clauses ...cnf.Clause) {
	if p.Proof != nil {
		p.Proof.Define(clauses)
	}
}

// chainOf only defines the prefixes.
func (p *Prover) chainOf(row Row) chain {
	if !p.hasZero {
		p.zero, p.hasZero = p.Invent(), true
		p.define(cnf.Clause{p.zero.Neg()})
	}
	c := chain{Row{Odd: row.Odd}, []cnf.Var{p.zero}}
	for _, v := range row.Vars {
		p.lengthen(&c, v)
	}
	return c
}

// sum adds by halves, so that each variable passes through few chains.
func (p *Prover) sum(rows []Row) chain {
	if len(rows) > 1 {
		return p.add(p.sum(rows[:len(rows)/2]), p.sum(rows[len(rows)/2:]))
	}
	c := p.chainOf(rows[0])
	cnf.AddByCases(p.Proof, c.unit(), c.Vars)
	return c
}

func (c *chain) last() cnf.Var { return c.prefixes[len(c.Vars)] }

func (c *chain) unit() cnf.Clause { return cnf.Clause{c.last().Lit(c.Odd)} }

func (p *Prover) lengthen(c *chain, v cnf.Var) {
	next := p.Invent()
	var clauses []cnf.Clause
	evenClauses([3]cnf.Var{next, c.last(), v}, func(d cnf.Clause) { clauses = append(clauses, d) })
	p.define(clauses...)
	c.Vars, c.prefixes = append(c.Vars, v), append(c.prefixes, next)
}

// add keeps in the proof that the three prefixes so far have an even sum.
func (p *Prover) add(a, b chain) chain {
	sum := chain{Row{Odd: a.Odd != b.Odd}, []cnf.Var{p.zero}}
	forget := func() {}
	for i, j := 0, 0; i < len(a.Vars) || j < len(b.Vars); p.Step() {
		var v cnf.Var
		switch {
		case j == len(b.Vars) || i < len(a.Vars) && a.Vars[i] < b.Vars[j]:
			v, i = a.Vars[i], i+1
			p.lengthen(&sum, v)
		case i == len(a.Vars) || b.Vars[j] < a.Vars[i]:
			v, j = b.Vars[j], j+1
			p.lengthen(&sum, v)
		default:
			v, i, j = a.Vars[i], i+1, j+1
		}
		prefixes := [3]cnf.Var{a.prefixes[i], b.prefixes[j], sum.last()}
		evenClauses(prefixes, func(c cnf.Clause) { cnf.AddByCases(p.Proof, c, []cnf.Var{v}) })
		forget()
		forget = func() { evenClauses(prefixes, p.Proof.Delete) }
	}
	p.Proof.Add(sum.unit(), nil)
	return sum
}

// evenClauses visits the clauses by which an even number of the variables are true,
// each with the first variable first. A variable may be there twice.
func evenClauses(vars [3]cnf.Var, visit func(cnf.Clause)) {
	for _, negated := range [...]cnf.Lit{0b001, 0b111, 0b010, 0b100} {
		c, tautology := make(cnf.Clause, 0, len(vars)+1), false
		for i, v := range vars {
			l := v.Pos() | negated>>i&1
			tautology = tautology || slices.Contains(c, l.Not())
			if !slices.Contains(c, l) {
				c = append(c, l)
			}
		}
		if !tautology {
			visit(c)
		}
	}
}
