package xor

import (
	"slices"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/engine"
)

// Fact is a row that follows from the given ones.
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
	uses := s.uses()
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
		s.solved = append(s.solved, s.Rows[p.row].startingWith(p.free))
	}
	return facts
}

// uses lists the rows of each variable.
func (s *System) uses() [][]uint32 {
	uses := make([][]uint32, s.Vars)
	for i, row := range s.Rows {
		for _, v := range row.Vars {
			uses[v] = append(uses[v], uint32(i))
		}
		s.Spend(2)
	}
	return uses
}

func (r Row) startingWith(v cnf.Var) Row {
	vars, i := slices.Clone(r.Vars), slices.Index(r.Vars, v)
	vars[0], vars[i] = vars[i], vars[0]
	return Row{vars, r.Odd}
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
		counts[v] = len(rows)
		if len(rows) == 1 {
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
				counts[v]--
				if counts[v] == 1 {
					lone = append(lone, v)
				}
			}
		}
		s.Spend(2)
	}
	return peeled
}

func (s *System) eliminate(c component, columns []int) (facts []Fact) {
	matrix, rank := s.matrix(&c, columns), 0
	for column := 0; column < len(c.vars) && rank < len(matrix); column++ {
		i := slices.IndexFunc(matrix[rank:], func(v vector) bool { return v.has(column) })
		s.Spend(engine.Ticks(len(matrix) / 4))
		if i >= 0 {
			matrix[rank], matrix[rank+i] = matrix[rank+i], matrix[rank]
			s.clear(matrix[:rank], column, matrix[rank])
			s.clear(matrix[rank+1:], column, matrix[rank])
			rank++
		}
	}
	for _, v := range matrix {
		fact := c.fact(v)
		s.Spend(engine.Ticks(1 + len(v)/wordsPerTick + len(fact.Vars)/4))
		if len(fact.Vars) == 0 && fact.Odd {
			return []Fact{fact}
		}
		if len(fact.Vars) > 0 {
			s.solved = append(s.solved, fact.Row)
		}
		if len(fact.Vars) == 1 || len(fact.Vars) == 2 {
			facts = append(facts, fact)
		}
	}
	return facts
}
