package store

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/engine"
	"github.com/magpie-sat/magpie/internal/testkit/oracle"
)

func sameState(a, b *Store) bool {
	return a.Stats == b.Stats && a.Head == b.Head && a.Conflict == b.Conflict &&
		slices.Equal(a.Literals[:a.Size], b.Literals[:b.Size]) && slices.Equal(a.Values, b.Values) && slices.Equal(a.Vars, b.Vars) &&
		slices.Equal(a.Arena.Words, b.Arena.Words) && slices.Equal(a.moved[:a.movedCount], b.moved[:b.movedCount]) &&
		slices.Equal(a.Watches.spans, b.Watches.spans) && slices.Equal(a.Watches.Pool, b.Watches.Pool)
}

func TestTheAssemblyDoesWhatTheGoDoes(t *testing.T) {
	var conflicts, moved, cutShort int
	for seed := range uint64(300) {
		random := rand.New(rand.NewPCG(seed, 0))
		f := oracle.Mixed(random, 20+random.IntN(100))
		if seed%2 == 0 {
			f = oracle.Needle(random, 10, true)
		}
		a, b := loaded(t, f), loaded(t, f)
		for step := 0; step < 200 && !a.Inconsistent && int(a.Size) < len(a.Vars); step++ {
			decision, ignored := cnf.Lit(random.IntN(len(a.Values))), NoRef
			if a.Value(decision) != Unassigned {
				continue
			}
			if step%5 == 0 {
				ignored = 0
			}
			a.Decide(decision)
			b.Decide(decision)
			ok := true
			for ok && a.Head < a.Size {
				end, room := a.Stats.Ticks+Ticks(random.IntN(40)), random.IntN(4)*len(a.Watches.Pool)
				for _, s := range []*Store{a, b} {
					s.Slices.EndTicks, s.Ignored, s.moved = end, ignored, make([]movedWatch, room+1)
				}
				ok = a.visitPortably()
				if other := visitWithPrefetches(b); other != ok || !sameState(a, b) {
					t.Fatalf("seed %d: they differ in step %d", seed, step)
				}
				moved, cutShort = moved+int(a.movedCount), cutShort+min(int(a.Size-a.Head), 1)
				for _, s := range []*Store{a, b} {
					for _, m := range s.moved[:s.movedCount] {
						s.Watches.Push(m.to, m.Watch)
					}
					s.movedCount = 0
				}
			}
			if !ok {
				conflicts++
				to := Level(random.IntN(int(a.Level)))
				a.Undo(to)
				b.Undo(to)
			}
		}
	}
	if min(conflicts, moved, cutShort) == 0 {
		t.Errorf("there were %d conflicts, %d watches for full lists and %d early returns", conflicts, moved, cutShort)
	}
}

func loaded(t *testing.T, f *cnf.Formula) *Store {
	s := New(f, engine.Config{})
	t.Cleanup(s.Close)
	s.Slices.EndTicks = math.MaxInt64
	s.AtRoot(engine.Load, s.Load)
	return s
}
