package cdcl

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestSortKeysIsAStableSort(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	var spare []sortKey
	for range 300 {
		keys := make([]sortKey, random.IntN(3*insertionSortUpTo))
		mask := random.Uint32() >> random.IntN(32)
		for i := range keys {
			keys[i] = makeKey(random.Uint32()&mask, random.Uint32())
		}
		want := slices.Clone(keys)
		slices.SortStableFunc(want, func(a, b sortKey) int { return cmp.Compare(a>>32, b>>32) })
		if sortKeys(keys, &spare); !slices.Equal(keys, want) {
			t.Fatalf("got %x, want %x", keys, want)
		}
	}
}

func TestTheQueueKeepsItsOrderWhenTheStampsRunOut(t *testing.T) {
	q := queue{newest: noVar, stamp: math.MaxUint32 - 8}
	var want []variable // oldest first
	for v := range variable(5) {
		q.add()
		want = append(want, v)
	}
	for _, v := range []variable{2, 0, 3, 3, 1, 2, 0, 4} {
		q.moveToFront(v)
		want = append(slices.DeleteFunc(want, func(w variable) bool { return w == v }), v)
	}
	values := make([]value, 10)
	for _, v := range want {
		q.release(v)
	}
	for _, v := range slices.Backward(want) {
		if got := q.next(values); got != v {
			t.Fatalf("got variable %d, want %d of %v", got, v, want)
		}
		values[v.Pos()] = isTrue
	}
}

func TestTheHeapPopsByScore(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	h := newHeap(nil, 100)
	for v := range variable(100) {
		h.add(random.Float64())
		h.push(v)
	}
	for range 200 {
		h.update(variable(random.IntN(100)), random.Float64())
	}
	for _, want := range slices.Backward(slices.Sorted(slices.Values(h.scores))) {
		if got := h.scores[h.pop()]; got != want {
			t.Fatalf("popped score %v, want %v", got, want)
		}
	}
}

func TestClosingGapsKeepsEveryList(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	table, want := watchTable{spans: make([]span, 50)}, make([][]watch, 50)
	table.layOut()
	for range 20 {
		for range 100 {
			l, w := lit(random.IntN(40)), watch{lit(random.Uint32()), ref(random.Uint32())}
			table.push(l, w)
			want[l] = append(want[l], w)
		}
		table.closeGaps()
		watches := 0
		for l, list := range want {
			watches += len(list)
			if !slices.Equal(table.of(lit(l)), list) {
				t.Fatalf("the list of %d is %v, want %v", l, table.of(lit(l)), list)
			}
		}
		if len(table.pool) != watches {
			t.Fatalf("%d watches take %d places", watches, len(table.pool))
		}
	}
}
