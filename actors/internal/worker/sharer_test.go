package worker

import (
	"slices"
	"testing"

	"github.com/magpie-sat/magpie/actors/internal/clausepool"
	"github.com/magpie-sat/magpie/internal/cnf"
)

func TestUnsentExportsAreBounded(t *testing.T) {
	var next cnf.Var
	// distinct returns clauses of fresh variables.
	distinct := func(count, length int, glue cnf.Glue) (b cnf.Batch) {
		c := make(cnf.Clause, length)
		for range count {
			for i := range c {
				c[i] = next.Pos()
				next++
			}
			b = b.Append(glue, c)
		}
		return b
	}
	var s sharer
	for range 20 {
		s.collect(distinct(1000, 8, 3))
	}
	units := distinct(5, 1, 1)
	s.collect(units)
	if len(s.unsent) > clausepool.MaxBatch || !slices.Equal(s.unsent[len(s.unsent)-len(units):], units) {
		t.Errorf("%d words wait, and the units are not among them", len(s.unsent))
	}
}
