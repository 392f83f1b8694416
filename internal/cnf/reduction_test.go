package cnf

import (
	"bufio"
	"bytes"
	"reflect"
	"slices"
	"testing"
)

func TestAReductionKeepsNamesAndSurvivesItsEncoding(t *testing.T) {
	var b Builder
	b.Add(Clause{FromDimacs(10), FromDimacs(-500), FromDimacs(900)})
	f := b.Build(1000)
	kept := []Clause{{Var(2).Pos(), (FirstInvented + 1).Neg()}}
	r := f.Reduce(slices.Values(kept), 2, Extension{}.Push(Clause{Var(0).Pos(), Var(2).Neg()}), Extension{}.Push(Clause{Var(1).Pos(), Var(2).Pos()}))
	var encoded bytes.Buffer
	if err := r.Encode(t.Context(), &encoded); err != nil {
		t.Fatal(err)
	}
	for cut := range encoded.Len() {
		if _, err := f.DecodeReduction(t.Context(), bufio.NewReader(bytes.NewReader(encoded.Bytes()[:cut]))); err == nil {
			t.Errorf("%d of %d bytes were enough", cut, encoded.Len())
		}
	}
	again, err := f.DecodeReduction(t.Context(), bufio.NewReader(&encoded))
	if err != nil || !reflect.DeepEqual(again, r) {
		t.Fatalf("got %+v, want %+v: %v", again, r, err)
	}
	for l, want := range map[Lit]int{Var(0).Pos(): 900, Var(1).Neg(): -1002, FirstInvented.Pos(): 1003} {
		if got := again.Formula.Name(l).Dimacs(); got != want {
			t.Errorf("%v is named %d, want %d", l, got, want)
		}
	}
	if got := again.Extend(Model{true, true}); !slices.Equal(got, Model{true, false, true}) {
		t.Errorf("got the model %v", got)
	}
}
