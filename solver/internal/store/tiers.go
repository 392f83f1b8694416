package store

// Learned clauses fall into tiers by their glue (Oh). The bounds of the tiers follow the glue
// of the clauses that conflicts really use (Gstrein et al.).

const (
	// MaxLife is the Life of a clause that has just been used.
	MaxLife = 31
	// OneUse is large enough to be felt for a few halvings.
	OneUse = 4

	// Each bound is the glue up to which clauses have had this share of all uses.
	tier1Share  = 0.5
	tier2Share  = 0.9
	exportShare = 0.75

	maxCountedGlue = 127
)

// Tiers holds the highest glue of each tier. A clause of the first outlives MaxLife
// reductions after a use, and one of the second outlives one.
type Tiers struct {
	First, Second glue
	exported      glue // the highest that the peers get
	uses          [maxCountedGlue + 1]int64
}

// PresentTiers returns those of the present mode, since the modes learn very different clauses.
func (s *Store) PresentTiers() *Tiers {
	if s.Order.Stable {
		return &s.tiers[1]
	}
	return &s.tiers[0]
}

// Count notes that a conflict has used a clause of this glue.
func (t *Tiers) Count(g glue) { t.uses[min(g, maxCountedGlue)]++ }

// Update moves the bounds to fit the uses so far.
func (t *Tiers) Update() {
	if first, ok := t.quantile(tier1Share); ok {
		t.First = first
		t.Second, _ = t.quantile(tier2Share)
		t.exported, _ = t.quantile(exportShare)
	}
}

func (t *Tiers) quantile(share float64) (glue, bool) {
	var total, below int64
	for _, n := range t.uses {
		total += n
	}
	for g, n := range t.uses {
		below += n
		if float64(below) > share*float64(total) {
			return glue(g), true
		}
	}
	return 0, false
}
