package cnf

import (
	"math"
	"slices"
	"testing"
)

func TestBatchYieldsWholeClauses(t *testing.T) {
	clauses := []Clause{clause(1, -2), clause(), clause(3)}
	var batch Batch
	var ends []int
	for i, c := range clauses {
		batch = batch.Append(Glue(i), c)
		ends = append(ends, len(batch))
	}
	for size := range len(batch) + 1 {
		whole, _ := slices.BinarySearch(ends, size+1)
		yielded := 0
		for glue, c := range batch[:size].All() {
			if glue != Glue(yielded) || !slices.Equal(c, clauses[yielded]) || cap(c) != len(c) {
				t.Errorf("clause %d is %v with glue %d and capacity %d", yielded, c, glue, cap(c))
			}
			yielded++
		}
		if yielded != whole {
			t.Errorf("cut to %d: %d clauses, want %d", size, yielded, whole)
		}
	}
}

func TestBatchStopsAtAFalseLength(t *testing.T) {
	for _, c := range (Batch{math.MaxUint32, 1, 2}).All() {
		t.Errorf("yielded %v", c)
	}
}
