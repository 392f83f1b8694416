package fraig

// A sweep pays its way: each proof earns ticks for further ones. In a circuit that is no miter, nearly all
// candidates may be signals that seldom change. So there the ticks that prove nothing have a tight limit of their own.

const (
	miterFloor    = 1_000_000
	miterPerNode  = 3000
	miterPerProof = 40_000
	// An unrolled circuit that compares two signals looks like a miter too, and may be huge. So the size does not excuse all misses.
	miterMisses       = 250_000_000
	miterMissPerProof = 4000

	otherFloor        = 300_000
	otherPerNode      = 50
	otherPerProof     = 3000
	otherMissPerProof = 300

	// One query may take this share of what is left. Its lemmas are all kept, which bounds it too.
	queryShare = 4
	maxQuery   = 4_000_000
)

type budget struct{ left, forMisses, perProof, missPerProof ticks }

func newBudget(nodes int, miter bool) budget {
	if miter {
		return budget{miterFloor + miterPerNode*ticks(nodes), miterMisses, miterPerProof, miterMissPerProof}
	}
	floor := otherFloor + otherPerNode*ticks(nodes)
	return budget{2 * floor, floor, otherPerProof, otherMissPerProof}
}

func (b *budget) exhausted() bool { return min(b.left, b.forMisses) <= 0 }

func (b *budget) forQuery() ticks { return min(b.left, b.forMisses) / queryShare }

func (b *budget) charge(result answer) {
	if result.verdict != holds {
		b.chargeMiss(result.spent)
		return
	}
	b.left += b.perProof - result.spent
	b.forMisses += b.missPerProof + result.spent/2
}

func (b *budget) chargeMiss(spent ticks) {
	b.left -= spent
	b.forMisses -= spent
}
