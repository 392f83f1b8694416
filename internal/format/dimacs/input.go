package dimacs

import (
	"bufio"
	"context"
	"fmt"
	"io"

	"github.com/magpie-sat/magpie/internal/format/plaintext"
)

const (
	bufferSize      = 64 << 10 // also the most text that is read between two checks for cancellation
	signatureSize   = 512      // the bytes needed to recognise any format; tar needs the most
	maxNesting      = 3        // downloads are sometimes compressed twice
	damageLookahead = 1 << 20
)

// input is the text of a formula after decompression and decoding.
type input struct {
	*bufio.Reader
	layers     []*layer     // the stages of decoding, starting with the file itself
	ahead      *aheadReader // see unpackAhead
	compressed bool
}

func open(ctx context.Context, r io.Reader) (*input, error) {
	in := new(input)
	in.push(ctx, r, unreadable)
	return in, in.recognize(ctx)
}

// recognize adds the layers that the first bytes call for.
func (in *input) recognize(ctx context.Context) error {
	start, err := in.decompress(ctx)
	if err != nil {
		return err
	}
	if err := refuseArchive(start); err != nil {
		return err
	}
	in.decode(ctx, start)
	return nil
}

// unpackAhead moves the layers of a compressed input to another core. A call to finish must follow.
func (in *input) unpackAhead() {
	if in.compressed {
		in.ahead = readAhead(in.Reader)
		in.Reader = bufio.NewReaderSize(in.ahead, bufferSize)
	}
}

// finish ends the reading, and returns the error of the input, if it had one.
func (in *input) finish(parsed bool) error {
	if in.ahead != nil {
		if !parsed {
			// Damage to an archive first shows as nonsense in the text. Reading a little further may reach
			// a checksum, whose failure names the real cause.
			_, _ = in.Discard(damageLookahead)
		}
		in.ahead.stop()
	}
	return in.failure()
}

// decode adds a layer if the first bytes show that the text is in UTF-16 or UTF-32.
func (in *input) decode(ctx context.Context, start []byte) {
	if wide := plaintext.WideEncoding(start); wide != nil {
		in.push(ctx, wide.NewDecoder().Reader(in.Reader), unreadable)
	}
}

// decompress adds a layer for each compression, and returns the first bytes under them.
func (in *input) decompress(ctx context.Context) ([]byte, error) {
	for {
		start, _ := in.Peek(signatureSize)
		if err := in.failure(); err != nil {
			return nil, err
		}
		c, ok := compressionOf(start)
		if !ok {
			return start, nil
		}
		if len(in.layers) > maxNesting {
			return nil, fmt.Errorf("the input is compressed more than %d times over; unpack it first", maxNesting)
		}
		in.compressed = true
		in.push(ctx, &members{ctx: ctx, in: in.Reader, next: c.open}, c.explain)
	}
}

func (in *input) push(ctx context.Context, r io.Reader, explain func(error) error) {
	in.pushSized(ctx, r, explain, bufferSize)
}

func (in *input) pushSized(ctx context.Context, r io.Reader, explain func(error) error, size int) {
	top := &layer{ctx: ctx, r: r, explain: explain}
	in.layers = append(in.layers, top)
	in.Reader = bufio.NewReaderSize(top, size)
}

// failure returns the error of the layer nearest to the file, because the errors of the layers above
// it are only its consequences.
func (in *input) failure() error {
	for _, l := range in.layers {
		if l.err != nil && l.err != io.EOF { //nolint:errorlint // a wrapped EOF is a failure, not the end
			return l.explain(l.err)
		}
	}
	return nil
}

func unreadable(err error) error {
	return fmt.Errorf("cannot read the input: %w", withoutPath(err))
}

// layer is one stage of decoding. It stops reading when its context ends. It remembers its first
// error, because the stages above may drop that or report it as something else.
type layer struct {
	ctx     context.Context
	r       io.Reader
	err     error
	explain func(error) error
}

func (l *layer) Read(p []byte) (int, error) {
	for l.err == nil {
		l.err = l.ctx.Err()
		if l.err != nil {
			break
		}
		var n int
		n, l.err = l.r.Read(p)
		if n > 0 || len(p) == 0 {
			return n, nil
		}
	}
	return 0, l.err
}
