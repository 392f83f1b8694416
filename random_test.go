package magpie

import (
	"bytes"
	"errors"
	"flag"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/format/drat"
	"github.com/magpie-sat/magpie/internal/testkit/oracle"
)

var formulas = flag.Uint64("formulas", 300, "how many seeded formulas to check against exhaustive search; cadical gets a tenth as many")

// trial compares answers with known ones, and counts what that exercised.
type trial struct {
	satisfiable, unsatisfiable uint64
	runs, conflicts, imported  int64
}

func (r *trial) check(t *testing.T, seed uint64, formula *cnf.Formula, satisfiable bool) {
	t.Helper()
	want := Unsatisfiable
	if satisfiable {
		want = Satisfiable
		r.satisfiable++
	} else {
		r.unsatisfiable++
	}
	for _, workers := range []int{1, 2, 8} {
		var proof bytes.Buffer
		options := Options{Workers: workers, Seed: seed, eager: true, NoSimplify: workers == 8, Deterministic: seed%5 == 0}
		kind := (seed/2 + uint64(workers)) % 7
		options.Verify = kind%3 == 0
		if !satisfiable && kind > 0 {
			options.Proof, options.TextProof, options.LRAT, options.Extended = &proof, seed%2 == 0, kind >= 4, kind >= 5
		}
		result, err := Solve(t.Context(), &Formula{read: formula}, options)
		if err == nil && result.Answer == Unsatisfiable {
			err = checkRefutation(t, formula, options, result, proof.Bytes())
		}
		if err == nil && result.Answer == Satisfiable {
			err = checkModel(&Formula{read: formula}, result.Model)
		}
		if err != nil || result.Answer != want {
			t.Fatalf("seed %d, %d workers: got %v, error %v, want %v", seed, workers, result.Answer, err, want)
		}
		r.runs++
		for _, w := range result.Workers {
			// Supervision would hide an engine's panic or bad model.
			if w.Failures > 0 {
				t.Fatalf("seed %d, %d workers: an engine failed", seed, workers)
			}
			r.conflicts += w.Conflicts
			r.imported += w.Imported
		}
	}
}

func (r *trial) conclude(t *testing.T) {
	t.Helper()
	t.Logf("%+v", *r)
	if min(r.satisfiable, r.unsatisfiable) < (r.satisfiable+r.unsatisfiable)/8 {
		t.Error("the formulas are one-sided")
	}
}

func TestAgainstExhaustiveSearch(t *testing.T) {
	var r trial
	for seed := range *formulas {
		random := rand.New(rand.NewPCG(seed, 0))
		var formula *cnf.Formula
		if seed%4 == 0 {
			formula = oracle.Needle(random, 8+random.IntN(5), random.IntN(2) == 0)
		} else {
			formula = oracle.Mixed(random, 1+random.IntN(20))
		}
		r.check(t, seed, formula, oracle.Enumerate(formula).Count(nil) > 0)
	}
	r.conclude(t)
}

// checkRefutation checks a proof of the kind that the options ask for. LRAT must also pass the oracle's strict checker.
func checkRefutation(t *testing.T, formula *cnf.Formula, options Options, result Result, proof []byte) error {
	if options.Verify && result.Verified == 0 && !result.Resumed {
		return errors.New("no step was verified")
	}
	if options.Proof == nil {
		return nil
	}
	summary, err := drat.Check(t.Context(), formula, bytes.NewReader(proof), drat.Options{})
	switch {
	case err != nil:
		return err
	case summary.LRAT != options.LRAT:
		return fmt.Errorf("the proof %.40q was taken for the other format", proof)
	case options.LRAT:
		return oracle.CheckLRAT(formula, proof, options.Extended)
	default:
		return nil
	}
}

func checkModel(formula *Formula, model Model) error {
	for clause := range formula.Clauses() {
		if !slices.ContainsFunc(clause, model.Holds) {
			return fmt.Errorf("the model leaves %v false", clause)
		}
	}
	return nil
}
