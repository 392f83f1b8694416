package solver

import (
	"flag"
	"math/rand/v2"
	"slices"
	"testing"

	"go.uber.org/goleak"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/engine"
	"github.com/magpie-sat/magpie/internal/testkit/oracle"
)

var rounds = flag.Uint64("rounds", 500, "seeded formulas for each property and engine")

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

// trial is an eager engine on a small formula, with the truth about it.
type trial struct {
	*testing.T
	engine.Engine
	random  *rand.Rand
	formula *cnf.Formula
	models  oracle.Models // of the formula and the definitions, numbered without a gap
	cube    cnf.Cube
}

func forEngines(t *testing.T, property func(*trial)) {
	for name, factory := range map[string]engine.Factory{"cdcl": Builtin().CDCL, "dpll": Builtin().DPLL, "hybrid": Builtin().Hybrid(0), "hybrid-2": Builtin().Hybrid(2)} {
		t.Run(name, func(t *testing.T) {
			for seed := range *rounds {
				random := rand.New(rand.NewPCG(seed, 0))
				f := oracle.Mixed(random, 1+random.IntN(15))
				if seed%2 == 0 {
					f = oracle.Needle(random, 12, seed%4 == 0)
				}
				e := factory(f, engine.Config{Seed: seed % 3, Peers: 1, Share: true, Eager: true})
				property(&trial{T: t, Engine: e, random: random, formula: f, models: oracle.Enumerate(f)})
				if e.Close(); t.Failed() {
					t.Fatalf("failed with seed %d", seed)
				}
			}
		})
	}
}

func (t *trial) dense(cube cnf.Cube) cnf.Cube {
	cube = slices.Clone(cube)
	for i, l := range cube {
		if l.Var() >= cnf.FirstInvented {
			cube[i] = l.On(l.Var() - cnf.FirstInvented + cnf.Var(t.formula.Vars()))
		}
	}
	return cube
}

func (t *trial) count(cube cnf.Cube) int { return t.models.Count(t.dense(cube)) }

func (t *trial) assume(cube cnf.Cube) {
	t.cube = cube
	t.Assume(cube)
}

// slice runs a short one, and checks whatever comes of it.
func (t *trial) slice() engine.Status {
	status := t.Engine.Run(engine.Limit{Ticks: engine.Ticks(t.random.IntN(400)), Conflicts: t.random.Int64N(4)})
	for _, c := range t.Export().All() {
		if t.count(cnf.Cube(cnf.Cube(c).Negation())) > 0 {
			t.Errorf("the exported clause %v does not follow", c)
		}
	}
	switch status {
	case engine.Satisfiable:
		whole := slices.Clone(t.cube)
		for v, value := range t.Model() {
			whole = append(whole, cnf.Var(v).Lit(value))
		}
		if len(t.Model()) != t.formula.Vars() || t.count(whole) != 1 {
			t.Errorf("%v is no model under %v", t.Model(), t.cube)
		}
	case engine.Refuted:
		if _, ok := t.cube.PrefixHolding(t.Core()); !ok || t.count(t.Core()) > 0 {
			t.Errorf("%v is no core of %v", t.Core(), t.cube)
		}
	}
	return status
}

func (t *trial) finish() {
	for status := engine.Unknown; status == engine.Unknown; {
		status = t.slice()
	}
}

func TestAnswersUnderChangingCubes(t *testing.T) {
	forEngines(t, func(t *trial) {
		t.finish()
		for range 4 {
			t.assume(oracle.Cube(t.random, t.formula, 3))
			t.slice()
			if c := oracle.Cube(t.random, t.formula, 2); t.count(c) == 0 {
				t.Import(cnf.Batch{}.Append(1, c.Negation()))
			}
			t.assume(oracle.Cube(t.random, t.formula, 4))
			t.finish()
		}
	})
}

