package xor

import (
	"math/bits"
	"slices"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/solver/internal/engine"
)

const (
	wordBits     = 64
	wordsPerTick = 16
	maxMatrix    = 1 << 24 // words
)

// Fact is a row of at most two variables that follows from the given ones.
type Fact struct {
	Row
	origin *component
	traced vector
}

// sum returns the given rows that add up to the fact. It needs a traced system.
func (f Fact) sum() (rows []Row) {
	first := len(f.origin.vars) + 1
	f.traced.each(first, first+len(f.origin.rows), func(bit int) { rows = append(rows, f.origin.rows[bit-first]) })
	return rows
}

// System is a set of rows to solve.
type System struct {
	Rows []Row
	Vars int
	// Traced keeps what a Prover needs.
	Traced bool
	// Allowed bounds the work that is reported to Spend. A part that may need more is left out.
	Allowed engine.Ticks
	Spend   func(engine.Ticks)

	// Each of these is satisfied by its first variable, which no earlier one has.
	solved []Row
}

// Solve returns a contradiction, which has no variables, or else the units and the
// equivalences that it finds.
func (s *System) Solve() (facts []Fact) {
	uses := make([][]uint32, s.Vars)
	for i, row := range s.Rows {
		for _, v := range row.Vars {
			uses[v] = append(uses[v], uint32(i))
		}
		s.Spend(2)
	}
	taken := make([]bool, len(s.Rows))
	peeled := s.peel(uses, taken)
	columns := make([]int, s.Vars)
	for i := range s.Rows {
		if taken[i] {
			continue
		}
		found := s.eliminate(s.component(uint32(i), uses, taken), columns)
		if len(found) == 1 && len(found[0].Vars) == 0 {
			return found
		}
		facts = append(facts, found...)
	}
	for _, p := range slices.Backward(peeled) {
		row := Row{slices.Clone(s.Rows[p.row].Vars), s.Rows[p.row].Odd}
		i := slices.Index(row.Vars, p.free)
		row.Vars[0], row.Vars[i] = row.Vars[i], row.Vars[0]
		s.solved = append(s.solved, row)
	}
	return facts
}

// Satisfy changes values so that they satisfy the rows that Solve got to.
func (s *System) Satisfy(values cnf.Model) {
	for _, row := range s.solved {
		wrong := row.Odd
		for _, v := range row.Vars {
			wrong = wrong != values[v]
		}
		values[row.Vars[0]] = values[row.Vars[0]] != wrong
		s.Spend(engine.Ticks(1 + len(row.Vars)/8))
	}
}

type peeledRow struct {
	row  uint32
	free cnf.Var
}

// peel takes out the rows that have a variable to themselves: it can always satisfy them.
func (s *System) peel(uses [][]uint32, taken []bool) (peeled []peeledRow) {
	counts := make([]int, len(uses))
	var lone []cnf.Var
	for v, rows := range uses {
		if counts[v] = len(rows); len(rows) == 1 {
			lone = append(lone, cnf.Var(v))
		}
	}
	for i := 0; i < len(lone); i++ {
		for _, row := range uses[lone[i]] {
			if taken[row] {
				continue
			}
			taken[row], peeled = true, append(peeled, peeledRow{row, lone[i]})
			for _, v := range s.Rows[row].Vars {
				if counts[v]--; counts[v] == 1 {
					lone = append(lone, v)
				}
			}
		}
		s.Spend(2)
	}
	return peeled
}

type component struct {
	rows []Row
	vars []cnf.Var
}

// component takes the rows that are connected to the first, and uses up their lists.
func (s *System) component(first uint32, uses [][]uint32, taken []bool) component {
	c := component{rows: []Row{s.Rows[first]}}
	taken[first] = true
	for i := 0; i < len(c.rows); i++ {
		for _, v := range c.rows[i].Vars {
			if uses[v] != nil {
				c.vars = append(c.vars, v)
			}
			for _, row := range uses[v] {
				if !taken[row] {
					taken[row], c.rows = true, append(c.rows, s.Rows[row])
				}
			}
			uses[v] = nil
		}
		s.Spend(2)
	}
	return c
}

// vector has a bit for each variable, one for Odd, and if traced one for each given row.
type vector []uint64

func (v vector) has(bit int) bool { return v[bit/wordBits]>>(bit%wordBits)&1 != 0 }
func (v vector) flip(bit int)     { v[bit/wordBits] ^= 1 << (bit % wordBits) }

// each visits the set bits from one place up to another.
func (v vector) each(from, to int, visit func(bit int)) {
	for w := from / wordBits; w*wordBits < to; w++ {
		for rest := v[w]; rest != 0; rest &= rest - 1 {
			if bit := w*wordBits + bits.TrailingZeros64(rest); from <= bit && bit < to {
				visit(bit)
			}
		}
	}
}

func (s *System) eliminate(c component, columns []int) (facts []Fact) {
	odd := len(c.vars)
	words := odd/wordBits + 1
	// A quarter of a dense matrix's additions is ample for the sparse ones that formulas hold.
	cost := float64(len(c.rows)) * float64(min(len(c.rows), odd)) * (float64(words)/(4*wordsPerTick) + 0.25)
	if s.Traced {
		words = (odd+len(c.rows))/wordBits + 1
	}
	if cost > float64(s.Allowed) || float64(len(c.rows))*float64(words) > maxMatrix {
		return nil
	}
	s.Allowed -= engine.Ticks(cost)
	slices.Sort(c.vars)
	for column, v := range c.vars {
		columns[v] = column
	}
	matrix := make([]vector, len(c.rows))
	for i, row := range c.rows {
		matrix[i] = make(vector, words)
		s.Spend(engine.Ticks(1 + words/wordsPerTick))
		for _, v := range row.Vars {
			matrix[i].flip(columns[v])
		}
		if row.Odd {
			matrix[i].flip(odd)
		}
		if s.Traced {
			matrix[i].flip(odd + 1 + i)
		}
	}
	s.reduce(matrix, odd)
	for _, v := range matrix {
		fact := Fact{Row{Odd: v.has(odd)}, &c, v}
		v.each(0, odd, func(column int) { fact.Vars = append(fact.Vars, c.vars[column]) })
		if s.Spend(engine.Ticks(1 + words/wordsPerTick + len(fact.Vars)/4)); len(fact.Vars) > 0 {
			s.solved = append(s.solved, fact.Row)
		}
		if len(fact.Vars) > 2 || len(fact.Vars) == 0 && !fact.Odd {
			continue
		}
		if len(fact.Vars) == 0 {
			return []Fact{fact}
		}
		facts = append(facts, fact)
	}
	return facts
}

// reduce brings the matrix into reduced row echelon form.
func (s *System) reduce(matrix []vector, columns int) {
	rank := 0
	for column := range columns {
		i := slices.IndexFunc(matrix[rank:], func(v vector) bool { return v.has(column) })
		if s.Spend(engine.Ticks(len(matrix) / 4)); i < 0 {
			continue
		}
		matrix[rank], matrix[rank+i] = matrix[rank+i], matrix[rank]
		pivot := matrix[rank][column/wordBits:]
		for j, v := range matrix {
			if j == rank || !v.has(column) {
				continue
			}
			v = v[column/wordBits:][:len(pivot)]
			for w, word := range pivot {
				v[w] ^= word
			}
			s.Spend(engine.Ticks(1 + len(pivot)/wordsPerTick))
		}
		rank++
	}
}
