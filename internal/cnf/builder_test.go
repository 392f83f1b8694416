package cnf

import (
	"context"
	"errors"
	"maps"
	"math/rand/v2"
	"slices"
	"testing"
)

func clause(numbers ...int) (c Clause) {
	for _, n := range numbers {
		c = append(c, FromDimacs(n))
	}
	return c
}

func build(declared int, clauses ...Clause) *Formula {
	var b Builder
	for _, c := range clauses {
		b.Add(c)
	}
	return b.Build(declared)
}

func TestBuilderKeepsClausesAcrossBlocks(t *testing.T) {
	var clauses []Clause
	literals := 0
	for i, size := range []int{0, firstBlock - 2, 0, 1, 2 * firstBlock, largestBlock + 1, 3} {
		clauses = append(clauses, slices.Repeat(clause(-1-i), size))
		literals += size
	}
	f := build(2, clauses...)
	if !slices.EqualFunc(slices.Collect(f.Clauses()), clauses, slices.Equal) {
		t.Error("the clauses changed")
	}
	if f.Len() != len(clauses) || f.Literals() != literals || f.Vars() != 7 || f.Declared() != 7 {
		t.Errorf("%d clauses, %d literals, %d of %d variables", f.Len(), f.Literals(), f.Vars(), f.Declared())
	}
}

func TestBuilderCopiesAndResets(t *testing.T) {
	var b Builder
	c := clause(1, 2)
	b.Add(c)
	c[0] = c[0].Not()
	first := b.Build(0)
	if second := b.Build(5); second.Len() != 0 || second.Vars() != 0 || second.Declared() != 5 {
		t.Errorf("the second formula is %+v", second)
	}
	if got := slices.Collect(first.Clauses()); len(got) != 1 || !slices.Equal(got[0], clause(1, 2)) {
		t.Errorf("the first formula is %v", got)
	}
}

func TestSparseVariablesAreRenumberedInOrder(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, largest := range []Var{1000, wordBits*wordBits - 1, wordBits * wordBits, 1 << 20, MaxVars - 1} {
		clauses := []Clause{{largest.Neg()}}
		used := map[Var]bool{largest: true}
		for range 400 {
			a, b := Var(random.IntN(int(largest))), Var(random.IntN(200))
			clauses = append(clauses, Clause{a.Pos(), b.Neg()})
			used[a], used[b] = true, true
		}
		names := slices.Sorted(maps.Keys(used))
		f := build(0, clauses...)
		if f.Vars() != len(names) || f.Declared() != int(largest)+1 {
			t.Fatalf("%d of %d variables, want %d of %d", f.Vars(), f.Declared(), len(names), largest+1)
		}
		for i, c := range slices.Collect(f.Clauses()) {
			for j, l := range c {
				if want := clauses[i][j]; f.Name(l) != want || names[l.Var()] != want.Var() {
					t.Fatalf("%v became %v, named %v", want, l, f.Name(l))
				}
			}
		}
	}
}

func TestRenumberingEndsWithItsContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	var b Builder
	b.Add(clause(1000))
	if f, err := b.BuildContext(ctx, 0); f != nil || !errors.Is(err, context.Canceled) {
		t.Errorf("got %v, %v", f, err)
	}
}

func TestCancelIsSeenInsideOneClause(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	visited := 0
	err := build(0, make(Clause, 3*literalsPerPoll)).visit(ctx, func(*Lit) {
		visited++
		cancel()
	})
	if !errors.Is(err, context.Canceled) || visited > literalsPerPoll {
		t.Errorf("%v after %d literals", err, visited)
	}
}
