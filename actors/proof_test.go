package actors

import (
	"bytes"
	"fmt"
	"testing"
	"time"

	"github.com/magpie-sat/magpie/actors/internal/actor"
	"github.com/magpie-sat/magpie/actors/internal/worker"
	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/format/drat"
	"github.com/magpie-sat/magpie/internal/format/proof"
	"github.com/magpie-sat/magpie/internal/runconfig"
	"github.com/magpie-sat/magpie/messages"
	"github.com/magpie-sat/magpie/solver"
)

type testProof struct {
	config *runconfig.Config
	steps  bytes.Buffer
}

// prove has a run write a proof. One that resumes goes on with the earlier run's.
func prove(config *runconfig.Config, earlier *testProof) *testProof {
	p := &testProof{config: config}
	var mark proof.Mark
	if config.Resume != nil {
		mark = proof.Mark{Length: config.Resume.Proof.Length, Checksum: config.Resume.Proof.Checksum}
		p.steps.Write(earlier.steps.Bytes()[:mark.Length])
	}
	config.Proving, config.Proof = true, proof.NewWriter(&p.steps, config.Formula, mark)
	return p
}

func proveIf(wanted bool, config *runconfig.Config) *testProof {
	if !wanted {
		return nil
	}
	return prove(config, nil)
}

// require fails the test unless the proof refutes the formula.
func (p *testProof) require(t *testing.T, run any) {
	t.Helper()
	_, err := p.config.Proof.Flush()
	if err == nil {
		var summary drat.Summary
		summary, err = drat.Check(t.Context(), p.config.Formula, &p.steps, drat.Options{})
		if summary.AbsentDeletions > 0 {
			err = fmt.Errorf("%d deleted clauses were not there", summary.AbsentDeletions)
		}
	}
	if err != nil {
		t.Fatalf("the proof of %v: %v", run, err)
	}
}

func TestAWorkerWaitsForItsSteps(t *testing.T) {
	var written int
	f := newFixture(t, 1, func(f *fake, _ int) {
		f.onCall = func(method string) {
			if method == "Run" {
				f.config.Proof.Add(make(cnf.Clause, worker.ProofBatch))
				written += worker.ProofBatch
			}
		}
	})
	prove(&f.Config, nil)
	s := newSimulator(&f.Config, badNetwork(1, 0))
	s.Intercept = func(_, _ actor.Address, m messages.Message) bool {
		_, ack := m.(*messages.ProofAck)
		return ack
	}
	s.Schedule(time.Minute, actor.Master, &messages.Cancel{})
	if s.mustRun(t); written < worker.ProofWindow/2 || written > worker.ProofWindow+worker.ProofBatch {
		t.Errorf("the engine wrote %d bytes that nobody took", written)
	}
}

func TestNothingRestsOnStepsThatNeverCame(t *testing.T) {
	for _, strategy := range strategies {
		config := tiny(needle(2, false), strategy, solver.Builtin().CDCL, 1)
		config.Network = simulated{}
		proof := prove(&config, nil)
		s := newSimulator(&config, slow())
		s.addHostAt(0, 1, 3)
		s.Schedule(time.Minute, actor.Master, &messages.RemoveHost{Host: 1})
		s.Intercept = func(from, _ actor.Address, m messages.Message) bool {
			_, steps := m.(*messages.ProofChunk)
			return steps && from.Worker > 0
		}
		if outcome := s.mustRun(t); outcome.Answer != messages.Unsatisfiable {
			t.Fatalf("%s: got %v", strategy.Name, outcome.Answer)
		}
		proof.require(t, strategy.Name)
	}
}
