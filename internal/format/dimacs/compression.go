package dimacs

import (
	"bufio"
	"bytes"
	"compress/bzip2"
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
	"github.com/ulikunitz/xz/lzma"
)

// maxWindow limits the decompression window that an archive may ask for, and with that the memory
// which a damaged one can claim. It is enough for every preset of xz and zstd.
const maxWindow = 128 << 20

// lzmaStep is the number of input bytes between two checks for cancellation. It is small because the
// decoder fills its whole window in one call, and one byte of input can give up to 7,000 bytes of
// output.
const lzmaStep = 256

var (
	errWindow   = errors.New("window too large")
	errTrailing = errors.New("other data follows its end")
)

// opener starts to unpack the member at the front of in. A member is one compressed stream; a file may
// hold several, one after the other.
type opener func(ctx context.Context, in *bufio.Reader) (io.Reader, error)

type compression struct {
	name    string
	matches func(start []byte) bool
	open    opener
}

var compressions = []compression{
	{"gzip", isGzip, openGzip},
	{"bzip2", startsWith("BZh"), openBzip2},
	{"xz", startsWith(xzMagic), openXZ},
	{"zstd", isZstd, openZstd},
	{"lzma", isLZMA, openLZMA},
}

func compressionOf(start []byte) (compression, bool) {
	for _, c := range compressions {
		if c.matches(start) {
			return c, true
		}
	}
	return compression{}, false
}

func (c compression) explain(err error) error {
	switch {
	case errors.Is(err, errWindow), errors.Is(err, zstd.ErrWindowSizeExceeded), errors.Is(err, zstd.ErrDecoderSizeExceeded):
		return fmt.Errorf("the %s archive asks for a window past the limit of %d MiB; unpack it first", c.name, maxWindow>>20)
	case errors.Is(err, errors.ErrUnsupported):
		return fmt.Errorf("the %s archive uses a filter or a checksum that is not supported; unpack it first", c.name)
	case errors.Is(err, io.ErrUnexpectedEOF):
		return fmt.Errorf("the %s archive is damaged: it is cut short; fetch or compress the file again", c.name)
	default:
		return fmt.Errorf("the %s archive is damaged: %w; fetch or compress the file again", c.name, err)
	}
}

// members joins the members of an archive, up to the end of the input.
type members struct {
	ctx     context.Context
	in      *bufio.Reader
	next    opener
	current io.Reader
}

// Read may return no bytes and no error between two members. The layer above then calls it again.
func (m *members) Read(p []byte) (int, error) {
	if m.current == nil {
		if _, err := m.in.Peek(1); err != nil {
			return 0, err
		}
		member, err := m.next(m.ctx, m.in)
		if err != nil {
			return 0, cutShort(err)
		}
		m.current = member
	}
	n, err := m.current.Read(p)
	if errors.Is(err, io.EOF) {
		m.current, err = nil, nil
	}
	return n, err
}

// cutShort turns io.EOF into io.ErrUnexpectedEOF, for places where the input must not end.
func cutShort(err error) error {
	if errors.Is(err, io.EOF) {
		return io.ErrUnexpectedEOF
	}
	return err
}

func startsWith(magic string) func([]byte) bool {
	return func(start []byte) bool { return bytes.HasPrefix(start, []byte(magic)) }
}

var isGzip = startsWith("\x1f\x8b")

func openGzip(_ context.Context, in *bufio.Reader) (io.Reader, error) {
	if start, _ := in.Peek(2); !isGzip(start) {
		return nil, errTrailing
	}
	r, err := gzip.NewReader(in)
	if err != nil {
		return nil, err
	}
	r.Multistream(false)
	return r, nil
}

func openBzip2(_ context.Context, in *bufio.Reader) (io.Reader, error) {
	return bzip2.NewReader(in), nil
}

func isZstd(start []byte) bool {
	skippable := len(start) >= 4 && start[0]&0xf0 == 0x50 && string(start[1:4]) == "\x2a\x4d\x18"
	return skippable || bytes.HasPrefix(start, []byte("\x28\xb5\x2f\xfd"))
}

// openZstd configures the decoder to start no goroutine, so that it needs no closing. It avoids the
// decoder's low-memory mode, which would move the whole window for each megabyte of output.
func openZstd(_ context.Context, in *bufio.Reader) (io.Reader, error) {
	return zstd.NewReader(zstdFields{in},
		zstd.WithDecoderConcurrency(1), zstd.WithDecoderLowmem(false), zstd.WithDecoderMaxWindow(maxWindow))
}

// zstdFields detects a file that ends within the magic number of a frame, which the decoder would take
// for a clean end. The decoder reads one field at a time, and asks for a single byte wherever the
// input may end. An end during any longer read is therefore an error.
type zstdFields struct{ in io.Reader }

func (z zstdFields) Read(p []byte) (int, error) {
	n, err := io.ReadFull(z.in, p)
	if len(p) > 1 && errors.Is(cutShort(err), io.ErrUnexpectedEOF) {
		return n, fmt.Errorf("inside a frame: %w", io.ErrUnexpectedEOF)
	}
	return n, err
}

// isLZMA has to guess, because the format has no magic number. It accepts a plausible header, or the
// settings that nearly every encoder writes.
func isLZMA(start []byte) bool {
	return bytes.HasPrefix(start, []byte("\x5d\x00")) ||
		len(start) >= lzma.HeaderLen && lzma.ValidHeader(start[:lzma.HeaderLen])
}

func openLZMA(ctx context.Context, in *bufio.Reader) (io.Reader, error) {
	if start, _ := in.Peek(lzma.HeaderLen); !isLZMA(start) {
		return nil, errTrailing
	}
	r, err := lzma.ReaderConfig{DictCap: maxWindow}.NewReader(&polledBytes{Reader: in, ctx: ctx})
	if _, tooLarge := errors.AsType[*lzma.ErrDictSize](err); tooLarge {
		return nil, errWindow
	}
	return r, err
}

// polledBytes checks its context for cancellation after every lzmaStep bytes.
type polledBytes struct {
	*bufio.Reader
	ctx  context.Context
	read uint
}

func (b *polledBytes) ReadByte() (byte, error) {
	b.read++
	if b.read%lzmaStep == 0 && b.ctx.Err() != nil {
		return 0, b.ctx.Err()
	}
	return b.Reader.ReadByte()
}
