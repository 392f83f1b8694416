package actors

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/magpie-sat/magpie/actors/internal/actor"
	"github.com/magpie-sat/magpie/actors/internal/master"
	"github.com/magpie-sat/magpie/actors/internal/sim"
	"github.com/magpie-sat/magpie/actors/internal/worker"
	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/engine"
	"github.com/magpie-sat/magpie/internal/runconfig"
	"github.com/magpie-sat/magpie/messages"
)

const lossy = 0.25

func TestAnswersSurviveABadNetwork(t *testing.T) {
	for seed := range uint64(200) {
		claim, want := engine.Satisfiable, messages.Satisfiable
		if seed%2 == 0 {
			claim, want = engine.Refuted, messages.Unsatisfiable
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
		outcome := newSimulator(&f.Config, badNetwork(seed, lossy)).mustRun(t)
		if outcome.Answer != want || want == messages.Satisfiable && f.Formula.Check(outcome.Model) != nil {
			t.Fatalf("seed %d: got %v, want %v", seed, outcome, want)
		}
		if !slices.ContainsFunc(outcome.Workers, func(w messages.Summary) bool { return w.From.Incarnation == 2 }) {
			t.Fatalf("seed %d: an answer came from no third incarnation: %v", seed, outcome)
		}
	}
}

func TestLargeModelTravelsInChunks(t *testing.T) {
	formula := allTrue(2*worker.ModelChunkVars + 7)
	for seed := range uint64(3) {
		f := newFixture(t, 1, func(f *fake, _ int) { f.claim = engine.Satisfiable })
		f.Formula = formula
		n := newSimulator(&f.Config, badNetwork(seed, lossy))
		largest := 0
		n.observe(func(_, _ actor.Address, m messages.Message) { largest = max(largest, m.Size()) })
		outcome := n.mustRun(t)
		if err := formula.Check(outcome.Model); err != nil || largest > worker.ModelChunkVars+100 || outcome.Workers[0].From.Incarnation > 0 {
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
		outcome := newSimulator(&f.Config, badNetwork(seed, lossy)).mustRun(t)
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
	n := newSimulator(&f.Config, badNetwork(1, lossy))
	const duration = time.Minute
	for range 3 {
		n.Schedule(time.Second, actor.Worker(0), &messages.Start{})
	}
	n.Schedule(duration, actor.Master, &messages.Cancel{})
	slices := totalConflicts(n.mustRun(t)) / 10
	if most := int64(n.Now() / sliceTime); slices > most || slices < most/2 {
		t.Errorf("%d slices in the time of %d", slices, most)
	}
}

func TestQueuesStayShort(t *testing.T) {
	f := newFixture(t, 8, func(*fake, int) {})
	n := newSimulator(&f.Config, badNetwork(1, lossy))
	n.Schedule(time.Minute, actor.Master, &messages.Cancel{})
	longest := 0
	n.observe(func(_, _ actor.Address, _ messages.Message) { longest = max(longest, n.Pending()) })
	if n.mustRun(t); longest > 30*f.Workers {
		t.Errorf("%d messages were under way at once", longest)
	}
}

func TestSlowFailuresEndInRetirement(t *testing.T) {
	f := newFixture(t, 1, func(f *fake, _ int) { f.panicAfter(1) })
	world := badNetwork(1, 0)
	world.Tick, world.Deadline = 30*time.Minute/time.Duration(runconfig.DefaultSlice), 100*time.Hour
	if outcome, err := sim.Run(t.Context(), f.Config, world, newActors); err == nil || !strings.Contains(err.Error(), "fault in Run") {
		t.Errorf("got %v, error %v", outcome, err)
	}
}

func TestSilenceClosesNothing(t *testing.T) {
	f := newFixture(t, 2, func(f *fake, _ int) { f.claim = engine.Refuted })
	n := newSimulator(&f.Config, badNetwork(1, 0))
	n.Intercept = func(_, to actor.Address, _ messages.Message) bool { return to == actor.Master && n.Now() > 0 }
	n.Schedule(time.Hour, actor.Master, &messages.Cancel{})
	if outcome := n.mustRun(t); outcome.Answer != messages.Unknown || n.Now() > time.Hour+2*master.StopTimeout {
		t.Errorf("got %v after %v", outcome, n.Now())
	}
}

func TestWorkersImportOnlyTheirPeersClauses(t *testing.T) {
	for _, share := range []bool{true, false} {
		var engines []*fake
		f := newFixture(t, 3, func(f *fake, _ int) { engines = append(engines, f) })
		f.Share, f.Conflicts = share, 3000
		newSimulator(&f.Config, badNetwork(1, 0)).mustRun(t)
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
