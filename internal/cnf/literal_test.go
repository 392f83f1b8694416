package cnf

import (
	"strconv"
	"testing"
)

func TestLiteralsMatchDimacsNumbers(t *testing.T) {
	for _, n := range []int{1, -1, 2, -7, MaxVars, -MaxVars} {
		l := FromDimacs(n)
		if l.Dimacs() != n || l.String() != strconv.Itoa(n) || l.Not().Dimacs() != -n {
			t.Errorf("%d became %v, negated %v", n, l, l.Not())
		}
		if int(l.Var()) != max(n, -n)-1 || l.Negative() != (n < 0) || l.Var().Lit(n > 0) != l {
			t.Errorf("%d has variable %d, negative: %t", n, l.Var(), l.Negative())
		}
		if moved := l.On(4); moved.Var() != 4 || moved.Negative() != l.Negative() {
			t.Errorf("%d on variable 4 is %v", n, moved)
		}
	}
}
