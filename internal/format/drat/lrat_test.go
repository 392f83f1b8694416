package drat

import (
	"errors"
	"io"
	"strings"
	"testing"

	"github.com/magpie-sat/magpie/internal/testkit/oracle"
)

func TestLRATNumbersTheClausesAsTheInputDoes(t *testing.T) {
	var lrat strings.Builder
	f := parse(t, "p cnf 900 6\n1 900 0\n900 1 0\n5 6 0\n1 -900 0\n-1 900 0\n-1 -900 0\n")
	if _, err := Check(t.Context(), f, strings.NewReader("5 6 7 0\n1 0\n"), Options{LRAT: &lrat}); err != nil {
		t.Fatal(err)
	}
	if want := "6 d 2 3 0\n7 1 0 1 4 0\n"; !strings.HasPrefix(lrat.String(), want) {
		t.Errorf("got\n%swant a start of\n%s", &lrat, want)
	}
	if oracle.CheckLRAT(f, []byte(strings.Replace(lrat.String(), "0 1 4 0", "0 1 5 0", 1)), true) == nil {
		t.Error("the test's own checker takes a wrong hint")
	}
}

func TestLRATListsPartnersByID(t *testing.T) {
	// The first partner has a repeated literal, so its copy comes after the second.
	f := parse(t, "2 2 3 0\n2 4 0\n3 5 0\n3 -5 0\n4 5 0\n4 -5 0\n-3 -4 6 0\n-3 -4 -6 0\n")
	if s := accepted(t, f, []byte("-2 0\n")); s.RATLemmas != 1 {
		t.Errorf("%+v", s)
	}
}

func TestAFailedWriteIsNoRejection(t *testing.T) {
	out, in := io.Pipe()
	out.Close()
	_, err := Check(t.Context(), parse(t, square), strings.NewReader("1 0\n"), Options{LRAT: in})
	if !errors.Is(err, io.ErrClosedPipe) {
		t.Errorf("got %v", err)
	}
}
