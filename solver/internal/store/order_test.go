package store

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestSortKeysIsAStableSort(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	var spare []SortKey
	for range 300 {
		keys := make([]SortKey, random.IntN(3*insertionSortUpTo))
		mask := random.Uint32() >> random.IntN(32)
		for i := range keys {
			keys[i] = MakeKey(random.Uint32()&mask, random.Uint32())
		}
		want := slices.Clone(keys)
		slices.SortStableFunc(want, func(a, b SortKey) int { return cmp.Compare(a>>32, b>>32) })
		if SortKeys(keys, &spare); !slices.Equal(keys, want) {
			t.Fatalf("got %x, want %x", keys, want)
		}
	}
}

func TestTheQueueKeepsItsOrderWhenTheStampsRunOut(t *testing.T) {
	q := Queue{newest: NoVar, stamp: math.MaxUint32 - 8}
	var want []Var // oldest first
	for v := range Var(5) {
		q.Add()
		want = append(want, v)
	}
	for _, v := range []Var{2, 0, 3, 3, 1, 2, 0, 4} {
		q.MoveToFront(v)
		want = append(slices.DeleteFunc(want, func(w Var) bool { return w == v }), v)
	}
	values := make([]Value, 10)
	for _, v := range want {
		q.Release(v)
	}
	for _, v := range slices.Backward(want) {
		if got := q.Next(values); got != v {
			t.Fatalf("got variable %d, want %d of %v", got, v, want)
		}
		values[v.Pos()] = True
	}
}

func TestTheHeapPopsByScore(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	h := NewHeap(nil, 100)
	for v := range Var(100) {
		h.Add(random.Float64())
		h.Push(v)
	}
	for range 200 {
		h.Update(Var(random.IntN(100)), random.Float64())
	}
	for _, want := range slices.Backward(slices.Sorted(slices.Values(h.Scores))) {
		if got := h.Scores[h.Pop()]; got != want {
			t.Fatalf("popped score %v, want %v", got, want)
		}
	}
}

func TestClosingGapsKeepsEveryList(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	table, want := Watches{spans: make([]span, 50)}, make([][]Watch, 50)
	table.LayOut()
	for range 20 {
		for range 100 {
			l, w := Lit(random.IntN(40)), Watch{Lit(random.Uint32()), Ref(random.Uint32())}
			table.Push(l, w)
			want[l] = append(want[l], w)
		}
		table.closeGaps()
		watches := 0
		for l, list := range want {
			watches += len(list)
			if !slices.Equal(table.Of(Lit(l)), list) {
				t.Fatalf("the list of %d is %v, want %v", l, table.Of(Lit(l)), list)
			}
		}
		if len(table.Pool) != watches {
			t.Fatalf("%d watches take %d places", watches, len(table.Pool))
		}
	}
}
