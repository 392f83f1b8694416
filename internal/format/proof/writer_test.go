package proof

import (
	"bytes"
	"errors"
	"io"
	"strings"
	"testing"

	"github.com/magpie-sat/magpie/internal/cnf"
)

// sparse has the variables 2 and 8193, which it renumbers.
func sparse() (*cnf.Formula, cnf.Clause) {
	var b cnf.Builder
	b.Add(cnf.Clause{cnf.FromDimacs(2), cnf.FromDimacs(-8193)})
	return b.Build(0), cnf.Clause{cnf.Var(0).Pos(), cnf.Var(1).Neg()}
}

func TestStepsUseTheNamesOfTheInput(t *testing.T) {
	f, c := sparse()
	var binary, text bytes.Buffer
	w := NewWriter(io.MultiWriter(&binary, Text(&text)), f, Mark{})
	w.Add(c)
	w.Delete(c)
	w.Add(cnf.Clause{cnf.FirstInvented.Neg()})
	w.Add(nil)
	w.Add(c)
	mark, err := w.Flush()
	if err != nil || binary.String() != "a\x04\x83\x80\x01\x00d\x04\x83\x80\x01\x00a\x85\x80\x01\x00a\x00" ||
		text.String() != "2 -8193 0\nd 2 -8193 0\n-8194 0\n0\n" || mark.Length != int64(binary.Len()) {
		t.Errorf("wrote %q and %q up to %v: %v", &binary, &text, mark, err)
	}
}

func TestAClauseLeavesWithItsLastHolder(t *testing.T) {
	f, c := sparse()
	var text strings.Builder
	w := NewWriter(Text(&text), f, Mark{})
	expect := func(want string) {
		t.Helper()
		if _, err := w.Flush(); err != nil || text.String() != want {
			t.Fatalf("wrote %q, want %q: %v", &text, want, err)
		}
		text.Reset()
	}
	w.Delete(c)
	if w.Retain(c) {
		t.Error("a clause that nobody derived was lent")
	}
	expect("")
	steps := NewSteps(f)
	steps.Add(c)
	steps.Add(cnf.Clause{c[1], c[0]})
	steps.Delete(c)
	var in Stream
	for _, b := range steps.Bytes() {
		if err := w.Merge(&in, []byte{b}); err != nil {
			t.Fatal(err)
		}
	}
	if !w.Retain(c) {
		t.Error("a clause that is held was not lent")
	}
	w.Delete(c)
	expect("2 -8193 0\n")
	w.Delete(c)
	if w.Has(c) {
		t.Error("a clause outlives its holders")
	}
	expect("d 2 -8193 0\n")
}

func FuzzMerge(f *testing.F) {
	for _, seed := range []string{"a\x04\x00d\x04\x00", "\x00", "a\x80\x00", "a\x01\x00", "a\xff\xff\xff\xff\xff\x01\x00", "x\x04\x00"} {
		f.Add([]byte(seed))
	}
	formula, _ := sparse()
	f.Fuzz(func(t *testing.T, data []byte) {
		var out bytes.Buffer
		w := NewWriter(&out, formula, Mark{})
		_ = w.Merge(&Stream{}, data)
		if _, err := w.Flush(); err != nil || NewWriter(io.Discard, formula, Mark{}).Merge(&Stream{}, out.Bytes()) != nil {
			t.Errorf("%q gave the malformed proof %q", data, &out)
		}
	})
}

func TestAFailedWriteIsKept(t *testing.T) {
	reader, writer := io.Pipe()
	reader.Close()
	f, c := sparse()
	w := NewWriter(writer, f, Mark{})
	for range flushAt {
		w.Add(c)
		w.Delete(c)
	}
	if _, err := w.Flush(); !errors.Is(w.Err(), io.ErrClosedPipe) || !errors.Is(err, io.ErrClosedPipe) {
		t.Errorf("got %v, want the pipe's error", w.Err())
	}
}
