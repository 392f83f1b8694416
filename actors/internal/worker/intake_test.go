package worker

import (
	"testing"

	"github.com/magpie-sat/magpie/internal/cnf"
)

func TestImportsFollowTheWorkersOwnConflicts(t *testing.T) {
	const longest = 42
	var offered cnf.Batch
	for length := 1; length <= longest; length++ {
		offered = offered.Append(2, make(cnf.Clause, length))
	}
	// taken returns the longest clause that the worker takes in the end, at so many conflicts between two deliveries.
	taken := func(pace int64) (length int) {
		var in intake
		for delivery := range int64(1000) {
			length = 0
			for _, c := range in.choose(offered, pace*delivery).All() {
				if length++; len(c) != length {
					t.Fatalf("it took %d literals and left %d", len(c), length)
				}
			}
		}
		return length
	}
	for _, pace := range []int64{1, 5} {
		// Units and binary clauses are free, and the cost at which the allowance ends is taken whole.
		if got, want := taken(pace), 2+importsPerConflict*int(pace); got < want || got > want+1 {
			t.Errorf("at %d conflicts it took %d clauses, and should take %d", pace, got, want)
		}
	}
	if got := taken(20); got != longest {
		t.Errorf("a fast worker took only %d", got)
	}
}
