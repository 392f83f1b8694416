package memory

import (
	"context"
	"errors"
	"testing"
)

func requireCounting(t *testing.T, table []uint32) {
	t.Helper()
	for i, n := range table {
		if n != uint32(i) {
			t.Fatalf("element %d of %d is %d", i, len(table), n)
		}
	}
}

func TestATableKeepsItsElementsAsItGrowsAndShrinks(t *testing.T) {
	for _, a := range []*Allocator{nil, NewAllocator(nil), NewAllocator(NewBudget(1 << 40))} {
		var table []uint32
		for _, length := range []int{10, 3 << 20, 1 << 19, 5 << 20, 0, 100} {
			table = Trim(a, table[:min(length, len(table))])
			for len(table) < length {
				table = Append(a, table, uint32(len(table)))
			}
			requireCounting(t, table)
		}
		Free(a, table)
		if a != nil && len(a.live) > 0 {
			t.Errorf("%d mappings are left", len(a.live))
		}
	}
}

func TestATableMovesIfSomethingIsInItsWay(t *testing.T) {
	if !canMap {
		t.Skip("tables are ordinary slices here")
	}
	a := NewAllocator(nil)
	defer a.Close()
	whole := Zeros[uint32](a, hugePage/2)
	for i := range whole {
		whole[i] = uint32(i)
	}
	// The mapping's second half becomes a neighbour.
	a.live = [][]byte{a.live[0][:hugePage], a.live[0][hugePage:]}
	old := whole[: hugePage/4 : hugePage/4]
	moved := Append(a, old, uint32(len(old)))
	requireCounting(t, moved)
	requireCounting(t, whole)
	if &moved[0] == &old[0] || len(a.outgrown) != 1 {
		t.Errorf("it has not moved: %d mappings are outgrown", len(a.outgrown))
	}
}

func refusal(request func()) (refused bool) {
	defer func() { _, refused = recover().(TooLargeError) }()
	request()
	return false
}

func TestABudgetRefusesWhatDoesNotFit(t *testing.T) {
	const room, tooMuch = 256 << 20, 1 << 30
	budget := NewBudget(Used() + room)
	a := NewAllocator(budget)
	defer a.Close()
	if refusal(func() { Zeros[byte](a, room/8) }) || !refusal(func() { Zeros[byte](a, tooMuch) }) {
		t.Error("a table was judged wrongly")
	}
	if granted := budget.Grant(tooMuch); granted == 0 || granted >= tooMuch || !budget.Allows(room/8) || !refusal(func() { budget.Require(tooMuch) }) {
		t.Errorf("it granted %v", granted)
	}
	ctx, strict, stop := Strictly(t.Context(), Used()+room)
	defer stop()
	if strict.Spare(tooMuch) != tooMuch || budget.Spare(tooMuch) >= tooMuch || ctx.Err() != nil {
		t.Error("a save must get what there is, and never end a run")
	}
	if !refusal(func() { strict.Allows(tooMuch) }) || !errors.As(context.Cause(ctx), new(TooLargeError)) {
		t.Errorf("a strict budget let a step be left out: %v", context.Cause(ctx))
	}
}

func TestAChildIsFreedAloneOrWithItsParent(t *testing.T) {
	if !canMap {
		t.Skip("tables are ordinary slices here")
	}
	parent := NewAllocator(nil)
	first, second := parent.Child(), parent.Child()
	for _, a := range []*Allocator{parent, first, second} {
		Zeros[byte](a, hugePage)
	}
	first.Close()
	if len(first.live) != 0 || len(second.live) != 1 || len(parent.live) != 1 {
		t.Errorf("%d, %d and %d mappings are left", len(first.live), len(second.live), len(parent.live))
	}
	parent.Close()
	if len(second.live) != 0 {
		t.Error("a child has outlived its parent")
	}
}

func TestAKeptTableOutlivesItsAllocator(t *testing.T) {
	for _, length := range []int{0, 10, 3<<20 + 1} {
		a := NewAllocator(nil)
		table := Zeros[uint32](a, length)
		for i := range table {
			table[i] = uint32(i)
		}
		kept := Keep(a, table)
		if len(a.live) > 0 || len(kept) != length {
			t.Errorf("kept %d of %d elements, and %d mappings are left", len(kept), length, len(a.live))
		}
		a.Close()
		requireCounting(t, kept)
	}
}
