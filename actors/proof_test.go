package actors

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/magpie-sat/magpie/actors/internal/actor"
	"github.com/magpie-sat/magpie/actors/internal/uplink"
	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/engine"
	"github.com/magpie-sat/magpie/internal/format/drat"
	"github.com/magpie-sat/magpie/internal/format/lrat"
	"github.com/magpie-sat/magpie/internal/format/proof"
	"github.com/magpie-sat/magpie/internal/format/proof/spool"
	"github.com/magpie-sat/magpie/internal/runconfig"
	"github.com/magpie-sat/magpie/internal/testkit/oracle"
	"github.com/magpie-sat/magpie/internal/tools/gen"
	"github.com/magpie-sat/magpie/messages"
	"github.com/magpie-sat/magpie/solver"
)

// Their number shares no factor with those by which the tests choose other things.
var proofModes = [...]proof.Mode{
	proof.DRAT, proof.Spooled | proof.Checked, proof.DRAT | proof.Checked, proof.DRAT, proof.Spooled | proof.Checked | proof.NoNewVariables,
	proof.Checked, proof.Spooled | proof.Checked,
}

type testProof struct {
	input *cnf.Formula
	run   *proof.Run
	log   *proof.Log
	steps bytes.Buffer
}

// prove has a run write a proof, of a kind that depends on its seed. One that resumes goes on with the earlier run's.
func prove(config *runconfig.Config, earlier *testProof) *testProof {
	if config.Resume == nil {
		mode := proofModes[config.Seed%uint64(len(proofModes))]
		if config.Provisional {
			mode &^= proof.NoNewVariables
		}
		return proveAs(mode, config, nil)
	}
	return proveAs(earlier.run.Mode(), config, earlier.steps.Bytes()[:config.Resume.Proof.Length])
}

func proveAs(mode proof.Mode, config *runconfig.Config, earlier []byte) *testProof {
	p := &testProof{input: config.Formula}
	var mark proof.Mark
	_, _ = io.MultiWriter(&p.steps, &mark).Write(earlier)
	p.run = proof.NewRun(mode, &p.steps, mark)
	if err := p.begin(config); err != nil {
		panic(err)
	}
	return p
}

// begin starts a generation.
func (p *testProof) begin(config *runconfig.Config) (err error) {
	p.log, err = p.run.Begin(context.Background(), config.Formula, runconfig.Facts(config.Formula, config.Resume))
	config.Proof = p.log
	return err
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
	_, err := p.log.Flush()
	switch mode := p.run.Mode(); {
	case err != nil:
	case !p.run.Refuted():
		err = errors.New("it lacks the empty clause")
	case mode.Has(proof.DRAT):
		var summary drat.Summary
		summary, err = drat.Check(t.Context(), p.input, &p.steps, drat.Options{})
		if summary.AbsentDeletions > 0 {
			err = fmt.Errorf("%d deleted clauses were not there", summary.AbsentDeletions)
		}
	case mode.Has(proof.Spooled):
		err = p.checkSpool(t, !mode.Has(proof.NoNewVariables))
	}
	if err != nil {
		t.Fatalf("the proof of %v, in mode %d: %v", run, p.run.Mode(), err)
	}
}

func (p *testProof) checkSpool(t *testing.T, extended bool) error {
	scratch, err := os.Create(filepath.Join(t.TempDir(), "core"))
	if err != nil {
		return err
	}
	defer scratch.Close()
	var out bytes.Buffer
	core, err := spool.Trim(t.Context(), io.NewSectionReader(bytes.NewReader(p.steps.Bytes()), 0, int64(p.steps.Len())), scratch)
	if err == nil {
		err = core.Write(t.Context(), p.input, lrat.NewWriter(&out, p.input.Len(), false))
	}
	if err != nil {
		return err
	}
	return oracle.CheckLRAT(p.input, out.Bytes(), extended)
}

// longLemma returns a clause of so many invented variables, which is new for each number.
func longLemma(literals int, number int64) (c cnf.Clause) {
	for i := range cnf.Var(literals) {
		c = append(c, (cnf.FirstInvented + i).Lit(number>>min(i, 62)&1 == 0))
	}
	return c
}

