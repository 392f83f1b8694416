package drat

import (
	"bytes"
	"context"
	"errors"
	"io"
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
	"github.com/ulikunitz/xz"
	"pgregory.net/rapid"

	"github.com/magpie-sat/magpie/internal/cnf"
)

// readAll returns the steps up to the first error.
func readAll(in io.Reader) (proof script, err error) {
	r := newReader(context.Background(), in)
	for err == nil {
		var s step
		s, err = r.next()
		if err == nil {
			proof = append(proof, line{s.deletes, append(cnf.Clause{}, s.clause...)})
		}
	}
	if errors.Is(err, io.EOF) {
		err = nil
	}
	return proof, err
}

func readsAs(t rapid.TB, data []byte, want script) {
	t.Helper()
	if got, err := readAll(iotest.OneByteReader(bytes.NewReader(data))); err != nil || !reflect.DeepEqual(got, want) {
		t.Fatalf("%.200q: got %.20v, %v", data, got, err)
	}
}

func TestBothFormatsRoundTrip(t *testing.T) {
	property(t, func(r *rapid.T, random *rand.Rand) {
		var proof script
		vars := rapid.SampledFrom([]int{5, 30, 63, 5000, maxVariable}).Draw(r, "vars")
		for range rapid.IntRange(0, 8).Draw(r, "steps") {
			size := rapid.SampledFrom([]int{0, 1, 2, 3, 3 * firstBuffer}).Draw(r, "size")
			proof = append(proof, line{rapid.Bool().Draw(r, "deletes"), randomClause(random, vars, size)})
		}
		readsAs(r, proof.text(), proof)
		readsAs(r, proof.binary(), proof)
	})
}

func TestLayoutsOfText(t *testing.T) {
	want := script{{true, cnf.Clause{0, 3}}, {false, cnf.Clause{}}}
	for _, text := range []string{
		"d 1 -2 0\r\n0\r\n", "c \x01\xff\nd\t1\nc 5 0\n -2 0 0", "\ufeffd 1 -2 0\n0\nc", "\n d 1 -2 0 c note\n0\n",
		"d 1 -2 0\nc " + strings.Repeat("é", firstBuffer) + "\n0\n", "\xff\xfed\x00 \x001\x00 \x00-\x002\x00 \x000\x00 \x000\x00",
	} {
		readsAs(t, []byte(text), want)
	}
	// As text, this binary step would delete the clause "1".
	readsAs(t, []byte("d 1 0\n\x00"), script{{true, cnf.Clause{' ' - 2, '1' - 2, ' ' - 2, '0' - 2, '\n' - 2}}})
}

func TestMalformedSteps(t *testing.T) {
	for proof, want := range map[string]string{
		"1 0\n1 2":                      "step 2 (line 2): the proof ends inside",
		"1 -":                           "cut short",
		"d":                             "cut short",
		"1 2x 0":                        `found "x"`,
		"1 d 2 0":                       `found "d"`,
		"1-2 0":                         `found "-"`,
		"p cnf 1 1":                     "is this a DRAT proof?",
		"-0":                            "no literal",
		"2147483648 0":                  "past the limit",
		"a\x02\x00a\x82":                "step 2 (byte offset 3): the proof ends inside",
		"a\x02\x00x":                    "byte 0x78",
		"a\x01\x00":                     "no literal",
		"a\x80\x80\x80\x80\x10\x00":     "past the limit",
		"a\x80\x80\x80\x80\x80\x80\x00": "past the limit",
	} {
		_, err := readAll(strings.NewReader(proof))
		if r, ok := errors.AsType[*Rejection](err); !ok || r.Fault != Malformed || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", proof, err, want)
		}
	}
}

