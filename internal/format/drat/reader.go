package drat

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"math"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/format/dimacs"
)

const (
	maxVariable = math.MaxInt32

	// The buffer starts small and doubles with each refill, so that a short proof needs little memory.
	firstBuffer = 1 << 11
	lastBuffer  = 1 << 16
)

// step is a line of the proof, in the proof's numbering.
type step struct {
	place   Place
	deletes bool
	clause  cnf.Clause // valid until the next step is read; the caller may change it
}

// reader splits a proof into steps.
type reader struct {
	in     io.Reader
	buffer []byte
	at     int   // the index of the next byte in buffer
	passed int64 // bytes before buffer
	err    error // the error, or io.EOF, that comes after the bytes in buffer

	binary bool
	line   int64
	step   step
	lrat   bool
}

// newReader leaves any error to the first step, since a formula that propagation refutes needs none.
func newReader(ctx context.Context, proof io.Reader) *reader {
	r := &reader{buffer: make([]byte, 0, firstBuffer)}
	r.in, r.err = dimacs.Unpack(ctx, proof)
	for len(r.buffer) < firstBuffer && r.err == nil {
		r.readMore()
	}
	steps := bytes.TrimPrefix(r.buffer, []byte(announcement))
	r.binary = isBinary(steps, len(r.buffer) == firstBuffer)
	if r.binary {
		r.at = len(r.buffer) - len(steps)
	} else {
		r.line = 1
	}
	return r
}

// isBinary recognises a binary proof by its first bytes; goesOn says that more may follow them. Only a
// deletion, "d", can start both formats. A binary proof then has a zero byte at the end of its first
// step. If that step is too long for us to see its end, we look for bytes that text has only in
// comments.
func isBinary(start []byte, goesOn bool) bool {
	if !bytes.HasPrefix(start, []byte("d")) {
		return bytes.HasPrefix(start, []byte("a"))
	}
	if bytes.IndexByte(start, 0) >= 0 {
		return true
	}
	if !goesOn {
		return false
	}
	for line := range bytes.Lines(start) {
		line, _, _ = bytes.Cut(line, []byte("c"))
		for _, b := range line {
			if b >= 0x80 || b < ' ' && !isBlank(b) {
				return true
			}
		}
	}
	return false
}

// next returns io.EOF, with the place of the missing step, at a clean end.
func (r *reader) next() (step, error) {
	r.step = step{place: Place{Step: r.step.place.Step + 1}, clause: r.step.clause[:0]}
	var err error
	if r.binary {
		err = r.binaryStep()
	} else {
		err = r.textStep()
	}
	return r.step, err
}

// begin notes that the step starts at the next byte.
func (r *reader) begin() {
	r.step.place.Line, r.step.place.Offset = r.line, r.passed+int64(r.at)
}

// peek returns false at the end of the input, or where reading failed.
func (r *reader) peek() (byte, bool) {
	if r.at < len(r.buffer) {
		return r.buffer[r.at], true
	}
	return r.refill()
}

func (r *reader) refill() (byte, bool) {
	r.passed += int64(len(r.buffer))
	r.buffer, r.at = r.buffer[:0], 0
	if r.err == nil && cap(r.buffer) < lastBuffer {
		r.buffer = make([]byte, 0, 2*cap(r.buffer))
	}
	for len(r.buffer) == 0 {
		if r.err != nil {
			return 0, false
		}
		r.readMore()
	}
	return r.buffer[0], true
}

func (r *reader) readMore() {
	var n int
	n, r.err = r.in.Read(r.buffer[len(r.buffer):cap(r.buffer)])
	r.buffer = r.buffer[:len(r.buffer)+n]
}

func (r *reader) malformed(format string, args ...any) error {
	return &Rejection{Fault: Malformed, Place: r.step.place, detail: fmt.Sprintf(format, args...)}
}

func (r *reader) unexpected(text []byte) error {
	if r.lrat {
		return r.malformed("found %+q in place of a number", text)
	}
	return r.malformed("found %+q in place of a literal; is this a DRAT proof?", text)
}

// cutShort explains an end inside a step.
func (r *reader) cutShort() error {
	if errors.Is(r.err, io.EOF) {
		return r.malformed("the proof ends inside this step; it is cut short")
	}
	return r.err
}

func (r *reader) tooLarge(limit int64) error {
	if limit == maxID {
		return r.malformed("the number of a clause is past the limit of %d", limit)
	}
	return r.malformed("a variable is past the limit of %d", limit)
}
