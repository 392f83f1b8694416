package cdcl

import "math"

// Reduction forgets learned clauses. It keeps them by tiers of glue (Oh), whose
// bounds follow the glue of the clauses that conflicts really use (Gstrein et al.).

const (
	reduceInterval = 400
	maxLife        = 31
	tier1Share     = 0.5 // of the uses of learned clauses
	tier2Share     = 0.9
	maxCountedGlue = 127
)

// tiers holds the highest glue of the first tier, which lives for maxLife
// reductions after a use, and of the second, which lives for one.
type tiers struct {
	first, second glue
	exported      glue
	uses          [maxCountedGlue + 1]int64
}

func (t *tiers) count(g glue) { t.uses[min(g, maxCountedGlue)]++ }

func (t *tiers) update() {
	if first, ok := t.quantile(tier1Share); ok {
		t.first = first
		t.second, _ = t.quantile(tier2Share)
		t.exported, _ = t.quantile(exportShare)
	}
}

func (t *tiers) quantile(share float64) (glue, bool) {
	var total, below int64
	for _, n := range t.uses {
		total += n
	}
	for g, n := range t.uses {
		if below += n; float64(below) > share*float64(total) {
			return glue(g), true
		}
	}
	return 0, false
}

func (s *Solver) reduceDue() bool { return s.stats.Conflicts >= s.reductions.next }

func (s *Solver) reduce() {
	t := &s.tiers[s.mode.index()]
	t.update()
	a := &s.analysis
	a.keys = a.keys[:0]
	for r, h := range s.arena.from(s.arena.learned) {
		s.spend(1)
		if !h.is(redundant) || h.is(garbage) {
			continue
		}
		life := h.life
		h.life = max(life, 1) - 1
		if glue(h.glue) <= t.first && life > 0 || glue(h.glue) <= t.second && life >= maxLife-1 {
			continue
		}
		worse := uint32(h.glue)<<16 | min(h.size, math.MaxUint16)
		a.keys = append(a.keys, makeKey(^worse, uint32(r)))
	}
	sortKeys(a.keys, &a.spare)
	s.reductions.count++
	// The share rises from a half towards nine tenths, as the intervals grow.
	share := 0.9 - 0.4/logarithm(s.reductions.count)
	for _, key := range a.keys[:int(share*float64(len(a.keys)))] {
		s.arena.header(ref(key.item())).flags |= garbage
		s.fired.reduced++
	}
	s.collect()
	s.scheduleReduction()
}

func (s *Solver) scheduleReduction() {
	s.reductions.next = s.stats.Conflicts + s.interval(reductionInterval(s.reductions.count))
}

func reductionInterval(turns int64) float64 {
	return reduceInterval * math.Sqrt(float64(max(turns, 1)))
}
