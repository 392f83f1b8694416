package lzma2

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"os/exec"
	"testing"
	"testing/iotest"

	"github.com/ulikunitz/xz/lzma"
)

const smallWindow = 4096

// sample mixes noise, which is stored, with digits, runs, and repeats from near and far.
func sample(random *rand.Rand, size int) []byte {
	data := []byte{byte(random.Uint32())}
	for len(data) < size {
		length := 1 + random.IntN(1<<random.IntN(10))
		switch random.IntN(400) {
		case 0:
			for range 200 * length {
				data = append(data, byte(random.Uint32()))
			}
		case 1, 2, 3, 4, 5:
			data = append(data, bytes.Repeat(data[len(data)-1:], length)...)
		default:
			from := len(data) - 1 - random.IntN(min(len(data), 1<<random.IntN(20)))
			data = append(data, data[from:min(from+length/8, len(data))]...)
			data = fmt.Appendf(data, "%d ", random.IntN(length))
		}
	}
	return data[:size]
}

func randomLayout(random *rand.Rand) lzma.Properties {
	previous := random.IntN(literalContextBits + 1)
	return lzma.Properties{LC: previous, LP: random.IntN(literalContextBits + 1 - previous), PB: random.IntN(5)}
}

func packByLibrary(tb testing.TB, data []byte, layout lzma.Properties, window int) []byte {
	tb.Helper()
	var out bytes.Buffer
	w, err := lzma.Writer2Config{Properties: &layout, DictCap: window}.NewWriter2(&out)
	if err != nil {
		tb.Fatal(err)
	}
	_, err = w.Write(data)
	if err := errors.Join(err, w.Close()); err != nil {
		tb.Fatal(err)
	}
	return out.Bytes()
}

// requireUnpacks reads in pieces of any size, and checks that what follows the end mark is left alone.
func requireUnpacks(t *testing.T, random *rand.Rand, packed, want []byte, window int) {
	t.Helper()
	in := bytes.NewReader(append(packed, "rest"...))
	r := NewReader(iotest.HalfReader(in), window)
	var got []byte
	var err error
	for piece := make([]byte, 1<<17); err == nil; {
		var n int
		n, err = r.Read(piece[:random.IntN(1<<random.IntN(18))])
		got = append(got, piece[:n]...)
	}
	if !errors.Is(err, io.EOF) || !bytes.Equal(got, want) || in.Len() != len("rest") {
		t.Fatalf("got %d bytes of %d, left %d, and ended with %v", len(got), len(want), in.Len(), err)
	}
}

func TestWhatTheLibraryPacks(t *testing.T) {
	for seed := range uint64(60) {
		random := rand.New(rand.NewPCG(seed, 0))
		data, window := sample(random, random.IntN(1<<(4+random.IntN(15)))), 1<<17+random.IntN(1<<16)
		requireUnpacks(t, random, packByLibrary(t, data, randomLayout(random), window), data, window)
	}
}

func TestWhatXZPacks(t *testing.T) {
	if _, err := exec.LookPath("xz"); err != nil {
		t.Skip("xz is not installed")
	}
	for seed := range uint64(30) {
		random := rand.New(rand.NewPCG(seed, 1))
		data, window, layout := sample(random, 400_000), smallWindow<<random.IntN(8)+random.IntN(100), randomLayout(random)
		if seed == 0 {
			data = bytes.Repeat(data[:1000], 5000) // Its chunks have the largest size.
		}
		xz := exec.CommandContext(t.Context(), "xz", "--format=raw", "--stdout",
			fmt.Sprintf("--lzma2=dict=%d,lc=%d,lp=%d,pb=%d", window, layout.LC, layout.LP, layout.PB))
		xz.Stdin = bytes.NewReader(data)
		packed, err := xz.Output()
		if err != nil {
			t.Fatal(err)
		}
		requireUnpacks(t, random, packed, data, window)
	}
}

func smallStream(tb testing.TB) []byte {
	tb.Helper()
	return packByLibrary(tb, sample(rand.New(rand.NewPCG(1, 2)), 1500), lzma.Properties{LC: 3, PB: 2}, smallWindow)
}

func TestACutStreamIsAnError(t *testing.T) {
	packed := smallStream(t)
	for size := range packed {
		if _, err := io.ReadAll(NewReader(bytes.NewReader(packed[:size]), smallWindow)); !errors.Is(err, io.ErrUnexpectedEOF) {
			t.Fatalf("cut to %d bytes: %v", size, err)
		}
	}
}

func TestBrokenRules(t *testing.T) {
	for name, stream := range map[string]string{
		"no window yet":          "\x02\x00\x00a\x00",
		"an unknown kind":        "\x01\x00\x00a\x03\x00\x00a\x00",
		"no layout yet":          "\x01\x00\x00a\xa0\x00\x00\x00\x04\x00\x00\x00\x00\x00\x00",
		"too many literal bits":  "\xe0\x00\x00\x00\x04\x05\x00\x00\x00\x00\x00\x00",
		"too many position bits": "\xe0\x00\x00\x00\x04\xe1\x00\x00\x00\x00\x00\x00",
		"too short a chunk":      "\xe0\x00\x00\x00\x00\x5d\x00\x00",
		"a match before a byte":  "\xe0\x00\x01\x00\x05\x5d\x00\x80\x00\x00\x00\x00\x00",
	} {
		if _, err := io.ReadAll(NewReader(bytes.NewReader([]byte(stream)), smallWindow)); !errors.Is(err, errDamaged) {
			t.Errorf("%s: %v", name, err)
		}
	}
}

// requireNoLaxer fails if a stream is accepted that the library refuses or unpacks differently.
func requireNoLaxer(t *testing.T, packed []byte) {
	t.Helper()
	got, err := io.ReadAll(NewReader(bytes.NewReader(packed), smallWindow))
	if err != nil {
		return
	}
	var want []byte
	library, err := lzma.Reader2Config{DictCap: smallWindow}.NewReader2(bytes.NewReader(packed))
	if err == nil {
		want, err = io.ReadAll(library)
	}
	if err != nil || !bytes.Equal(got, want) {
		t.Fatalf("unpacked %d bytes, and the library %d with error %v", len(got), len(want), err)
	}
}

func TestFlippedBits(t *testing.T) {
	packed := smallStream(t)
	for bit := range 8 * len(packed) {
		packed[bit/8] ^= 1 << (bit % 8)
		requireNoLaxer(t, packed)
		packed[bit/8] ^= 1 << (bit % 8)
	}
}

func FuzzReader(f *testing.F) {
	f.Add(smallStream(f))
	f.Fuzz(requireNoLaxer)
}
