package actors

import (
	"context"
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/sirupsen/logrus"

	"github.com/magpie-sat/magpie/actors/internal/actor"
	"github.com/magpie-sat/magpie/actors/internal/live"
	"github.com/magpie-sat/magpie/actors/internal/master"
	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/engine"
	"github.com/magpie-sat/magpie/internal/format/proof"
	"github.com/magpie-sat/magpie/internal/host/memory"
	"github.com/magpie-sat/magpie/internal/runconfig"
	"github.com/magpie-sat/magpie/messages"
)

func mustRun(t *testing.T, config runconfig.Config, want messages.Answer) *messages.Outcome {
	t.Helper()
	outcome, err := Builtin().Run(t.Context(), config)
	if err != nil || outcome.Answer != want {
		t.Fatalf("got %v, error %v, want %v", outcome, err, want)
	}
	return outcome
}

func mustFail(t *testing.T, config runconfig.Config, cause string) {
	t.Helper()
	if outcome, err := Builtin().Run(t.Context(), config); err == nil || !strings.Contains(err.Error(), cause) {
		t.Fatalf("got %v, error %v, want an error with %q", outcome, err, cause)
	}
}

func TestPanicInEachMethodIsSurvived(t *testing.T) {
	for _, method := range []string{"New", "Run", "Model", "Core", "Import", "Export"} {
		t.Run(method, func(t *testing.T) {
			claim, want := engine.Satisfiable, messages.Satisfiable
			if method == "Core" {
				claim, want = engine.Refuted, messages.Unsatisfiable
			}
			f := newFixture(t, 1, func(f *fake, earlier int) {
				f.claim, f.after = claim, 5
				switch earlier {
				case 0:
					f.panicAfter(3) // leaves clauses to import
				case 1:
					f.panicIn(method)
				}
			})
			report := mustRun(t, f.Config, want).Workers[0]
			if report.From.Incarnation != 2 || report.Failure != "fault in "+method {
				t.Errorf("got %v", report)
			}
		})
	}
}

func TestPanicWhileClosingIsSurvived(t *testing.T) {
	f := newFixture(t, 1, func(f *fake, earlier int) {
		f.claim = engine.Refuted
		f.onCall = func(method string) {
			if method == "Close" || earlier == 0 && method != "New" {
				panic("broken")
			}
		}
	})
	mustRun(t, f.Config, messages.Unsatisfiable)
}

func TestRestartKeepsClausesAndCounters(t *testing.T) {
	var engines []*fake
	f := newFixture(t, 1, func(f *fake, earlier int) {
		engines = append(engines, f)
		f.claim, f.after = engine.Refuted, 4
		if earlier == 0 {
			f.panicAfter(3)
		}
	})
	outcome := mustRun(t, f.Config, messages.Unsatisfiable)
	var want cnf.Batch
	for _, v := range []cnf.Var{3, 2, 1} {
		want = want.Append(1, cnf.Clause{v.Pos()})
	}
	if len(engines[0].imported) > 0 || !slices.Equal(engines[1].imported, want) {
		t.Errorf("the engines imported %d and %d", engines[0].imported, engines[1].imported)
	}
	if engines[0].config.Seed == engines[1].config.Seed {
		t.Error("the restarted engine has the same seed")
	}
	if got := totalConflicts(outcome); got != 30+50 {
		t.Errorf("got %d conflicts", got)
	}
}

func TestRestartIsLogged(t *testing.T) {
	f := newFixture(t, 1, func(f *fake, earlier int) {
		f.claim = engine.Refuted
		if earlier == 0 {
			f.panicIn("Run")
		}
	})
	mustRun(t, f.Config, messages.Unsatisfiable)
	var loud []string
	stack := ""
	for _, entry := range f.logs.AllEntries() {
		if entry.Level < logrus.DebugLevel {
			loud = append(loud, entry.Level.String()+": "+entry.Data["cause"].(string))
		} else if s, ok := entry.Data["stack"].(string); ok {
			stack = s
		}
	}
	if !slices.Equal(loud, []string{"warning: fault in Run"}) || !strings.Contains(stack, "(*fake).Run") {
		t.Errorf("logged %q, with the stack %s", loud, stack)
	}
}

