package xor

import (
	"math/bits"
	"slices"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/engine"
)

// Projection eliminates the variables that occur in rows and in no other clause. The rows that
// remain are brought into a form in which a few variables determine the rest
// (Warners and van Maaren). That is what makes parity learning easy for a search.

const (
	// MaxDirect is the longest row that is spelled without new variables.
	MaxDirect = 4
	// A projection must leave at most this share of the two-input XORs.
	leastGain = 0.75
)

// Projection replaces some rows.
type Projection struct {
	Replaced []Row
	Kept     []Fact
	// Dropped rows each have first the variable that they determine. Later ones lack it.
	Dropped []Row
}

// Project treats each part of the system by itself, and leaves those alone that would
// not shrink or have fewer rows than least.
func (s *System) Project(shared func(cnf.Var) bool, least int) (p Projection) {
	uses, taken, columns := s.uses(), make([]bool, len(s.Rows)), make([]int, s.Vars)
	for i := range s.Rows {
		if taken[i] {
			continue
		}
		c := s.component(uint32(i), uses, taken)
		if len(c.rows) < least || !slices.ContainsFunc(c.vars, shared) {
			continue
		}
		if matrix := s.matrix(&c, columns); matrix != nil {
			s.project(&c, matrix, shared, &p)
		}
	}
	return p
}

func gates(row Row) int { return max(len(row.Vars)-2, 1) }

func (s *System) project(c *component, matrix []vector, shared func(cnf.Var) bool, p *Projection) {
	var dropped []Row
	for column, v := range c.vars {
		if shared(v) {
			continue
		}
		if i := s.lightest(matrix, c, func(row vector) bool { return row.has(column) }); i >= 0 {
			pivot := matrix[i]
			matrix = slices.Delete(matrix, i, i+1)
			s.clear(matrix, column, pivot)
			dropped = append(dropped, c.fact(pivot).startingWith(v))
		}
	}
	short := slices.DeleteFunc(slices.Clone(matrix), func(row vector) bool { return c.weight(row) > MaxDirect })
	long := slices.DeleteFunc(matrix, func(row vector) bool { return c.weight(row) <= MaxDirect })
	s.diagonalize(long, c)
	var kept []Fact
	before, after := 0, 0
	for _, row := range c.rows {
		before += gates(row)
	}
	for _, row := range slices.Concat(short, long) {
		if fact := c.fact(row); len(fact.Vars) > 0 || fact.Odd {
			kept, after = append(kept, fact), after+gates(fact.Row)
		}
	}
	if len(long) > 0 && float64(after) <= leastGain*float64(before) {
		p.Replaced, p.Kept, p.Dropped = append(p.Replaced, c.rows...), append(p.Kept, kept...), append(p.Dropped, dropped...)
	}
}

// diagonalize gives each row a variable of its own, and keeps the rows short as it goes.
func (s *System) diagonalize(matrix []vector, c *component) {
	for done := range matrix {
		i := done + s.lightest(matrix[done:], c, func(vector) bool { return true })
		matrix[done], matrix[i] = matrix[i], matrix[done]
		rarest, fewest := -1, len(matrix)+1
		matrix[done].each(0, len(c.vars), func(column int) {
			count := 0
			for _, row := range matrix {
				if row.has(column) {
					count++
				}
			}
			s.Spend(engine.Ticks(len(matrix) / 4))
			if count < fewest {
				rarest, fewest = column, count
			}
		})
		if rarest >= 0 {
			s.clear(matrix[:done], rarest, matrix[done])
			s.clear(matrix[done+1:], rarest, matrix[done])
		}
	}
}

// lightest returns the place of the eligible row with the fewest variables, or -1.
func (s *System) lightest(matrix []vector, c *component, eligible func(vector) bool) int {
	best, least := -1, 0
	for i, row := range matrix {
		if !eligible(row) {
			continue
		}
		if weight := c.weight(row); best < 0 || weight < least {
			best, least = i, weight
		}
		s.Spend(engine.Ticks(1 + len(row)/wordsPerTick))
	}
	s.Spend(engine.Ticks(len(matrix) / 4))
	return best
}

func (c *component) weight(row vector) int {
	last := len(c.vars) / wordBits
	weight := bits.OnesCount64(row[last] & (1<<(len(c.vars)%wordBits) - 1))
	for _, word := range row[:last] {
		weight += bits.OnesCount64(word)
	}
	return weight
}
