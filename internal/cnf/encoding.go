package cnf

import (
	"bufio"
	"context"
	"encoding/binary"
	"errors"
	"io"
)

const encodeChunk = 1 << 16

// Encode writes varints: the number of clauses, then for each its length and its
// literals, each as the difference from the one before. The input's names are left out.
// Checkpoints store a hash of these bytes, so they must never change.
func (f *Formula) Encode(ctx context.Context, w io.Writer) error {
	chunk := binary.AppendUvarint(make([]byte, 0, 2*encodeChunk), uint64(f.clauses))
	previous := int64(0)
	for c := range f.Clauses() {
		chunk = binary.AppendUvarint(chunk, uint64(len(c)))
		for _, l := range c {
			chunk, previous = binary.AppendVarint(chunk, int64(l)-previous), int64(l)
		}
		if len(chunk) >= encodeChunk {
			if _, err := w.Write(chunk); err != nil || ctx.Err() != nil {
				return errors.Join(err, ctx.Err())
			}
			chunk = chunk[:0]
		}
	}
	_, err := w.Write(chunk)
	return err
}

var errEncoding = errors.New("the encoded formula is damaged, or past the limits on size")

// Decode reads what Encode wrote. It allocates only for the data that it has read, so a damaged count
// cannot make it use much memory.
func Decode(ctx context.Context, r *bufio.Reader) (*Formula, error) {
	clauses, err := binary.ReadUvarint(r)
	if err != nil || clauses > MaxClauses {
		return nil, errEncoding
	}
	var b Builder
	var c Clause
	literal, room := int64(0), uint64(MaxLiterals)
	for i := range clauses {
		if i%encodeChunk == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		length, err := binary.ReadUvarint(r)
		if err != nil || length > room {
			return nil, errEncoding
		}
		room, c = room-length, c[:0]
		for range length {
			step, err := binary.ReadVarint(r)
			literal += step
			if err != nil || literal < 0 || literal >= 2*MaxVars {
				return nil, errEncoding
			}
			c = append(c, Lit(literal))
		}
		b.Add(c)
	}
	return b.BuildContext(ctx, 0)
}
