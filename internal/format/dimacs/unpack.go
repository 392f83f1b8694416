package dimacs

import (
	"bufio"
	"cmp"
	"context"
	"io"
)

// Unpack returns the bytes of r from under any compression that Read knows, for
// the files that go with a formula. Text in UTF-16 or UTF-32 comes as UTF-8, without
// a byte-order mark, and a binary proof comes as it is. A plain input costs no large buffer.
func Unpack(ctx context.Context, r io.Reader) (io.Reader, error) {
	in := new(input)
	in.pushSized(ctx, r, unreadable, signatureSize)
	start, err := in.decompress(ctx)
	if err != nil {
		return nil, err
	}
	if !startsWithEmptyStep(start) {
		in.decode(ctx, start)
	}
	skipMark(in.Reader)
	return unpacked{in}, nil
}

// startsWithEmptyStep recognises the only binary proofs whose zero bytes stand where those
// of UTF-16 do: a step without literals, and then another step.
func startsWithEmptyStep(start []byte) bool {
	return len(start) > 2 && isStepMark(start[0]) && start[1] == 0 && isStepMark(start[2])
}

func isStepMark(b byte) bool { return b == 'a' || b == 'd' }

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
