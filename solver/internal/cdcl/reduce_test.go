package cdcl

import (
	"math"
	"testing"

	"github.com/magpie-sat/magpie/solver/internal/store"
)

func TestClausesRankByGlueIdlenessAndUses(t *testing.T) {
	bestFirst := []store.Header{
		{Glue: 8, Size: 20, Life: store.MaxLife, Uses: 5 * store.OneUse},
		{Glue: 8, Size: 20, Life: store.MaxLife},
		{Glue: 8, Size: 90, Life: store.MaxLife},
		{Glue: 12, Size: 90, Life: store.MaxLife},
		{Glue: 4, Size: 5, Life: store.MaxLife - 6},
		{Glue: math.MaxUint8, Size: math.MaxUint32},
	}
	for i := 1; i < len(bestFirst); i++ {
		if badness(&bestFirst[i-1]) >= badness(&bestFirst[i]) {
			t.Errorf("%+v is not better than %+v", bestFirst[i-1], bestFirst[i])
		}
	}
}
