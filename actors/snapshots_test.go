package actors

import (
	"fmt"
	"math"
	"slices"
	"testing"
	"time"

	"github.com/magpie-sat/magpie/actors/internal/actor"
	"github.com/magpie-sat/magpie/actors/internal/master"
	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/engine"
	"github.com/magpie-sat/magpie/messages"
)

// learner is a fake that has learned one clause, which names its worker. The clauses of
// the first worker have the best glue and keep growing in number, so they would crowd out the others.
type learner struct{ *fake }

func clauseOf(worker int) cnf.Clause { return cnf.Clause{cnf.Var(worker).Pos(), cnf.Var(100).Pos()} }

func (l learner) Snapshot() (engine.Snapshot, bool) {
	clauses := cnf.Batch{}.Append(cnf.Glue(2+l.config.Index), clauseOf(l.config.Index))
	if l.config.Index == 0 {
		for v := range cnf.Var(l.slices) {
			clauses = clauses.Append(2, cnf.Clause{(200 + v).Pos(), cnf.Var(100).Pos()})
		}
	}
	return engine.Snapshot{Clauses: clauses}, true
}

func TestTheLastSaveHasTheClausesOfNodesThatLeave(t *testing.T) {
	const nodes, saveEvery = 3, time.Second
	for _, local := range []int{0, 1, master.SnapshotWorkers} {
		// The nodes leave long before, just before, with and after the master, and all round a periodic save.
		for _, lead := range []time.Duration{5 * saveEvery, 300 * time.Millisecond, time.Millisecond, 0, -time.Millisecond} {
			for offset := -sliceTime; offset <= 4*sliceTime; offset += sliceTime / 2 {
				t.Run(fmt.Sprint(local, lead, offset), func(t *testing.T) {
					f := newFixture(t, local+nodes, func(*fake, int) {})
					newFake := f.NewEngine
					f.NewEngine = func(formula *cnf.Formula, config engine.Config) engine.Engine {
						return learner{newFake(formula, config).(*fake)}
					}
					f.Network, f.Workers, f.Save, f.SaveEvery = simulated{}, local, func(*messages.Checkpoint) {}, saveEvery
					world := badNetwork(1, 0)
					world.Bandwidth = math.MaxInt64 // As on a connection, a short message does not overtake a long one.
					s := newSimulator(&f.Config, world)
					leaves := saveEvery + offset
					for node := range nodes {
						s.addHostAt(0, messages.HostID(1+node), 1)
						s.Schedule(leaves, actor.Worker(messages.WorkerID(local+node)), &messages.Dismiss{Snapshot: true})
					}
					s.Schedule(leaves+lead, actor.Master, &messages.Cancel{})
					var saved []cnf.Clause
					for _, c := range cnf.Batch(s.mustRun(t).Checkpoint.Clauses).All() {
						saved = append(saved, c)
					}
					for worker := range local + nodes {
						if !slices.ContainsFunc(saved, func(c cnf.Clause) bool { return slices.Equal(c, clauseOf(worker)) }) {
							t.Errorf("the clause of worker %d is missing", worker)
						}
					}
				})
			}
		}
	}
}
