package master

import (
	"slices"
	"testing"
	"time"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/messages"
)

func clauseOf(worker int) cnf.Clause { return cnf.Clause{cnf.Var(worker).Pos(), cnf.Var(100).Pos()} }

func TestTheClausesOfADepartedWorkerExpire(t *testing.T) {
	var s snapshots
	for worker, at := range []time.Duration{0, departedKeptFor} {
		clauses := cnf.Batch{}.Append(2, clauseOf(worker))
		s.add(&messages.Snapshot{From: messages.Origin{Worker: messages.WorkerID(worker)}, Clauses: clauses, Leaving: true}, 0, at)
	}
	s.expire(departedKeptFor + time.Second)
	if got, _ := s.take(nil); !slices.Equal(got, cnf.Batch{}.Append(2, clauseOf(1))) {
		t.Errorf("got %v", got)
	}
}

func TestANewWorkerDoesNotWipeOutTheSavedClauses(t *testing.T) {
	config := configFor(t, "portfolio", 1)
	var saved cnf.Batch
	for v := range cnf.Var(10) {
		saved = saved.Append(2, cnf.Clause{v.Pos(), (v + 1).Pos()})
	}
	config.Resume = &messages.Checkpoint{Clauses: saved, Phases: []messages.Phases{{Values: []bool{true}}}}
	config.Save = func(*messages.Checkpoint) {}
	c := New(config).(*master).checkpoints
	c.members.all[0].reported = 1
	c.askForSnapshots()
	fresh := cnf.Batch{}.Append(9, cnf.Clause{1, 3})
	c.onSnapshot(&messages.Snapshot{Serial: c.serial, Clauses: fresh, Last: true}, 0)
	if got := c.build(); len(got.Clauses) != len(saved) || !slices.Equal(got.Clauses[:len(fresh)], fresh) || len(got.Phases) != 1 {
		t.Errorf("got %v", got)
	}
}
