// Package proof writes DRAT proofs (Wetzler, Heule and Hunt).
package proof

import (
	"encoding/binary"
	"io"
	"strconv"

	"github.com/magpie-sat/magpie/internal/cnf"
)

// Format is a way to spell a proof.
type Format uint8

// The two spellings of DRAT.
const (
	Binary Format = iota
	Text
)

const flushAt = 1 << 16

// Writer buffers the steps of a proof, in the numbering of the formula's input.
// After a failed write it drops all steps, and Err tells why. It is not safe for
// concurrent use.
type Writer struct {
	out     io.Writer
	formula *cnf.Formula
	format  Format
	buffer  []byte
	err     error
}

// NewWriter returns a writer for a proof of f.
func NewWriter(out io.Writer, f *cnf.Formula, format Format) *Writer {
	return &Writer{out: out, formula: f, format: format, buffer: make([]byte, 0, 2*flushAt)}
}

// Add logs a clause that follows from those before it.
func (w *Writer) Add(c cnf.Clause) { w.step('a', c) }

// Delete logs that no later step needs c.
func (w *Writer) Delete(c cnf.Clause) { w.step('d', c) }

// Err returns the first failure to write.
func (w *Writer) Err() error { return w.err }

// Flush writes what is buffered, and returns the first failure to write.
func (w *Writer) Flush() error {
	if w.err == nil && len(w.buffer) > 0 {
		_, w.err = w.out.Write(w.buffer)
	}
	w.buffer = w.buffer[:0]
	return w.err
}

// step commits to the buffer last, so that a panic leaves no half step behind.
func (w *Writer) step(kind byte, c cnf.Clause) {
	b := w.buffer
	if w.format == Binary {
		b = append(b, kind)
		for _, l := range c {
			b = binary.AppendUvarint(b, uint64(w.formula.Name(l))+2)
		}
		b = append(b, 0)
	} else {
		if kind == 'd' {
			b = append(b, "d "...)
		}
		for _, l := range c {
			b = append(strconv.AppendInt(b, int64(w.formula.Name(l).Dimacs()), 10), ' ')
		}
		b = append(b, "0\n"...)
	}
	w.buffer = b
	if len(b) >= flushAt {
		_ = w.Flush() // Err keeps it.
	}
}
