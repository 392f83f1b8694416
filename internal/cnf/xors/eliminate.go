package xors

import (
	"math/big"
	"slices"

	"github.com/magpie-sat/magpie/internal/cnf"
)

// maxWork bounds the operations on words of an elimination. A larger system is left to the simplifier, whose Gauss can be stopped.
const maxWork = 500_000_000

// equation says whether an odd number of some distinct variables is true.
type equation struct {
	vars []cnf.Var
	odd  bool
}

func equationsOf(xors []XOR) []equation {
	equations := make([]equation, len(xors))
	for i, x := range xors {
		q := equation{odd: true}
		for _, l := range slices.Sorted(slices.Values(x)) {
			q.odd = q.odd != l.Negative()
			if last := len(q.vars) - 1; last >= 0 && q.vars[last] == l.Var() {
				q.vars = q.vars[:last]
			} else {
				q.vars = append(q.vars, l.Var())
			}
		}
		equations[i] = q
	}
	return equations
}

// eliminated returns a system with the same solutions. That is the reduced row echelon form (Gauss and Jordan), unless
// that is longer. Then it is the given system, and the units and equivalences that the elimination has found.
func eliminated(given []equation) []equation {
	var vars []cnf.Var
	for _, q := range given {
		vars = append(vars, q.vars...)
	}
	givenLength := len(vars)
	slices.Sort(vars)
	vars = slices.Compact(vars)
	if float64(len(given))*float64(min(len(given), len(vars)))*float64(len(vars)/64+1) > maxWork {
		return given
	}
	var reduced []equation
	length := 0
	for _, row := range echelon(given, vars) {
		q := equation{odd: row.Bit(0) == 1}
		for column := 1; column < row.BitLen(); column++ {
			if row.Bit(column) == 1 {
				q.vars = append(q.vars, vars[column-1])
			}
		}
		if len(q.vars) == 0 {
			return []equation{q}
		}
		reduced, length = append(reduced, q), length+len(q.vars)
	}
	if length <= givenLength {
		return reduced
	}
	return append(given, slices.DeleteFunc(reduced, func(q equation) bool { return len(q.vars) > 2 })...)
}

// echelon returns rows of which no other has the highest bit. Bit 0 is the parity, and the rest are the variables.
func echelon(equations []equation, vars []cnf.Var) (rows []*big.Int) {
	for _, q := range equations {
		row := new(big.Int)
		for _, v := range slices.Backward(q.vars) {
			column, _ := slices.BinarySearch(vars, v)
			row.SetBit(row, column+1, 1)
		}
		if q.odd {
			row.SetBit(row, 0, 1)
		}
		for _, other := range rows {
			if row.Bit(other.BitLen()-1) == 1 {
				row.Xor(row, other)
			}
		}
		if row.Sign() == 0 {
			continue
		}
		for _, other := range rows {
			if other.Bit(row.BitLen()-1) == 1 {
				other.Xor(other, row)
			}
		}
		rows = append(rows, row)
	}
	return rows
}
