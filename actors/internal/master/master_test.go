package master

import (
	"slices"
	"testing"
	"time"

	logtest "github.com/sirupsen/logrus/hooks/test"

	"github.com/magpie-sat/magpie/actors/internal/actor"
	"github.com/magpie-sat/magpie/actors/internal/actor/actortest"
	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/runconfig"
	"github.com/magpie-sat/magpie/messages"
)

func configFor(t *testing.T, name string, workers int) *runconfig.Config {
	t.Helper()
	strategy, ok := Strategies().Named(name)
	if !ok {
		t.Fatalf("there is no strategy %q", name)
	}
	log, _ := logtest.NewNullLogger()
	return &runconfig.Config{Formula: new(cnf.Builder).Snapshot(14), Workers: workers, Strategy: strategy, Log: log}
}

// There is no detector here, so only the report of the crash can be what finds the cube.
func TestACrashedWorkersCubeGoesOutAtOnce(t *testing.T) {
	for _, strategy := range []string{"steal", "master"} {
		m, out := New(configFor(t, strategy, 2)).(*master), &actortest.Outbox{}
		left, right := cnf.Cube{0}, cnf.Cube{1}
		report := func(worker messages.WorkerID, incarnation messages.Incarnation, serial messages.Serial, holding ...cnf.Cube) {
			from := messages.Summary{From: messages.Origin{Worker: worker, Incarnation: incarnation}}
			m.Receive(out, &messages.Report{Summary: from, Serial: serial, Holding: actor.PackCubes(holding), Granted: m.members.all[worker].grants})
		}
		report(0, 0, 1)
		report(0, 0, 2, left)
		report(1, 0, 1, right)
		report(1, 1, 1)
		if grant := m.members.all[1].grant; grant == nil || !slices.EqualFunc(actor.UnpackCubes(grant.Cubes), []cnf.Cube{right}, slices.Equal) {
			t.Errorf("%s: the restarted worker got %v", strategy, grant)
		}
	}
}

func TestALeavingWorkersClausesGoToTheExchange(t *testing.T) {
	config := configFor(t, "portfolio", 1)
	config.Share = true
	m, out := New(config), &actortest.Outbox{}
	learned := cnf.Batch{}.Append(2, cnf.Clause{0, 2, 4})
	m.Receive(out, &messages.Snapshot{Clauses: slices.Clone(learned).Append(1, cnf.Clause{1, 3}), Leaving: true})
	m.Receive(out, &messages.Snapshot{Clauses: learned, Serial: 1})
	if len(out.Sent) != 1 || out.Sent[0].To != actor.Exchange(0) || !slices.Equal(out.Sent[0].Message.(*messages.Relay).Clauses, learned) {
		t.Errorf("the master has sent %v", out.Sent)
	}
}

func TestFailuresAtAnySteadyPaceEndInRetirement(t *testing.T) {
	failuresUntilRetired := func(every time.Duration) (failures int) {
		for count := (failureCount{}); !count.tooMany(); {
			failures++
			count.add(1, time.Duration(failures)*every)
		}
		return failures
	}
	for every, want := range map[time.Duration]int{0: MaxFailures, time.Second: MaxFailures, time.Hour: 15, 24 * time.Hour: 20} {
		if got := failuresUntilRetired(every); got != want {
			t.Errorf("failing every %v: retired after %d failures, want %d", every, got, want)
		}
	}
}

func TestTheTableOfStrategies(t *testing.T) {
	list := Strategies()
	for number, name := range []string{"portfolio", "master", "steal", "partition", "safe", "repeated", "auto"} {
		if got, _ := list.Numbered(uint32(number)); got.Name != name {
			t.Errorf("other hosts take %d for %s, but here it is %q", number, name, got.Name)
		}
	}
	for _, s := range list {
		byName, _ := list.Named(s.Name)
		byNumber, _ := list.Numbered(s.Number)
		if byName != s || byNumber != s {
			t.Errorf("the name or the number of %+v is used twice", s)
		}
		if _, detects := New(configFor(t, s.Name, 2)).(*master).plan.(detectingPlan); detects != s.Steals {
			t.Errorf("%s: a plan must listen to the detector exactly if its workers steal", s.Name)
		}
	}
}

func TestWorkersThatComeAndGoForEverKeepTheirCountersAndNoMore(t *testing.T) {
	const visits, limit = 3 * mostDeparted, 1 << 40
	config := configFor(t, "steal", 1)
	config.Conflicts = limit
	m, out := New(config).(*master), &actortest.Outbox{}
	for visit := range messages.WorkerID(visits) {
		host := messages.HostID(1 + visit)
		m.Receive(out, &messages.AddHost{Host: messages.Host{ID: host, Name: []string{"alpha", "beta"}[visit%2], Workers: 2}})
		from := messages.Summary{From: messages.Origin{Worker: 1 + 2*visit}, Counters: messages.Counters{Conflicts: 1 + int64(visit%2)}}
		m.Receive(out, &messages.Report{Summary: from, Serial: 1})
		m.Receive(out, &messages.RemoveHost{Host: host})
	}
	// This one's place is taken, so its late report must count for nothing.
	m.Receive(out, &messages.Stopped{Report: messages.Report{Summary: messages.Summary{From: messages.Origin{Worker: 1}, Counters: messages.Counters{Conflicts: 99}}}})

	conflicts, summaries := map[string]int64{}, m.members.summaries()
	for _, s := range summaries {
		conflicts[s.Host] += s.Counters.Conflicts
	}
	if len(summaries) > mostDeparted+3 || len(m.members.numbered) != len(summaries) {
		t.Errorf("%d workers are listed, and %d are known", len(summaries), len(m.members.numbered))
	}
	if conflicts["alpha"] != visits/2 || conflicts["beta"] != visits || m.quotas.left() != limit-visits*3/2 {
		t.Errorf("the conflicts are %v, and %d are spent", conflicts, limit-m.quotas.left())
	}
}
