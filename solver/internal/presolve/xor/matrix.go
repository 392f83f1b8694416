package xor

import (
	"math/bits"
	"slices"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/engine"
)

const (
	wordBits     = 64
	wordsPerTick = 16
	maxMatrix    = 1 << 24 // words
)

// component is a connected part of a system. Its variables are the columns of its matrix.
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

// matrix returns nil if that would take too much.
func (s *System) matrix(c *component, columns []int) []vector {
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
	return matrix
}

// clear adds the pivot to the rows that have the column.
func (s *System) clear(matrix []vector, column int, pivot vector) {
	for _, v := range matrix {
		if !v.has(column) {
			continue
		}
		v = v[:len(pivot)]
		for w, word := range pivot {
			v[w] ^= word
		}
		s.Spend(engine.Ticks(1 + len(pivot)/wordsPerTick))
	}
}

func (c *component) fact(v vector) Fact {
	fact := Fact{Row{Odd: v.has(len(c.vars))}, c, v}
	v.each(0, len(c.vars), func(column int) { fact.Vars = append(fact.Vars, c.vars[column]) })
	return fact
}
