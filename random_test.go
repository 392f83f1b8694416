package magpie

import (
	"flag"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/solver"
)

var formulas = flag.Uint64("formulas", 300, "how many seeded formulas to check against exhaustive search")

// randomFormula is near the threshold, with a mix of random clauses, gates and
// equivalences that gives every simplification something to do.
func randomFormula(seed uint64) *cnf.Formula {
	random := rand.New(rand.NewPCG(seed, 0))
	vars := 1 + random.IntN(60)
	lit := func() cnf.Lit { return cnf.Var(random.IntN(vars)).Lit(random.IntN(2) == 0) }
	width, ratio := 3, 4.0
	// Wide clauses take many conflicts on few variables.
	switch seed % 3 {
	case 1:
		vars, width, ratio = 15+vars/4, 4, 10.5
	case 2:
		vars, width, ratio = 13+vars/8, 5, 24
	}
	var b cnf.Builder
	for clauses := int(ratio * float64(vars)); clauses > 0; clauses-- {
		c := make(cnf.Clause, width)
		for i := range c {
			c[i] = lit()
		}
		b.Add(c)
	}
	// Gates define fresh variables, which one more clause then constrains.
	for range random.IntN(vars) {
		x, y, out := lit(), lit(), cnf.Var(vars).Pos()
		if random.IntN(4) == 0 {
			y = x
		}
		b.Add(cnf.Clause{out.Not(), x})
		b.Add(cnf.Clause{out.Not(), y})
		b.Add(cnf.Clause{out, x.Not(), y.Not()})
		b.Add(cnf.Clause{out.Var().Lit(random.IntN(2) == 0), lit(), lit(), lit()})
		vars++
	}
	return b.Build(vars)
}

// exhaustive tries both values of a variable in a shortest clause.
func exhaustive(clauses []cnf.Clause) bool {
	if len(clauses) == 0 {
		return true
	}
	shortest := slices.MinFunc(clauses, func(a, b cnf.Clause) int { return len(a) - len(b) })
	if len(shortest) == 0 {
		return false
	}
	return exhaustive(given(clauses, shortest[0])) || exhaustive(given(clauses, shortest[0].Not()))
}

func given(clauses []cnf.Clause, l cnf.Lit) []cnf.Clause {
	rest := make([]cnf.Clause, 0, len(clauses))
	for _, c := range clauses {
		if slices.Contains(c, l.Not()) && !slices.Contains(c, l) {
			c = slices.DeleteFunc(slices.Clone(c), func(other cnf.Lit) bool { return other == l.Not() })
		}
		if !slices.Contains(c, l) {
			rest = append(rest, c)
		}
	}
	return rest
}

// eager simplifies all the time, in slices so short that every phase is interrupted.
type eager struct{ solver.Engine }

func newEager(f *cnf.Formula, config solver.Config) solver.Engine {
	config.Eager = true
	return eager{solver.NewCDCL(f, config)}
}

func (e eager) Run(limit solver.Limit) solver.Status {
	limit.Ticks = 300
	return e.Engine.Run(limit)
}

func TestAgainstExhaustiveSearch(t *testing.T) {
	answers := map[Answer]uint64{}
	var conflicts, imported int64
	for seed := range *formulas {
		formula := randomFormula(seed)
		want := Unsatisfiable
		if exhaustive(slices.Collect(formula.Clauses())) {
			want = Satisfiable
		}
		answers[want]++
		for _, workers := range []int{1, 2, 8} {
			result, err := Solve(t.Context(), formula, Options{Workers: workers, Seed: seed, newEngine: newEager})
			if err != nil || result.Answer != want || want == Satisfiable && formula.Check(result.Model) != nil {
				t.Fatalf("seed %d, %d workers: got %v, error %v, want %v", seed, workers, result.Answer, err, want)
			}
			for _, w := range result.Workers {
				// Supervision would hide an engine's panic or bad model.
				if w.Failures > 0 {
					t.Fatalf("seed %d, %d workers: an engine failed", seed, workers)
				}
				conflicts += w.Conflicts
				imported += w.Imported
			}
		}
	}
	t.Logf("%v, %d conflicts, %d imported clauses", answers, conflicts, imported)
	if min(answers[Satisfiable], answers[Unsatisfiable]) < *formulas/5 {
		t.Errorf("the formulas are one-sided: %v", answers)
	}
}