func TestSnapshotsAndSheddingKeepTheAnswer(t *testing.T) {
	clauses := 0
	forEngines(t, func(t *trial) {
		t.assume(oracle.Cube(t.random, t.formula, 2))
		for range t.random.IntN(20) {
			t.slice()
		}
		snapshot, ok := t.Snapshot()
		for ; !ok; snapshot, ok = t.Snapshot() {
			t.slice()
		}
		t.Shed()
		t.finish()
		for _, c := range snapshot.Clauses.All() {
			if clauses++; !t.models.Implies(c) {
				t.Errorf("the saved clause %v does not follow", c)
			}
		}
		resumed := *t
		resumed.Engine, resumed.cube = Builtin().CDCL(t.formula, engine.Config{Eager: true, Resume: &snapshot}), nil
		defer resumed.Close()
		resumed.finish()
	})
	if clauses == 0 {
		t.Error("no clause was saved")
	}
}

func TestBranchesLoseAndDoubleNoModel(t *testing.T) {
	branches := map[string]int{}
	forEngines(t, func(t *trial) {
		total := 0
		for open := []cnf.Cube{nil}; len(open) > 0; open = open[1:] {
			status := engine.Unknown
			for t.assume(open[0]); status == engine.Unknown; status = t.slice() {
				if len(t.cube) > 3 || t.random.IntN(3) > 0 {
					continue
				}
				branch, ok := t.Branch(t.random.IntN(2) == 0)
				if !ok {
					continue
				}
				branches[t.Name()]++
				if !branch.OtherRefuted {
					open = append(open, t.cube.With(branch.Literal.Not()))
				}
				t.cube = t.cube.With(branch.Literal)
			}
			if status == engine.Satisfiable {
				total += t.count(t.cube)
			}
		}
		if want := t.count(nil); total != want {
			t.Errorf("the cubes hold %d models, the formula %d", total, want)
		}
	})
	if len(branches) != 4 {
		t.Errorf("some engine never branched: %v", branches)
	}
}

func TestCubesOverDefinitions(t *testing.T) {
	forEngines(t, func(t *trial) {
		var definitions cnf.Definitions
		var clauses []cnf.Clause
		for i := range cnf.Var(3) {
			conjunction := oracle.Cube(t.random, t.formula, 3)
			if i > 0 && t.random.IntN(2) == 0 {
				conjunction = conjunction.With((cnf.FirstInvented + i - 1).Pos())
			}
			definitions = append(definitions, conjunction)
			clauses = append(clauses, t.dense(conjunction).Defining((cnf.Var(t.formula.Vars()) + i).Pos())...)
			if i < 2 && t.random.IntN(2) == 0 {
				continue // Several at once.
			}
			t.slice()
			t.models = oracle.Enumerate(oracle.With(t.formula, clauses))
			t.Define(definitions)
			t.Import(cnf.Batch{}.Append(1, cnf.Clause{(cnf.FirstInvented + i + 1).Pos()})) // not defined, so dropped
			var cube cnf.Cube
			for v := range i + 1 {
				if v == i || t.random.IntN(2) == 0 {
					cube = append(cube, (cnf.FirstInvented + v).Lit(t.random.IntN(2) == 0))
				}
			}
			t.assume(cube)
			t.finish()
		}
	})
}

func TestAScoutRanksDistinctVariables(t *testing.T) {
	for seed := range *rounds {
		random := rand.New(rand.NewPCG(seed, 0))
		f := oracle.Mixed(random, 1+random.IntN(40))
		s := Builtin().Scout(f, engine.Config{Seed: seed, Eager: true})
		s.Run(engine.Limit{Ticks: engine.Ticks(random.IntN(5000))})
		vars, ok := s.Rank(5)
		for ; !ok; vars, ok = s.Rank(5) {
			s.Run(engine.Limit{Ticks: 10})
		}
		s.Close()
		distinct := slices.Compact(slices.Sorted(slices.Values(vars)))
		if len(vars) > 5 || len(distinct) != len(vars) || len(vars) > 0 && int(slices.Max(vars)) >= f.Vars() {
			t.Fatalf("seed %d: ranked %v", seed, vars)
		}
	}
}
