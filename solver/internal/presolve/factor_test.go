package presolve

import (
	"testing"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/engine"
	"github.com/magpie-sat/magpie/solver/internal/store"
	"github.com/magpie-sat/magpie/solver/internal/storetest"
)

func TestVariableAdditionFiresAndKeepsEveryModel(t *testing.T) {
	invented := 0
	storetest.ForFamilies(t, func(f *cnf.Formula, config engine.Config) {
		storetest.Alone(f, config, func(s *store.Store) {
			p := &simplifier{store: s, inventor: &inventor{}, plan: engine.Plan{Reason: true}}
			reduction := p.extract()
			invented += p.inventor.count()
			if p.inventor.count() > 0 {
				requireReduction(t, reduction, config.Seed)
			}
		})
	})
	if invented == 0 {
		t.Error("it never fired")
	}
}
