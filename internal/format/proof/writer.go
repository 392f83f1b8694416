package proof

import (
	"bytes"
	"encoding/binary"
	"errors"
	"hash/crc32"
	"io"
	"math"

	"github.com/magpie-sat/magpie/internal/cnf"
)

const flushAt = 1 << 16

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

// Mark identifies the start of a proof, up to some step, by its length and checksum.
type Mark struct {
	Length   int64
	Checksum uint32 // CRC-32C
}

// Write moves the mark past p.
func (m *Mark) Write(p []byte) (int, error) {
	m.Length, m.Checksum = m.Length+int64(len(p)), crc32.Update(m.Checksum, castagnoli, p)
	return len(p), nil
}

// Writer writes binary DRAT. It leaves out the addition of a clause that the proof already has, and
// the deletion of a clause that is still held or that belongs to the input. It writes nothing after
// the empty clause or after a failed write. It is not safe for concurrent use.
type Writer struct {
	out     io.Writer
	formula *cnf.Formula
	holders holders
	buffer  []byte
	scratch []byte
	mark    Mark
	refuted bool
	err     error
}

// NewWriter returns a writer that continues a proof from a mark, which is zero for a new proof. The
// clauses before the mark are never deleted, since their holders are unknown.
func NewWriter(out io.Writer, f *cnf.Formula, from Mark) *Writer {
	return &Writer{out: out, formula: f, holders: holders{}, mark: from}
}

// Add logs a clause that follows from those before it, and holds it.
func (w *Writer) Add(c cnf.Clause) { w.own(addition, c) }

// Delete gives up one hold on a clause. The proof deletes it once nobody holds it.
func (w *Writer) Delete(c cnf.Clause) { w.own(deletion, c) }

func (w *Writer) own(kind byte, c cnf.Clause) {
	w.scratch = appendStep(w.scratch[:0], w.formula, kind, c)
	w.write(w.scratch, w.digest(c))
}

// Has reports whether c is a derived clause that somebody holds.
func (w *Writer) Has(c cnf.Clause) bool { return w.known(c) && w.holders[w.digest(c)] > 0 }

// Retain counts one more holder of c if it is a derived clause that somebody holds, and reports whether
// it is. The new holder may use the clause until it logs the deletion.
func (w *Writer) Retain(c cnf.Clause) bool {
	if !w.known(c) {
		return false
	}
	d := w.digest(c)
	if w.holders[d] == 0 {
		return false
	}
	w.holders.hold(d)
	return true
}

func (w *Writer) known(c cnf.Clause) bool {
	for _, l := range c {
		if v := l.Var(); int(v) >= w.formula.Vars() && v < cnf.FirstInvented {
			return false
		}
	}
	return true
}

func (w *Writer) digest(c cnf.Clause) digest {
	var h hasher
	for _, l := range c {
		h.add(numberOf(w.formula, l))
	}
	return h.digest()
}

// Stream receives the Steps of one worker, in pieces of any length. It keeps an incomplete step until
// the rest arrives.
type Stream struct{ partial []byte }

var errMalformed = errors.New("malformed steps of a proof")

// Merge adds the next piece of one worker's steps to the proof. After an error, it must not be called
// with that Stream again.
func (w *Writer) Merge(in *Stream, data []byte) error {
	if len(in.partial) > 0 {
		data = append(in.partial, data...)
	}
	end := bytes.LastIndexByte(data, 0) + 1
	in.partial = bytes.Clone(data[end:])
	if len(in.partial) > 4*binary.MaxVarintLen32*(w.formula.Vars()+1<<16) {
		return errMalformed
	}
	for data = data[:end]; len(data) > 0; {
		length, d, ok := scanStep(data)
		if !ok {
			return errMalformed
		}
		w.write(data[:length], d)
		data = data[length:]
	}
	return nil
}

// scanStep returns the length of the first step in data, and the digest of its clause. The data must
// end in a 0.
func scanStep(data []byte) (length int, d digest, ok bool) {
	if data[0] != addition && data[0] != deletion {
		return 0, d, false
	}
	var h hasher
	i := 1
	for ; data[i] != 0; i++ {
		n := uint64(data[i] & 0x7f)
		for shift := uint(7); data[i] >= 0x80; shift += 7 {
			i++
			if data[i] == 0 || shift > 28 {
				return 0, d, false
			}
			n |= uint64(data[i]&0x7f) << (shift & 63)
		}
		if n < 2 || n > math.MaxUint32 {
			return 0, d, false
		}
		h.add(number(n))
	}
	return i + 1, h.digest(), true
}

func (w *Writer) write(step []byte, d digest) {
	if w.refuted {
		return
	}
	var changesProof bool
	if step[0] == addition {
		changesProof = w.holders.hold(d)
	} else {
		changesProof = w.holders.release(d)
	}
	if !changesProof {
		return
	}
	w.refuted = len(step) == 2
	w.buffer = append(w.buffer, step...)
	if len(w.buffer) >= flushAt {
		_, _ = w.Flush() // The writer remembers a failure, and Err returns it.
	}
}

// Err returns the first failure to write.
func (w *Writer) Err() error { return w.err }

// Flush writes what is buffered. It returns the proof's end, and the first failure to write.
func (w *Writer) Flush() (Mark, error) {
	if w.err == nil && len(w.buffer) > 0 {
		_, w.err = io.MultiWriter(w.out, &w.mark).Write(w.buffer)
	}
	w.buffer = w.buffer[:0]
	return w.mark, w.err
}
