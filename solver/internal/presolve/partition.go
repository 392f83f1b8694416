package presolve

import (
	"slices"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/solver/internal/store"
)

// Encoders number the variables of a circuit or a program as they go through it, so ranges of
// variables make parts that share few of them. A clause belongs to the range of its highest
// variable. The ranges end where the fewest variables reach across, as between the steps of an
// unrolled circuit.

const (
	// A part should not be much larger, since all that run at once need their occurrence lists.
	mostPartClauses = 200_000
	// A shared variable is left for one core, when its clauses have grown. That takes as long as so many variables take in a part.
	sharedCost = 5
	// A smaller part is not worth its copying.
	leastPartClauses = 4000
	// There may be more parts than cores, since some take longer than others.
	partsPerCore = 2
	// If more of the variables are shared, too much would be left for one core.
	maxSharedVariables = 0.5
	// Ranges are made of blocks of variables, of which there are at most so many.
	maxBlocks = 1 << 14
	// The end of a range may move by one in so many of its words.
	endLatitude = 8
)

// partsWanted returns the bounds on their number.
func partsWanted(s *store.Store, clauses, cores int) (fewest, most int) {
	if s.Config.Eager {
		return cores, cores
	}
	fewest = clauses / mostPartClauses
	if cores == 1 {
		return fewest, fewest
	}
	return max(fewest, 2), max(min(partsPerCore*cores, clauses/leastPartClauses), fewest)
}

// block is an index into the blocks of variables.
type block = uint16

// survey is what one pass over the clauses tells about all ways to divide them.
type survey struct {
	store *store.Store
	shift int     // from a variable to its block
	reach []block // by variable: the highest block of its clauses
	// These are by block, and have one more entry for the end.
	wordsBefore []int // in a batch of the clauses of all earlier blocks
	crossing    []int // variables of earlier blocks that reach this one or a later
}

func newSurvey(s *store.Store, from source) *survey {
	y := &survey{store: s, reach: make([]block, len(s.Vars))}
	for len(s.Vars)>>y.shift >= maxBlocks {
		y.shift++
	}
	blocks := len(s.Vars)>>y.shift + 1
	y.wordsBefore, y.crossing = make([]int, blocks+1), make([]int, blocks+1)
	for c := range from.each {
		b := y.blockOfClause(c)
		y.wordsBefore[b+1] += cnf.BatchOverhead + len(c)
		for _, l := range c {
			y.reach[l.Var()] = max(y.reach[l.Var()], b)
		}
	}
	for v, last := range y.reach {
		if first := y.blockOf(store.Var(v)); first < last {
			y.crossing[first+1]++
			y.crossing[last+1]--
		}
	}
	for b := range blocks {
		y.wordsBefore[b+1] += y.wordsBefore[b]
		y.crossing[b+1] += y.crossing[b]
	}
	return y
}

func (y *survey) blockOf(v store.Var) block { return block(v >> y.shift) }

func (y *survey) blockOfClause(c []lit) block {
	if len(c) == 0 {
		return 0
	}
	return y.blockOf(slices.Max(c).Var())
}

// bestPartition returns the one that should take the least time, or nil if the formula does not divide well.
func (y *survey) bestPartition(fewest, most, cores int) (best *partition) {
	s := y.store
	leastTime := 0
	for parts := most; parts >= fewest; parts = min(parts-1, (parts+1)/2) {
		p := y.divide(parts)
		shared := p.countShared()
		if float64(shared) > maxSharedVariables*float64(s.ActiveVariables()) && !s.Config.Eager {
			continue
		}
		// Parts take different times, so the cores wait for the last one.
		time := s.ActiveVariables()/min(parts, cores) + s.ActiveVariables()/parts/4 + sharedCost*shared
		if best == nil || time < leastTime {
			best, leastTime = p, time
		}
	}
	return best
}

// divide makes ranges with about the same number of words.
func (y *survey) divide(parts int) *partition {
	blocks := len(y.crossing) - 1
	p := &partition{survey: y, starts: make([]int, parts+1), partOfBlock: make([]int, blocks)}
	share := y.wordsBefore[blocks] / parts
	for i := 1; i < parts; i++ {
		earliest, _ := slices.BinarySearch(y.wordsBefore, i*share-share/endLatitude)
		latest, _ := slices.BinarySearch(y.wordsBefore, i*share+share/endLatitude)
		choice := y.crossing[earliest : latest+1]
		p.starts[i] = earliest + slices.Index(choice, slices.Min(choice))
	}
	p.starts[parts] = blocks
	for i := range parts {
		for b := p.starts[i]; b < p.starts[i+1]; b++ {
			p.partOfBlock[b] = i
		}
	}
	return p
}

// partition divides the blocks into ranges.
type partition struct {
	*survey
	starts      []int // the first block of each range, and then the end
	partOfBlock []int
}

func (p *partition) parts() int { return len(p.starts) - 1 }

func (p *partition) partOf(c []lit) int { return p.partOfBlock[p.blockOfClause(c)] }

// words returns the length of the batch of a part's clauses.
func (p *partition) words(part int) int {
	return p.wordsBefore[p.starts[part+1]] - p.wordsBefore[p.starts[part]]
}

// shared reports whether v is in clauses of later parts than that of its range.
func (p *partition) shared(v store.Var) bool {
	return p.partOfBlock[p.blockOf(v)] < p.partOfBlock[p.reach[v]]
}

func (p *partition) countShared() (shared int) {
	for v := range store.Var(len(p.reach)) {
		if p.shared(v) {
			shared++
		}
	}
	p.store.Spend(ticks(len(p.reach) / 16))
	return shared
}
