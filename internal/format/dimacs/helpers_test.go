package dimacs

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
	"github.com/ulikunitz/xz"
	"github.com/ulikunitz/xz/lzma"

	"github.com/magpie-sat/magpie/internal/cnf"
)

const (
	inputs = "../../../testdata/inputs"

	// sampleText is what the formula.cnf.* files hold.
	sampleText = "p cnf 3 4\n1 2 0\n-2 3 0\n-2 -3 0\n-1 2 3 0\n"
)

var sampleClauses = [][]int{{1, 2}, {-2, 3}, {-2, -3}, {-1, 2, 3}}

// outcome is everything that reading a formula returns, in the input's numbering.
type outcome struct {
	declared int
	clauses  [][]int
	warnings []string
	err      error
}

func readFrom(t *testing.T, r io.Reader) (o outcome) {
	f, err := Read(t.Context(), r, Options{Name: "f.cnf", Warn: func(m string) { o.warnings = append(o.warnings, m) }})
	o.err = err
	if err == nil {
		o.declared, o.clauses = f.Declared(), clausesOf(f)
	}
	return o
}

func readBytes(t *testing.T, data []byte) outcome { return readFrom(t, bytes.NewReader(data)) }

func clausesOf(f *cnf.Formula) (clauses [][]int) {
	for c := range f.Clauses() {
		numbers := []int{}
		for _, l := range c {
			numbers = append(numbers, f.Name(l).Dimacs())
		}
		clauses = append(clauses, numbers)
	}
	return clauses
}

func (o outcome) String() string {
	return fmt.Sprintf("%d variables, clauses %v, warnings %q, error %v", o.declared, o.clauses, o.warnings, o.err)
}

func (o outcome) holds(clauses [][]int) bool {
	return o.err == nil && slices.EqualFunc(o.clauses, clauses, slices.Equal)
}

func (o outcome) failsWith(text string) bool {
	return o.err != nil && strings.Contains(o.err.Error(), text)
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func fixture(name string) []byte { return must(os.ReadFile(filepath.Join(inputs, name))) }

// packer compresses data as one member.
type packer func(data []byte) []byte

func packWith[W io.WriteCloser](open func(io.Writer) (W, error)) packer {
	return func(data []byte) []byte {
		var packed bytes.Buffer
		w := must(open(&packed))
		must(w.Write(data))
		if err := w.Close(); err != nil {
			panic(err)
		}
		return packed.Bytes()
	}
}

var (
	packGzip = packWith(func(w io.Writer) (*gzip.Writer, error) {
		z := gzip.NewWriter(w)
		z.Name = "f.cnf"
		return z, nil
	})
	packXZ   = packWith(xz.WriterConfig{DictCap: 1 << 16}.NewWriter)
	packLZMA = packWith(lzma.WriterConfig{DictCap: 1 << 16}.NewWriter)
	packZstd = packWith(func(w io.Writer) (*zstd.Encoder, error) {
		return zstd.NewWriter(w, zstd.WithEncoderConcurrency(1), zstd.WithWindowSize(1<<16), zstd.WithEncoderLevel(zstd.SpeedFastest))
	})
)

// packers lacks bzip2, for which Go has no writer; a fixture stands in.
var packers = map[string]packer{
	"gzip":      packGzip,
	"lzma":      packLZMA,
	"zstd":      packZstd,
	"xz":        packXZ,
	"xz blocks": packWith(xz.WriterConfig{DictCap: 1 << 12, BlockSize: 16, CheckSum: xz.CRC32}.NewWriter),
	"xz sha256": packWith(xz.WriterConfig{DictCap: 1 << 12, CheckSum: xz.SHA256}.NewWriter),
}

func inUTF16(text string, order binary.AppendByteOrder) (data []byte) {
	for _, unit := range utf16.Encode([]rune(text)) {
		data = order.AppendUint16(data, unit)
	}
	return data
}

func inUTF32(text string, order binary.AppendByteOrder) (data []byte) {
	for _, r := range text {
		data = order.AppendUint32(data, uint32(r))
	}
	return data
}

// readerFunc makes a reader of a function.
type readerFunc func(p []byte) (int, error)

func (f readerFunc) Read(p []byte) (int, error) { return f(p) }

// inPieces delivers data as a slow pipe does.
func inPieces(data []byte, size int) io.Reader {
	r := bytes.NewReader(data)
	return readerFunc(func(p []byte) (int, error) { return r.Read(p[:min(size, len(p))]) })
}

// endless delivers start, and then repeated for ever.
func endless(start, repeated []byte) io.Reader {
	rest := start
	return readerFunc(func(p []byte) (int, error) {
		if len(rest) == 0 {
			rest = repeated
		}
		n := copy(p, rest)
		rest = rest[n:]
		return n, nil
	})
}
