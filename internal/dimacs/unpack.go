package dimacs

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"io"
)

// Unpack returns the bytes of r from under any compression that Read knows, for
// the files that go with a formula. These may be binary, so only a byte-order mark
// makes it decode UTF-16 or UTF-32. A plain input costs no large buffer.
func Unpack(ctx context.Context, r io.Reader) (io.Reader, error) {
	in := new(input)
	in.pushSized(ctx, r, unreadable, signatureSize)
	start, err := in.decompress(ctx)
	if err != nil {
		return nil, err
	}
	for _, wide := range wideEncodings {
		if bytes.HasPrefix(start, []byte(wide.mark)) {
			in.push(ctx, wide.encoding.NewDecoder().Reader(in.Reader), unreadable)
			break
		}
	}
	skipMark(in.Reader)
	return unpacked{in}, nil
}

func skipMark(r *bufio.Reader) {
	if start, _ := r.Peek(len(byteOrderMark)); string(start) == byteOrderMark {
		_, _ = r.Discard(len(start)) // They are in the buffer.
	}
}

// unpacked reports the cause of a failure, not what the layers above made of it.
type unpacked struct{ in *input }

func (u unpacked) Read(p []byte) (int, error) {
	n, err := u.in.Read(p)
	if err != nil {
		err = cmp.Or(u.in.failure(), err)
	}
	return n, err
}
