package proof

import (
	"bytes"
	"errors"
	"io"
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
	for format, want := range map[Format]string{
		Text:   "2 -8193 0\nd 2 -8193 0\n0\n",
		Binary: "a\x04\x83\x80\x01\x00d\x04\x83\x80\x01\x00a\x00",
	} {
		var out bytes.Buffer
		f, c := sparse()
		w := NewWriter(&out, f, format)
		w.Add(c)
		w.Delete(c)
		w.Add(nil)
		if err := w.Flush(); err != nil || out.String() != want {
			t.Errorf("format %d: wrote %q, %v; want %q", format, out.String(), err, want)
		}
	}
}

func TestAFailedWriteIsKept(t *testing.T) {
	reader, writer := io.Pipe()
	reader.Close()
	f, c := sparse()
	w := NewWriter(writer, f, Binary)
	for range flushAt {
		w.Add(c)
	}
	if !errors.Is(w.Err(), io.ErrClosedPipe) || !errors.Is(w.Flush(), io.ErrClosedPipe) {
		t.Errorf("got %v, want the pipe's error", w.Err())
	}
}
