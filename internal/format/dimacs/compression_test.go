package dimacs

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/ulikunitz/xz"
)

const skippableFrame = "\x5a\x2a\x4d\x18\x03\x00\x00\x00abc"

// packedSamples holds sampleText in every format.
func packedSamples(trailer string) map[string][]byte {
	samples := map[string][]byte{"bzip2": fixture("formula.cnf.bz2")}
	for name, pack := range packers {
		samples[name] = pack([]byte(sampleText + trailer))
	}
	return samples
}

var trailers = []string{"", "%\n0\n", "\x1a"}

func TestArchiveLayouts(t *testing.T) {
	text := []byte(sampleText)
	front, back := text[:15], text[15:]
	for name, data := range map[string][]byte{
		"xz padding":       slices.Concat(packXZ(front), make([]byte, 8), packXZ(back), make([]byte, 4)),
		"xz unchecked":     packWith(xz.WriterConfig{NoCheckSum: true}.NewWriter)(text),
		"skippable frames": slices.Concat([]byte(skippableFrame), packZstd(front), []byte(skippableFrame), packZstd(back), []byte(skippableFrame)),
		"nested":           packGzip(packXZ(packZstd(text))),
	} {
		if got := readBytes(t, data); !got.holds(sampleClauses) {
			t.Errorf("%s: %+v", name, got)
		}
	}
}

func TestEveryMemberIsRead(t *testing.T) {
	for name, member := range packedSamples("") {
		if got := readBytes(t, slices.Concat(member, member)); !got.failsWith("line 6: a second header") {
			t.Errorf("%s: %+v", name, got)
		}
	}
}

func TestLargeArchives(t *testing.T) {
	text := randomFormula(20_000)
	want := readBytes(t, text).clauses
	for _, name := range []string{"gzip", "lzma", "xz", "zstd"} {
		if got := readBytes(t, packers[name](text)); !got.holds(want) {
			t.Errorf("%s: %v", name, got.err)
		}
	}
}

func TestCutArchiveGivesNoFormula(t *testing.T) {
	for _, trailer := range trailers {
		for name, member := range packedSamples(trailer) {
			twice := slices.Concat(member, member)
			for size := range twice {
				got := readBytes(t, twice[:size])
				const longestMagic = len(xzMagic)
				if size != len(member) && (got.err == nil || size >= longestMagic && !got.failsWith("damaged")) {
					t.Errorf("%s with %q, cut to %d of %d bytes: %+v", name, trailer, size, len(member), got)
				}
			}
		}
	}
}

func TestTrailingGarbageGivesNoFormula(t *testing.T) {
	for _, trailer := range trailers {
		for name, member := range packedSamples(trailer) {
			for _, garbage := range []string{"\n", "\x00", "ab", "abc", "-1 0\n", strings.Repeat("garbage", 10)} {
				if got := readBytes(t, slices.Concat(member, []byte(garbage))); !got.failsWith("damaged") {
					t.Errorf("%s with %q, then %q: %+v", name, trailer, garbage, got)
				}
			}
		}
	}
}

func TestFlippedBitNeverChangesTheFormula(t *testing.T) {
	samples := packedSamples("%\n0\n")
	delete(samples, "lzma") // it has no checksum
	for name, member := range samples {
		for i := range member {
			damaged := slices.Clone(member)
			damaged[i] ^= 1 << (i % 8)
			got := readBytes(t, damaged)
			allChecked := strings.HasPrefix(name, "xz") && i >= len(member)-2*xzHeaderSize
			if got.err == nil && (allChecked || !got.holds(sampleClauses)) {
				t.Errorf("%s, byte %d: %+v", name, i, got)
			}
		}
	}
}

func TestChecksumFarBehindTheTrailer(t *testing.T) {
	data := packGzip([]byte(sampleText + "%\n" + strings.Repeat("\n", 2*damageLookahead)))
	data[len(data)-8] ^= 1
	if got := readBytes(t, data); !got.failsWith("checksum") {
		t.Errorf("%+v", got)
	}
}

// withXZFilter rewrites the filter of the first block.
func withXZFilter(data []byte, filter string) []byte {
	header := data[xzHeaderSize : xzHeaderSize+(int(data[xzHeaderSize])+1)*xzAlignment]
	copy(header[2:], filter)
	fields, _ := verified(header)
	copy(header[len(fields):], crcOf(fields))
	return data
}

func TestClaimedWindows(t *testing.T) {
	const largestXZWindow = xzFilterLZMA2 + "\x28"
	text := []byte(sampleText)
	hugeLZMA := packLZMA(text)
	binary.LittleEndian.PutUint32(hugeLZMA[1:], 1<<30)
	hugeZstd := []byte("\x28\xb5\x2f\xfd\x00\xa8\x09\x00\x00c") // one raw byte in a window of 2 GiB
	for name, test := range map[string]struct {
		data    []byte
		refused bool
	}{
		"small xz": {withXZFilter(packXZ(text), largestXZWindow), false},
		"large xz": {withXZFilter(packXZ(randomFormula(20_000)), largestXZWindow), true},
		"lzma":     {hugeLZMA, true},
		"zstd":     {hugeZstd, true},
	} {
		var got outcome
		allocated := allocatedBy(func() { got = readBytes(t, test.data) })
		if got.failsWith("limit of 128 MiB") != test.refused || got.holds(sampleClauses) == test.refused || allocated > 4<<20 {
			t.Errorf("%s: %v in %d bytes", name, got.err, allocated)
		}
	}
}

func TestCancelInsideOneLZMAWindow(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	in := new(input)
	in.push(t.Context(), bytes.NewReader(packLZMA(randomFormula(1000))), unreadable)
	r := must(openLZMA(ctx, in.Reader))
	cancel()
	if _, err := r.Read(make([]byte, 1)); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func inTar(text string) []byte {
	var data bytes.Buffer
	w := tar.NewWriter(&data)
	err := w.WriteHeader(&tar.Header{Name: "chain.cnf", Size: int64(len(text))})
	must(io.WriteString(w, text))
	return must(data.Bytes(), errors.Join(err, w.Flush()))
}

func inZip(text string) []byte {
	var data bytes.Buffer
	w := zip.NewWriter(&data)
	must(io.WriteString(must(w.Create("f.cnf")), text))
	err := w.Close()
	return must(data.Bytes(), err)
}

func TestOtherArchivesAreNamed(t *testing.T) {
	text := []byte(sampleText)
	for want, data := range map[string][]byte{
		"a zip archive":     inZip(sampleText),
		"a tar archive":     packGzip(inTar(sampleText)),
		"a 7z archive":      []byte("7z\xbc\xaf\x27\x1c\x00\x04"),
		"more than 3 times": packGzip(packGzip(packGzip(packGzip(text)))),
		"not supported":     withXZFilter(packXZ(text), "\x03\x01"),
	} {
		if got := readBytes(t, data); !got.failsWith(want) {
			t.Errorf("got %+v, want %s", got, want)
		}
	}
}
