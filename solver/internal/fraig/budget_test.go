package fraig

import "testing"

func TestRareProofsDoNotKeepAHugeSweepGoing(t *testing.T) {
	const nodes, missesPerProof = 5_000_000, 30_000
	for _, miter := range []bool{false, true} {
		b, proofs := newBudget(nodes, miter), 0
		for ; !b.exhausted() && proofs < nodes; proofs++ {
			b.charge(answer{verdict: holds, spent: 1000})
			b.charge(answer{verdict: fails, spent: missesPerProof})
		}
		if lost := proofs * missesPerProof / nodes; lost > 100 {
			t.Errorf("as a miter: %v; it lost %d ticks a node", miter, lost)
		}
	}
}