func TestANodeWaitsForItsSteps(t *testing.T) {
	const literals, bytesEach = uplink.Batch / 2, 2
	var written int
	f := newFixture(t, 1, func(f *fake, _ int) {
		f.onCall = func(method string) {
			if method == "Run" {
				f.config.Proof.Add(longLemma(literals, f.slices), nil)
				written += bytesEach * literals
			}
		}
	})
	f.Network, f.Workers = simulated{}, 0
	proveAs(proof.DRAT, &f.Config, nil)
	s := newSimulator(&f.Config, badNetwork(1, 0))
	s.addHostAt(0, 1, 1)
	s.Intercept = func(_, _ actor.Address, m messages.Message) bool {
		_, ack := m.(*messages.ProofAck)
		return ack
	}
	s.Schedule(time.Minute, actor.Master, &messages.Cancel{})
	if s.mustRun(t); written < uplink.Window/2 || written > uplink.Window+uplink.Batch {
		t.Errorf("the engine wrote %d bytes that nobody took", written)
	}
}

func TestNothingRestsOnStepsThatNeverCame(t *testing.T) {
	for i, strategy := range strategies {
		config := tiny(needle(2, false), strategy, solver.Builtin().CDCL, 1)
		config.Network, config.Seed = simulated{}, uint64(i)
		proof := prove(&config, nil)
		s := newSimulator(&config, slow())
		s.addHostAt(0, 1, 3)
		s.Schedule(time.Minute, actor.Master, &messages.RemoveHost{Host: 1})
		s.Intercept = func(_, _ actor.Address, m messages.Message) bool {
			_, steps := m.(*messages.ProofChunk)
			return steps
		}
		if outcome := s.mustRun(t); outcome.Answer != messages.Unsatisfiable {
			t.Fatalf("%s: got %v", strategy.Name, outcome.Answer)
		}
		proof.require(t, strategy.Name)
	}
}

func TestTheWorkersOfAHostShareWithoutTheMaster(t *testing.T) {
	for _, mode := range proofModes[:3] {
		config := tiny(gen.MustFormula(gen.Miter{Bits: 5}), named("portfolio"), solver.Builtin().CDCL, 0)
		config.Network = simulated{}
		proof := proveAs(mode, &config, nil)
		s := newSimulator(&config, badNetwork(1, 0))
		s.addHostAt(0, 1, 4)
		s.Intercept = func(_, _ actor.Address, m messages.Message) bool {
			_, request := m.(*messages.ImportRequest)
			return request
		}
		outcome := s.mustRun(t)
		if slices.ContainsFunc(outcome.Workers, func(w messages.Summary) bool { return w.Counters.Imported == 0 }) {
			t.Errorf("mode %d: a worker has imported nothing: %v", mode, outcome.Workers)
		}
		proof.require(t, mode)
	}
}

// tampering is a proof whose engine has a fault: it drops a literal from one of its lemmas.
type tampering struct {
	cnf.Proof
	countdown int
}

func (p *tampering) Add(c cnf.Clause, hints cnf.Hints) {
	if p.countdown--; p.countdown <= 0 && len(c) > 1 {
		c = c[:1]
	}
	p.Proof.Add(c, hints)
}

func TestAnUnsoundStepEndsTheRunWithAnError(t *testing.T) {
	for _, newEngine := range []engine.Factory{solver.Builtin().CDCL, solver.Builtin().DPLL} {
		for _, onNode := range []bool{false, true} {
			config := tiny(gen.MustFormula(gen.Miter{Bits: 6}), named("steal"), func(f *cnf.Formula, c engine.Config) engine.Engine {
				c.Proof = &tampering{Proof: c.Proof, countdown: 200}
				return newEngine(f, c)
			}, 2)
			if onNode {
				config.Network, config.Workers = simulated{}, 0
			}
			proveAs(proof.Checked, &config, nil)
			s := newSimulator(&config, badNetwork(1, 0))
			if onNode {
				s.addHostAt(0, 1, 2)
			}
			if outcome, err := s.Run(t.Context()); err == nil || !strings.Contains(err.Error(), "did not pass its check") {
				t.Errorf("on a node: %v; got %v, and the error %v", onNode, outcome, err)
			}
		}
	}
}

func TestARefutationWithoutStepsIsAnError(t *testing.T) {
	f := newFixture(t, 1, func(f *fake, _ int) { f.claim = engine.Refuted })
	proveAs(proof.Checked, &f.Config, nil)
	mustFail(t, f.Config, `the clause "0" does not follow`)
}
