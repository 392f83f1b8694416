// Package lrat writes LRAT proofs (Cruz-Filipe, Heule, Hunt, Kaufmann and Schneider-Kamp), in text or binary.
package lrat

import (
	"encoding/binary"
	"errors"
	"io"
	"strconv"

	"github.com/magpie-sat/magpie/internal/cnf"
)

// ID numbers a clause: the formula's from 1 in their order, then the lemmas. Among the hints of a
// RAT lemma, a negated ID names a clause to resolve with, and the hints after it are for that resolvent.
type ID int64

// ErrExtended says that a proof was to do without new variables and RAT steps, and cannot.
var ErrExtended = errors.New("the proof has new variables or RAT steps")

const flushAt = 1 << 16

// Writer numbers the lemmas without gaps, which Lean needs.
type Writer struct {
	out    io.Writer
	text   bool
	buffer []byte
	last   ID
	err    error
}

// NewWriter returns one for a formula of so many clauses.
func NewWriter(out io.Writer, clauses int, text bool) *Writer {
	return &Writer{out: out, text: text, last: ID(clauses)}
}

// Add writes a lemma, whose literals are numbered as in the formula's file. A RAT lemma starts with its pivot.
func (w *Writer) Add(c cnf.Clause, hints []ID) ID {
	w.last++
	if !w.text {
		w.buffer = append(w.buffer, 'a')
	}
	w.number(int64(w.last))
	for _, l := range c {
		w.number(int64(l.Dimacs()))
	}
	w.number(0)
	w.endWith(hints)
	return w.last
}

// Delete says that no later lemma needs the clauses.
func (w *Writer) Delete(ids ...ID) {
	if len(ids) == 0 {
		return
	}
	if w.text {
		w.number(int64(w.last))
		w.buffer = append(w.buffer, "d "...)
	} else {
		w.buffer = append(w.buffer, 'd')
	}
	w.endWith(ids)
}

func (w *Writer) endWith(ids []ID) {
	for _, id := range ids {
		w.number(int64(id))
	}
	if w.text {
		w.buffer = append(w.buffer, "0\n"...)
	} else {
		w.buffer = append(w.buffer, 0)
	}
	if len(w.buffer) >= flushAt {
		_ = w.Flush() // The writer remembers a failure.
	}
}

func (w *Writer) number(n int64) {
	switch {
	case w.text:
		w.buffer = append(strconv.AppendInt(w.buffer, n, 10), ' ')
	case n < 0:
		w.buffer = binary.AppendUvarint(w.buffer, uint64(-n)<<1|1)
	default:
		w.buffer = binary.AppendUvarint(w.buffer, uint64(n)<<1)
	}
}

// Err returns the first failure to write.
func (w *Writer) Err() error { return w.err }

// Flush writes the lemmas that are buffered, and returns the first failure to write.
func (w *Writer) Flush() error {
	if w.err == nil && len(w.buffer) > 0 {
		_, w.err = w.out.Write(w.buffer)
	}
	w.buffer = w.buffer[:0]
	return w.err
}
