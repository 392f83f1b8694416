package dimacs

import (
	"bufio"
	"cmp"
	"context"
	"io"
)

// Unpack decompresses r as Read would. It is for the files that go with a formula, such as proofs and
// models. Text in UTF-16 or UTF-32 comes out as UTF-8 without a byte-order mark, and a binary proof
// comes out as it is. No large buffer is allocated for a plain input.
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
		_, _ = r.Discard(len(start)) // This cannot fail, since the bytes are in the buffer.
	}
}

// unpacked reports the original cause of a failed read, instead of the error that the layers above
// turned it into.
type unpacked struct{ in *input }

func (u unpacked) Read(p []byte) (int, error) {
	n, err := u.in.Read(p)
	if err != nil {
		err = cmp.Or(u.in.failure(), err)
	}
	return n, err
}
