package presolve

import (
	"testing"

	"github.com/magpie-sat/magpie/solver/internal/store"
	"github.com/magpie-sat/magpie/solver/internal/storetest"
)

func TestCountingFiresAndRefutesOnlyWhatHasNoModel(t *testing.T) {
	storetest.RequireImplied(t, func(s *store.Store) bool {
		refuteByCounting(s, &inventor{})
		return s.Inconsistent
	})
}
