package cdcl

import "github.com/magpie-sat/magpie/solver/internal/store"

// Bumping makes the variables of recent conflicts the next decisions: by moving
// them to the queue's front in focused mode, and by raising exponentially
// decaying scores in stable mode (VSIDS: Moskewicz et al.; Eén and Sörensson).

const (
	maxScore          = 1e150
	reasonSideRate    = 10 // decisions per conflict, above which reasons are not bumped
	reasonSideGrowth  = 10 // at most this many times the variables of the conflict
	decisionRateDecay = 1e-4
)

// bumper raises the scores of stable mode.
type bumper struct {
	store *store.Store
	// Each conflict adds a larger step than the last, which is the same as letting all scores decay.
	step, decay float64

	decisionRate        average // for each conflict
	decisionsAtConflict int64
}

func (a *analyzer) bump() {
	s := a.store
	b := &a.bumper
	b.decisionRate.observe(float64(s.Stats.Decisions-b.decisionsAtConflict), decisionRateDecay)
	b.decisionsAtConflict = s.Stats.Decisions
	if s.Order.Stable {
		if b.decisionRate.value() < reasonSideRate {
			a.seeReasonSide()
		}
		b.raise(a.seen)
		return
	}
	// Moving them in their old order keeps that order among them.
	a.keys = a.keys[:0]
	for _, v := range a.seen {
		a.keys = append(a.keys, store.MakeKey(s.Order.Queue.StampOf(v), uint32(v)))
	}
	store.SortKeys(a.keys, &a.spare)
	for _, key := range a.keys {
		s.Order.Queue.MoveToFront(variable(key.Item()))
	}
}

// seeReasonSide adds the variables that implied the learned clause's literals to
// those that get bumped (Liang et al.).
func (a *analyzer) seeReasonSide() {
	s := a.store
	before := len(a.seen)
	for _, l := range a.learned {
		why := s.State(l).Reason
		if why == store.NoReason {
			continue
		}
		for _, other := range s.Antecedents(why) {
			if v := s.State(other); v.Marks&store.Seen == 0 && v.Level != store.Root {
				v.Marks |= store.Seen
				a.seen = append(a.seen, other.Var())
			}
		}
		if len(a.seen) > reasonSideGrowth*before {
			a.marked = append(a.marked, a.seen[before:]...)
			a.seen = a.seen[:before]
			return
		}
	}
}

func (b *bumper) raise(vars []variable) {
	s := b.store
	for _, v := range vars {
		s.Order.Heap.Update(v, *store.At(s.Order.Heap.Scores, v)+b.step)
	}
	b.step /= b.decay
	if b.step > maxScore {
		for v := range s.Order.Heap.Scores {
			s.Order.Heap.Scores[v] /= maxScore
		}
		b.step /= maxScore
	}
}
