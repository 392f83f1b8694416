package magpie

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/magpie-sat/magpie/internal/testkit/oracle"
)

// allModels tries every assignment, and spells the distinct projections of the models.
func allModels(f *Formula, projection []Var) (spelled []string) {
	for bits := range 1 << f.Vars() {
		var model Model
		for v := Var(1); v <= f.Vars(); v++ {
			model = append(model, v.Pos()*Lit(1-2*(bits>>(v-1)&1)))
		}
		if checkModel(f, model) == nil {
			spelled = append(spelled, fmt.Sprint(slices.DeleteFunc(model, func(l Lit) bool {
				return projection != nil && !slices.Contains(projection, l.Var())
			})))
		}
	}
	slices.Sort(spelled)
	return slices.Compact(spelled)
}

func TestModelsAgainstExhaustiveSearch(t *testing.T) {
	total := 0
	for seed := range *formulas / 3 {
		random := rand.New(rand.NewPCG(seed, 4))
		f := &Formula{read: oracle.Mixed(random, 1+random.IntN(10))}
		if seed%3 != 0 { // With fewer clauses it has many models.
			clauses := slices.Collect(f.Clauses())
			f = formulaOf(clauses[:random.IntN(len(clauses)+1)]...)
		}
		var projection []Var
		f = parsed(t, strings.Replace(written(f), fmt.Sprint("p cnf ", f.Vars()), fmt.Sprint("p cnf ", f.Vars()+Var(seed%3)), 1))
		if random.IntN(2) == 0 {
			projection = []Var{}
			for range random.IntN(1 + int(f.Vars())) {
				projection = append(projection, 1+Var(random.IntN(int(f.Vars()))))
			}
		}
		want := allModels(f, projection)
		total += len(want)
		for _, workers := range []int{1, 4} {
			// Eager calls go to the actors, which takes too long for many models.
			options := Options{Workers: workers, Seed: seed, eager: len(want) <= 30, Deterministic: seed%2 == 0}
			var got []string
			models := Models(t.Context(), f, options)
			if projection != nil {
				models = ProjectedModels(t.Context(), f, projection, options)
			}
			for model, err := range models {
				got = append(got, fmt.Sprint(must(model, err)))
			}
			if slices.Sort(got); !slices.Equal(got, want) {
				t.Fatalf("seed %d, %d workers, projection %v: got %v, want %v", seed, workers, projection, got, want)
			}
		}
	}
	if total < int(*formulas) {
		t.Errorf("there were only %d models", total)
	}
}

func TestAListThatIsCutShortSaysSo(t *testing.T) {
	last := func(ctx context.Context, f *Formula, options Options, projection ...Var) (err error) {
		for _, err = range ProjectedModels(ctx, f, projection, options) {
			if err == nil {
				break
			}
		}
		return err
	}
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	if err := last(cancelled, endless, Options{}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
	if err := last(t.Context(), endless, Options{Conflicts: 100}); !errors.Is(err, ErrConflictLimit) {
		t.Errorf("got %v", err)
	}
	if last(t.Context(), nil, Options{}) == nil || last(t.Context(), easy, Options{}, 0) == nil || last(t.Context(), &Formula{}, Options{}) != nil {
		t.Error("misuse was accepted, or the empty formula was not")
	}
}