func TestCompressedProofs(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	var proof script
	for range 2000 {
		proof = append(proof, line{false, randomClause(random, 1000, 5)})
	}
	for name, compress := range map[string]func(io.Writer) (io.WriteCloser, error){
		"gzip": func(w io.Writer) (io.WriteCloser, error) { return gzip.NewWriter(w), nil },
		"xz":   func(w io.Writer) (io.WriteCloser, error) { return xz.NewWriter(w) },
		"zstd": func(w io.Writer) (io.WriteCloser, error) { return zstd.NewWriter(w) },
	} {
		for _, plain := range [][]byte{proof.text(), proof.binary()} {
			var packed bytes.Buffer
			w, err := compress(&packed)
			if err != nil {
				t.Fatal(err)
			}
			if _, err := w.Write(plain); errors.Join(err, w.Close()) != nil {
				t.Fatalf("%s fails", name)
			}
			readsAs(t, packed.Bytes(), proof)
			packed.Truncate(packed.Len() / 2)
			if _, err := readAll(&packed); err == nil || !strings.Contains(err.Error(), name+" archive is damaged") {
				t.Errorf("half of %s: got %v", name, err)
			}
		}
	}
}

func TestAFailedReadIsNoRejection(t *testing.T) {
	broken := errors.New("broken")
	for _, start := range []string{"", "a\x02", strings.Repeat("1 2 0\n", 500), strings.Repeat("1 2 0\n", 500) + "1 0"} {
		_, err := Check(t.Context(), parse(t, square), io.MultiReader(strings.NewReader(start), iotest.ErrReader(broken)), Options{})
		if !errors.Is(err, broken) {
			t.Errorf("%.20q: got %v", start, err)
		}
	}
}

func FuzzReader(f *testing.F) {
	for _, seed := range []string{"1 2 0\nd 1 2 3 0\n1 0\n2 0\n", "c x\r\n4 -1 0\n-4 1 0\n4 2 0\n", "a\x02\x04\x00d\x02\x04\x06\x00a\x02\x00a\x04\x00", "\x1f\x8b"} {
		f.Add([]byte(seed))
	}
	unsat, sat := parse(f, cube), parse(f, strings.TrimPrefix(cube, "1 2 3 0\n"))
	f.Fuzz(func(t *testing.T, data []byte) {
		proof, _ := readAll(bytes.NewReader(data))
		readsAs(t, proof.text(), proof)
		readsAs(t, proof.binary(), proof)
		_, _ = verdict(t, unsat, proof.binary()) // Either is fine, but the LRAT must hold.
		if _, err := Check(t.Context(), sat, bytes.NewReader(data), Options{}); err == nil {
			t.Fatal("a satisfiable formula is refuted")
		}
	})
}

func TestProofsAsOtherSolversAndEditorsSaveThem(t *testing.T) {
	want := script{{true, cnf.Clause{0, 3}}, {false, cnf.Clause{}}}
	for _, text := range []string{
		"o proof DRUP\nd 1 -2 0\n0\n",
		"c This is glucose\r\ns UNSATISFIABLE\r\no proof DRUP\r\nd 1 -2 0\r\n0\r\n",
		"WARNING: for repeatability, setting FPU to use double precision\no  proof\tDRAT\nd 1 -2 0\nc restarts\n0\n\ns UNSATISFIABLE",
		"o proof DRUP\nd\x02\x05\x00a\x00",
		"c old Mac\rd 1 -2 0\r0\r",
		"C joined\n\ufeffd 1 -2 0\n\ufeff0\x1a",
		"d\x00 \x001\x00 \x00-\x002\x00 \x000\x00 \x000\x00",
	} {
		readsAs(t, []byte(text), want)
	}
	readsAs(t, []byte("a\x00a\x00"), script{{false, cnf.Clause{}}, {false, cnf.Clause{}}})
	_, err := readAll(strings.NewReader("o proof DRUP\r\n1 0\r\ro proof TC\n"))
	if err == nil || !strings.Contains(err.Error(), `step 2 (line 4): found "o proof TC"`) {
		t.Errorf("got %v", err)
	}
}

func BenchmarkReadText(b *testing.B) {
	text := bytes.Repeat([]byte("12 -3456 789 -10 11121 0\nd -314 15 9265 0\n"), 100_000)
	b.SetBytes(int64(len(text)))
	for b.Loop() {
		r, err := newReader(b.Context(), bytes.NewReader(text)), error(nil)
		for err == nil {
			_, err = r.next()
		}
	}
}
