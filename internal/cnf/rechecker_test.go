package cnf

import (
	"math/rand/v2"
	"testing"
)

func TestRecheckingAgreesWithAWholeCheck(t *testing.T) {
	verdicts := map[bool]int{}
	for seed := range uint64(200) {
		random := rand.New(rand.NewPCG(seed, 0))
		var b Builder
		var r Rechecker
		model := make(Model, 1+random.IntN(40))
		for range 100 {
			model = append(model, make(Model, random.IntN(2))...)
			c := make(Clause, 1+random.IntN(6))
			for i := range c {
				c[i] = Lit(random.IntN(2 * len(model)))
			}
			if random.IntN(3) == 0 {
				b.Add(c)
				model.Set(c[0])
			}
			f, tried := b.Snapshot(len(model)), append(Model{}, model...)
			for range random.IntN(3) {
				tried.Set(Lit(random.IntN(2 * len(model))))
			}
			listing, holds := r.listed != nil, f.Check(tried) == nil
			if err := r.Check(f, tried); (err == nil) != holds {
				t.Fatalf("seed %d: the model holds: %v, but the error is %v", seed, holds, err)
			}
			if holds {
				model = tried
			}
			if listing {
				verdicts[holds]++
			}
		}
	}
	if verdicts[true] < 500 || verdicts[false] < 200 {
		t.Errorf("the lists gave the verdicts %v", verdicts)
	}
}
