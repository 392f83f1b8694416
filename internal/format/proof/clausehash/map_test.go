package clausehash

import (
	"maps"
	"math/rand/v2"
	"slices"
	"testing"
)

// The keys crowd at both ends of the table, so that their runs are long and wrap around.
func TestAMapAgreesWithGos(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	var m Map[int]
	want := map[Hash]int{}
	for i := range 50_000 {
		h := Hash(random.Int64N(300)-150)<<55 | 1
		_, had := want[h]
		if random.IntN(2) == 0 {
			value, added := m.Put(h)
			if added == had || *value != want[h] {
				t.Fatalf("step %d: put %d, added: %v", i, *value, added)
			}
			*value, want[h] = i, i
		} else if delete(want, h); m.Delete(h) != had || m.Has(h) || m.Find(h) != nil {
			t.Fatalf("step %d: the key was there: %v", i, had)
		}
	}
	if got := slices.Sorted(m.Keys()); !slices.Equal(got, slices.Sorted(maps.Keys(want))) || m.Len() != len(want) {
		t.Errorf("got the keys %x", got)
	}
}
