//go:build chaos && linux

package chaos

import (
	"fmt"
	"math/big"
	"math/bits"
	"math/rand/v2"
	"os"
	"strings"
	"testing"
)

// parity writes a system of XORs over three variables each that has exactly one
// solution, or none. No part of the search can be skipped without missing it.
func parity(t *testing.T, random *rand.Rand, path string, vars int, satisfiable bool) {
	solution := make([]int, vars)
	for v := range solution {
		solution[v] = random.IntN(2)
	}
	rows := fullRank(random, vars)
	if !satisfiable {
		rows = append(rows, random.Perm(vars)[:3])
	}
	var text strings.Builder
	fmt.Fprintf(&text, "p cnf %d %d\n", vars, 4*len(rows))
	for i, row := range rows {
		sum := solution[row[0]] ^ solution[row[1]] ^ solution[row[2]] ^ i/vars
		for values := range uint(8) {
			if bits.OnesCount(values)%2 == sum {
				continue
			}
			for k, v := range row {
				fmt.Fprint(&text, (v+1)*(1-2*int(values>>k&1)), " ")
			}
			text.WriteString("0\n")
		}
	}
	if err := os.WriteFile(path, []byte(text.String()), 0o600); err != nil {
		t.Fatal(err)
	}
}

// fullRank returns n independent rows, with each variable in three of them.
func fullRank(random *rand.Rand, n int) [][]int {
	for {
		columns := [3][]int{random.Perm(n), random.Perm(n), random.Perm(n)}
		var rows [][]int
		basis := map[int]*big.Int{}
		for i := range n {
			row, vector := []int{columns[0][i], columns[1][i], columns[2][i]}, new(big.Int)
			for _, v := range row {
				vector.SetBit(vector, v, 1)
			}
			for basis[vector.BitLen()] != nil {
				vector.Xor(vector, basis[vector.BitLen()])
			}
			if vector.Sign() == 0 || row[0] == row[1] || row[0] == row[2] || row[1] == row[2] {
				break
			}
			basis[vector.BitLen()], rows = vector, append(rows, row)
		}
		if len(rows) == n {
			return rows
		}
	}
}
