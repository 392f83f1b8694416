package ledger

import (
	"flag"
	"reflect"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/magpie-sat/magpie/internal/cnf"
)

const vars = 4

func TestMain(m *testing.M) {
	_ = flag.Set("rapid.seed", "1")
	_ = flag.Set("rapid.checks", "2000")
	m.Run()
}

var anyCube = rapid.SliceOfNDistinct(rapid.Map(rapid.IntRange(0, 2*vars-1), func(l int) cnf.Lit { return cnf.Lit(l) }), 0, vars, cnf.Lit.Var)

func drawCubes(t *rapid.T, label string, most int) (cubes []cnf.Cube) {
	for _, c := range rapid.SliceOfN(anyCube.Filter(func(c []cnf.Lit) bool { return len(c) > 0 }), 0, most).Draw(t, label) {
		cubes = append(cubes, c)
	}
	return cubes
}

func ledgerOf(cubes ...[]cnf.Cube) *Ledger {
	var l Ledger
	for _, c := range slices.Concat(cubes...) {
		l.Close(c)
	}
	return &l
}

// holders counts the cubes in which an assignment lies.
func holders(assignment int, cubes ...cnf.Cube) (n int) {
	for _, c := range cubes {
		if !slices.ContainsFunc(c, func(l cnf.Lit) bool { return assignment>>l.Var()&1 == int(l&1) }) {
			n++
		}
	}
	return n
}

func TestOnlyWhatWasRefutedIsClosed(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		refuted := drawCubes(t, "refuted", 30)
		l := ledgerOf(refuted)
		asked := cnf.Cube(anyCube.Draw(t, "asked"))
		for a := range 1 << vars {
			want := holders(a, refuted...) > 0
			if got := holders(a, l.Refutations()...) > 0; got != want || l.Closed(asked) && holders(a, asked) > 0 && !want {
				t.Fatalf("assignment %b: refuted %v, but the ledger has %v", a, want, l.Refutations())
			}
		}
	})
}

func TestOrderAndRepeatsDoNotMatter(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		refuted := drawCubes(t, "refuted", 30)
		want := ledgerOf(refuted).Refutations()
		got := ledgerOf(rapid.Permutation(slices.Concat(refuted, refuted)).Draw(t, "order")).Refutations()
		slices.SortFunc(want, slices.Compare)
		slices.SortFunc(got, slices.Compare)
		if !slices.EqualFunc(got, want, slices.Equal) {
			t.Fatalf("got %v, want %v", got, want)
		}
	})
}

func TestOpenNamesAllThatIsMissingOnce(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		refuted, taken := drawCubes(t, "refuted", 12), drawCubes(t, "taken", 3)
		within := cnf.Cube(anyCube.Draw(t, "within"))
		l := ledgerOf(refuted)
		before := l.Refutations()
		open := l.Open(within, taken)
		for a := range 1 << vars {
			if n := holders(a, open...); n > holders(a, within) {
				t.Fatalf("assignment %b lies in %d of %v", a, n, open)
			}
		}
		if slices.ContainsFunc(open, l.Closed) || !ledgerOf(refuted, taken, open).Closed(within) {
			t.Fatalf("%v is not what is open", open)
		}
		if !slices.EqualFunc(l.Refutations(), before, slices.Equal) {
			t.Fatal("Open changed the ledger")
		}
	})
}

func TestOpenFollowsTheSplitThatLeavesLeast(t *testing.T) {
	x, y, z := cnf.Var(0), cnf.Var(1), cnf.Var(2)
	l := ledgerOf([]cnf.Cube{{x.Pos(), z.Pos()}, {y.Pos()}, {y.Neg(), z.Neg()}})
	if got := l.Open(nil, nil); len(got) != 1 || !slices.Equal(got[0], cnf.Cube{y.Neg(), z.Pos()}) {
		t.Errorf("got %v", got)
	}
}

func TestAnOutlineShowsWhatIsClosedAndHeld(t *testing.T) {
	a, b, c := cnf.Var(0), cnf.Var(1), cnf.Var(2)
	var l Ledger
	l.Close(cnf.Cube{a.Pos()})
	l.Close(cnf.Cube{c.Pos(), b.Pos(), a.Neg()}) // a split of the root that has closed less
	held := []cnf.Cube{{a.Neg(), b.Neg()}, {a.Pos(), c.Pos()}}
	rare := func(v cnf.Var) float64 { return map[cnf.Var]float64{a: 0.25, b: 0.5, c: 0.5}[v] }
	want := Region{1, 0.25, true, []Region{{0.25, 0.25, false, nil}, {0.75, 0, true, []Region{{0.375, 0, false, nil}, {0.375, 0, true, nil}}}}}
	if got := l.Outline(held, 10, rare); !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v", got)
	}
	if got := l.Outline(held, 1, rare); got.Halves[1].Halves != nil || !got.Halves[1].Held || len(l.Refutations()) != 2 {
		t.Errorf("got %+v, and %v are left", got, l.Refutations())
	}
}
