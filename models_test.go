package magpie

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/magpie-sat/magpie/internal/oracle"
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
				return len(projection) > 0 && !slices.Contains(projection, l.Var())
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
			var clauses [][]Lit
			for c := range f.Clauses() {
				clauses = append(clauses, slices.Clone(c))
			}
			f = formulaOf(clauses[:random.IntN(len(clauses)+1)]...)
		}
		var projection []Var
		for range random.IntN(2) * random.IntN(1+int(f.Vars())) {
			projection = append(projection, 1+Var(random.IntN(int(f.Vars()))))
		}
		want := allModels(f, projection)
		total += len(want)
		for _, workers := range []int{1, 4} {
			// Eager calls go to the actors, which takes too long for many models.
			options := Options{Workers: workers, Seed: seed, eager: len(want) <= 30, Deterministic: seed%2 == 0}
			var got []string
			for model, err := range Models(t.Context(), f, options, projection...) {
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
		for _, err = range Models(ctx, f, options, projection...) {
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
	if err := last(t.Context(), endless, Options{Conflicts: 100}); !errors.Is(err, ErrConflicts) {
		t.Errorf("got %v", err)
	}
	if last(t.Context(), nil, Options{}) == nil || last(t.Context(), easy, Options{}, 0) == nil || last(t.Context(), &Formula{}, Options{}) != nil {
		t.Error("misuse was accepted, or the empty formula was not")
	}
}