func TestOthersCarryOnAfterARetirement(t *testing.T) {
	f := newFixture(t, 3, func(f *fake, _ int) {
		if f.config.Index == 1 {
			f.panicIn("Run")
		}
	})
	f.Conflicts = 1000 // is reached only once worker 1 is retired
	outcome := mustRun(t, f.Config, messages.Unknown)
	if got := outcome.Workers[1].From.Incarnation; got != master.MaxFailures || totalConflicts(outcome) != 1000 {
		t.Errorf("got %v", outcome)
	}
}

func TestAllRetiredIsAnError(t *testing.T) {
	for cause, setUp := range map[string]func(*fake, int){
		"fault in New":          func(f *fake, _ int) { f.panicIn("New") },
		"fault in Run":          func(f *fake, _ int) { f.panicAfter(2) },
		"leaves clause 5 false": func(f *fake, _ int) { f.claim, f.badModel = engine.Satisfiable, true },
		"has 2 of 5 variables":  func(f *fake, _ int) { f.claim, f.formula = engine.Satisfiable, allTrue(2) },
		"no part of the cube":   func(f *fake, _ int) { f.claim, f.core = engine.Refuted, cnf.Cube{3} },
	} {
		for _, workers := range []int{1, 4} {
			mustFail(t, newFixture(t, workers, setUp).Config, cause)
		}
	}
}

type faulty struct{ actor.Actor }

func (f faulty) Receive(out actor.Outbox, m messages.Message) {
	switch m.(type) {
	case *messages.Report, *messages.Offer:
		panic("our own bug")
	}
	f.Actor.Receive(out, m)
}

func TestPanicInMasterOrExchangeIsAnError(t *testing.T) {
	for _, victim := range []actor.Address{actor.Master, actor.Exchange(0)} {
		withFault := func(config *runconfig.Config, budget *memory.Budget) []actor.Placed {
			actors := newActors(config, budget)
			i := slices.IndexFunc(actors, func(p actor.Placed) bool { return p.Address == victim })
			actors[i].Actor = faulty{actors[i].Actor}
			return actors
		}
		_, err := live.Run(t.Context(), newFixture(t, 2, func(*fake, int) {}).Config, withFault)
		if want := "internal error: the " + victim.String() + " failed: our own bug"; err == nil || err.Error() != want {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestCancelGivesUnknownWithCounters(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	f := newFixture(t, 4, func(f *fake, _ int) {
		f.onCall = func(method string) {
			if method == "Export" {
				cancel()
			}
		}
	})
	if outcome, err := Builtin().Run(ctx, f.Config); err != nil || outcome.Answer != messages.Unknown || totalConflicts(outcome) == 0 {
		t.Errorf("got %v, error %v", outcome, err)
	}
}

func TestCancelDuringRestarts(t *testing.T) {
	for range 30 {
		ctx, cancel := context.WithCancel(t.Context())
		f := newFixture(t, 4, func(f *fake, earlier int) {
			if f.config.Index > 0 {
				f.panicIn("Run")
			}
			if earlier == 2 {
				cancel()
			}
		})
		if outcome, err := Builtin().Run(ctx, f.Config); err != nil || outcome.Answer != messages.Unknown {
			t.Errorf("got %v, error %v", outcome, err)
		}
		cancel()
	}
}

type fullDisk struct{}

func (fullDisk) Write([]byte) (int, error) { return 0, errors.New("disk full") }

func TestFailedProofEndsTheRun(t *testing.T) {
	f := newFixture(t, 1, func(f *fake, _ int) {
		f.onCall = func(method string) {
			if method == "Run" {
				f.config.Proof.Add(longLemma(1000, f.slices), nil)
			}
		}
	})
	f.Proof, _ = proof.NewRun(proof.DRAT, fullDisk{}, proof.Mark{}).Begin(t.Context(), f.Formula, nil)
	mustFail(t, f.Config, "cannot write the proof: disk full")
}
