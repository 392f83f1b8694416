// Package lzma2 unpacks LZMA2, the compression inside xz files (Pavlov; Collin). The libraries
// for Go take 1.6 to 3 times as long as xz itself, which is most of the time of reading a formula.
package lzma2

import (
	"encoding/binary"
	"errors"
	"io"
)

// errDamaged says that the data breaks the rules of the format.
var errDamaged = errors.New("its packed data is invalid")

// The first byte of a chunk says what it holds, and what starts anew with it.
const (
	endMark         = 0x00
	storedNewWindow = 0x01
	stored          = 0x02
	// From here on the chunks are packed, and the low bits belong to their size.
	packed          = 0x80
	packedNewState  = 0xa0
	packedNewLayout = 0xc0
	packedNewWindow = 0xe0
	highSizeBits    = 0x1f
)

// reader divides the input into chunks.
type reader struct {
	in      io.Reader
	decoder decoder
	left    int  // bytes that the present chunk has still to give
	stored  bool // It holds them as they are.

	hasWindow, hasLayout bool
	header               [2]byte
	err                  error
}

// NewReader reads up to the end mark and no further. The window must hold the longest distance of a match.
func NewReader(in io.Reader, window int) io.Reader {
	return &reader{in: in, decoder: decoder{window: newWindow(window)}}
}

func (r *reader) Read(p []byte) (int, error) {
	if r.err == nil && r.left == 0 {
		r.err = r.startChunk()
	}
	if r.err != nil {
		return 0, r.err
	}
	w := &r.decoder.window
	out := w.reserve(min(len(p), r.left))
	r.left -= len(out)
	if r.stored {
		r.err = r.fill(out)
		w.end += len(out)
	} else if ok := r.decoder.decode(w.end + len(out)); !ok || r.left == 0 && !r.decoder.finished() {
		r.err = errDamaged
	}
	if r.err != nil {
		return 0, r.err
	}
	return copy(p, out), nil
}

func (r *reader) startChunk() error {
	if err := r.fill(r.header[:1]); err != nil {
		return err
	}
	kind := r.header[0]
	switch {
	case kind == endMark:
		return io.EOF
	case kind == storedNewWindow || kind >= packedNewWindow:
		r.decoder.window.reset()
		r.hasWindow, r.hasLayout = true, false
	case !r.hasWindow || kind > stored && kind < packed:
		return errDamaged
	}
	size, err := r.readSize()
	if err != nil {
		return err
	}
	r.left, r.stored = size, kind < packed
	if r.stored {
		return nil
	}
	r.left += int(kind&highSizeBits) << 16
	return r.startPacked(kind)
}

func (r *reader) startPacked(kind byte) error {
	d := &r.decoder
	size, err := r.readSize()
	if err != nil {
		return err
	}
	if kind >= packedNewLayout {
		if err := r.fill(r.header[:1]); err != nil {
			return err
		}
		d.layout, r.hasLayout = layoutOf(r.header[0])
	}
	if !r.hasLayout {
		return errDamaged
	}
	if kind >= packedNewState {
		d.resetState()
	}
	if err := r.fill(d.input[:size]); err != nil {
		return err
	}
	if ok := d.start(size); !ok {
		return errDamaged
	}
	return nil
}

func (r *reader) readSize() (int, error) {
	err := r.fill(r.header[:])
	return int(binary.BigEndian.Uint16(r.header[:])) + 1, err
}

func (r *reader) fill(p []byte) error {
	_, err := io.ReadFull(r.in, p)
	if errors.Is(err, io.EOF) {
		return io.ErrUnexpectedEOF
	}
	return err
}
