package actors

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/messages"
	"github.com/magpie-sat/magpie/solver"
)

const lossy = 0.25

func TestAnswersSurviveABadNetwork(t *testing.T) {
	for seed := range uint64(200) {
		claim, want := solver.Satisfiable, messages.Satisfiable
		if seed%2 == 0 {
			claim, want = solver.Refuted, messages.Unsatisfiable
		}
		f := newFixture(t, 1+int(seed%5), func(f *fake, earlier int) {
			f.claim, f.after = claim, 20
			switch earlier {
			case 0:
				f.panicAfter(10)
			case 1:
				f.badModel, f.core = true, cnf.Cube{0}
			}
		})
		outcome := newNetwork(&f.Config, seed, lossy).run(t)
		if outcome.Answer != want || want == messages.Satisfiable && f.Formula.Check(outcome.Model) != nil {
			t.Fatalf("seed %d: got %v, want %v", seed, outcome, want)
		}
		if !slices.ContainsFunc(outcome.Workers, func(w messages.Report) bool { return w.From.Incarnation == 2 }) {
			t.Fatalf("seed %d: an answer came from no third incarnation: %v", seed, outcome)
		}
	}
}

func TestLargeModelTravelsInChunks(t *testing.T) {
	formula := allTrue(2*modelChunkVars + 7)
	for seed := range uint64(3) {
		f := newFixture(t, 1, func(f *fake, _ int) { f.claim = solver.Satisfiable })
		f.Formula = formula
		n := newNetwork(&f.Config, seed, lossy)
		largest := 0
		n.drop = func(_ address, m messages.Message) bool { largest = max(largest, m.Size()); return false }
		outcome := n.run(t)
		if err := formula.Check(outcome.Model); err != nil || largest > modelChunkVars+100 || outcome.Workers[0].From.Incarnation > 0 {
			t.Errorf("seed %d: error %v, largest message %d, %v", seed, err, largest, outcome.Workers)
		}
	}
}

func TestConflictLimitIsExact(t *testing.T) {
	for seed := range uint64(100) {
		f := newFixture(t, 1+int(seed%4), func(f *fake, earlier int) {
			switch {
			case f.config.Index == 1: // is retired, and leaves its quota to the others
				f.panicAfter(0)
			case earlier < 2:
				f.panicAfter(3)
			}
		})
		f.Conflicts = 1 + int64(seed*seed/5)
		outcome := newNetwork(&f.Config, seed, lossy).run(t)
		if outcome.Answer != messages.Unknown || outcome.Error != "" || totalConflicts(outcome) != f.Conflicts {
			t.Fatalf("seed %d: limit %d, got %v", seed, f.Conflicts, outcome)
		}
	}
}

func TestStaleSlicesDoNotDoubleTheLoop(t *testing.T) {
	f := newFixture(t, 1, func(f *fake, earlier int) {
		if earlier < 3 {
			f.panicIn("Import") // with a Slice in the mailbox
		}
	})
	n := newNetwork(&f.Config, 1, lossy)
	const duration = time.Minute
	for range 3 {
		n.post(time.Second, toWorker(0), &messages.Start{})
	}
	n.post(duration, toMaster, &messages.Cancel{})
	slices := totalConflicts(n.run(t)) / 10
	if most := int64(n.Now() / n.sliceTime); slices > most || slices < most/2 {
		t.Errorf("%d slices in the time of %d", slices, most)
	}
}

func TestQueuesStayShort(t *testing.T) {
	f := newFixture(t, 8, func(*fake, int) {})
	n := newNetwork(&f.Config, 1, lossy)
	n.post(time.Minute, toMaster, &messages.Cancel{})
	if n.run(t); n.longest > 30*f.Workers {
		t.Errorf("%d messages were under way at once", n.longest)
	}
}

func TestSlowFailuresEndInRetirement(t *testing.T) {
	f := newFixture(t, 1, func(f *fake, _ int) { f.panicAfter(1) })
	n := newNetwork(&f.Config, 1, 0)
	n.sliceTime = 30 * time.Minute
	if outcome := n.run(t); !strings.Contains(outcome.Error, "fault in Run") {
		t.Errorf("got %v", outcome)
	}
}

func TestStrikes(t *testing.T) {
	failuresUntilRetired := func(every time.Duration) int {
		var s strikes
		failures := 1
		for !s.add(1, time.Duration(failures)*every) {
			failures++
		}
		return failures
	}
	for every, want := range map[time.Duration]int{0: maxStrikes, time.Second: maxStrikes, time.Hour: 15, 24 * time.Hour: 20} {
		if got := failuresUntilRetired(every); got != want {
			t.Errorf("failing every %v: retired after %d failures, want %d", every, got, want)
		}
	}
}

func TestSilenceClosesNothing(t *testing.T) {
	f := newFixture(t, 2, func(f *fake, _ int) { f.claim = solver.Refuted })
	n := newNetwork(&f.Config, 1, 0)
	n.drop = func(to address, _ messages.Message) bool { return to == toMaster && n.Now() > 0 }
	n.post(time.Hour, toMaster, &messages.Cancel{})
	if outcome := n.run(t); outcome.Answer != messages.Unknown || n.Now() > time.Hour+2*stopPatience {
		t.Errorf("got %v after %v", outcome, n.Now())
	}
}

func TestWorkersImportOnlyTheirPeersClauses(t *testing.T) {
	for _, share := range []bool{true, false} {
		var engines []*fake
		f := newFixture(t, 3, func(f *fake, _ int) { engines = append(engines, f) })
		f.Share, f.Conflicts = share, 3000
		newNetwork(&f.Config, 1, 0).run(t)
		for _, e := range engines {
			if (len(e.imported) > 0) != share || e.config.Share != share {
				t.Errorf("share %v: worker %d imported %v", share, e.config.Index, e.imported)
			}
			for _, c := range e.imported.All() {
				if int(c[0].Var())%3 == e.config.Index {
					t.Errorf("worker %d got its own %v back", e.config.Index, c)
				}
			}
		}
	}
}
