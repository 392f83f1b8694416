package dimacs

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"
	"testing/iotest"
)

// padding follows a text so that the fast path, which needs some bytes of lookahead, reads all of it.
const padding = "c                    \n"

func TestAccepted(t *testing.T) {
	for _, test := range []struct {
		name, text string
		clauses    [][]int
		warning    string
	}{
		{"plus sign", "p cnf 2 1\n+1 +2 0\n", [][]int{{1, 2}}, ""},
		{"zero padding", "p cnf 02 01\n001 -0000000000002 00\n", [][]int{{1, -2}}, ""},
		{"nine digits", "p cnf 536870911 1\n1 -536870911 123456789 12345678 0\n", [][]int{{1, -536870911, 123456789, 12345678}}, ""},
		{"comment on the header", "p cnf 1 1 c -1 0\n1 0\n", [][]int{{1}}, ""},
		{"comment without a blank", "c---\np cnf 2 1\n1\ncomment 0\n2 0 c3\n", [][]int{{1, 2}}, ""},
		{"comment behind a literal", "p cnf 2 1\n1 c 0\n2 0\n", [][]int{{1, 2}}, ""},
		{"any bytes in a comment", "c \x00\x1a\xff %\np cnf 1 1\n1 0\n", [][]int{{1}}, ""},
		{"mark left by joining", "p cnf 1 1\n\ufeff1 0\n", [][]int{{1}}, ""},
		{"form feed", "p cnf 2 1\n\f1\v2 0\n", [][]int{{1, 2}}, ""},
		{"DOS padding", "p cnf 1 1\n1 0\x1a\x1a\x00\x00", [][]int{{1}}, ""},
		{"Ctrl-Z on the header", "p cnf 0 0\x1a", nil, ""},
		{"clause after percent", "p cnf 1 1\n1 0\n%\n0\n-1 0\n1 0\n", [][]int{{1}}, `line 5: the text from "-1" on is ignored`},
		{"clause after Ctrl-Z", "p cnf 1 1\n1 0\n\x1a-1 0\n", [][]int{{1}}, "Ctrl-Z on line 3"},
		{"no last zero", "p cnf 30 2\n1 0\n2 3\n", [][]int{{1}, {2, 3}}, "line 3: the last clause"},
		{"first excess variable", "p cnf 2 3\n1 0\n3 0\n9 0\n", [][]int{{1}, {3}, {9}}, "line 3: the header declares 2 variables, but the clauses use variables up to 9"},
	} {
		t.Run(test.name, func(t *testing.T) {
			for _, text := range []string{test.text, test.text + "\n" + padding} {
				got := readBytes(t, []byte(text))
				if !got.holds(test.clauses) || len(got.warnings) != min(len(test.warning), 1) ||
					!strings.Contains(strings.Join(got.warnings, ""), test.warning) {
					t.Errorf("%q gave %+v", text, got)
				}
			}
		})
	}
}

func TestRefusedTokens(t *testing.T) {
	for _, token := range []string{
		"1-2", "-0", "+0", "-00", "1.5", "1.0", "--1", "+-1", "-", "+", "1e3", "0x1", "1,2", "c3", "0c", "2%", "1:", "1/",
		"12345678x", "123456789x", "\x00", "1\x002", "\u22121", "1\u00a02", "\x1b[2J",
	} {
		got := readBytes(t, []byte("p cnf 3 1\n1 "+token+" 0\n"+padding))
		if want := fmt.Sprintf("f.cnf: line 2: %+q is not a literal", token); !got.failsWith(want) {
			t.Errorf("got %+v, want %s", got, want)
		}
	}
}

func TestRefused(t *testing.T) {
	for _, test := range []struct{ text, want string }{
		{" \n\n", "is empty"},
		{"c only\n", "is empty"},
		{"\ufeff", "is empty"},
		{"p\n", `line 1: the header has nothing in place of "cnf"`},
		{"p cnf 3\n1 0\n", "nothing in place of the number of clauses"},
		{"p cnf -3 1\n", `"-3" in place of the number of variables`},
		{"p cnf 3 1 10\n10 1 0\n", `"10" in place of the end of the line`},
		{"p cnf 536870912 1\n", "limit of 536870911"},
		{"p cnf 1 200000001\n", "limit of 200000000"},
		{"p cnf 1 1\n2 -536870912 0\n" + padding, `line 2: the literal "-536870912" is past the limit`},
		{"p cnf 1 1\n2 4294967297 0\n" + padding, "past the limit"},
		{"p cnf 1 1\n" + strings.Repeat("0", maxToken) + "1 0\n", `"... is not a literal`},
		{sampleText + sampleText, "line 6: a second header, after the one on line 1"},
		{sampleText + "%\n0\n" + sampleText, "line 8: a second header"},
		{"1 0\np cnf 1 1\n", "line 2: the header comes after numbers on line 1"},
		{"p cnf 1 2\n1 0\n%\n-1 0\n", `line 3: "%" ends the formula, but "-1" follows on line 4`},
		{"% title\n" + sampleText, "comments start with c"},
		{"# title\n" + sampleText, `found "# title" in place of the header`},
		{"p cnf 1 1\n// why\n1 0\n", "comments start with c"},
		{"p cnf 30 3\n1 0\n2", "line 3: the input is cut short: it ends inside clause 2 of 3"},
		{"p cnf 2 1\n1 0\n2", "no header counts"},
		{"1 0\n2", "no header counts"},
		{"p cnf 2 2\n1 0 0\n2 0\n", "line 2: a lone 0"},
		{"1 0\n0\n", "line 2: a lone 0"},
		{"p inccnf\n1 0\na 1 0\n", "iCNF"},
		{"p knf 2 1\nk 1 1 2 0\n", "KNF"},
		{"p edge 2 1\ne 1 2\n", "graph"},
		{"c new style\nh 1 2 0\n3 -1 0\n", "line 2: a line that starts with \"h\" belongs to MaxSAT"},
		{"3 -1 0\nh -1 2 0\n", "MaxSAT"},
		{"p cnf 2 1\nx -1 2 0\n", "XOR"},
		{"1 2 0\nd 1 2 0\n", "DRAT proof"},
		{"a\x02\x04\x00d\x02\x00", "DRAT proof"},
		{"aag 1 1 0 1 0\n", "AIGER"},
		{"version https://git-lfs.github.com/spec/v1\n", "git lfs pull"},
		{sampleText + "\x00\x00\x00\x00", "NUL bytes"},
		{"c\rc\nc\r\np cnf 1 1\r\n1\r\r\n\n\r0\r\n?" + padding, "line 10:"},
	} {
		for _, size := range []int{1, bufferSize} {
			if got := readFrom(t, inPieces([]byte(test.text), size)); !got.failsWith(test.want) || got.warnings != nil {
				t.Errorf("%q gave %+v, want %s", test.text, got, test.want)
			}
		}
	}
}

func TestLineEndAcrossBuffers(t *testing.T) {
	const lines = bufferSize
	for shift := range 5 {
		text := strings.Repeat(" ", shift) + strings.Repeat("1 0\r\n", lines) + "?"
		if got := readBytes(t, []byte(text)); !got.failsWith(fmt.Sprintf("line %d:", lines+1)) {
			t.Errorf("shifted by %d: %v", shift, got.err)
		}
	}
}

func TestLimitsStopAnEndlessInput(t *testing.T) {
	for repeated, want := range map[string]string{
		"1 0\n": "limit of 100 clauses",
		"1 ":    "limit of 1000000 literals",
		"9":     "limit of 536870911 variables",
	} {
		r := endless(nil, bytes.Repeat([]byte(repeated), 1000))
		if _, err := read(t.Context(), r, Options{}, capacity{100, 1_000_000}); !(outcome{err: err}).failsWith(want) {
			t.Errorf("%q: got %v, want %s", repeated, err, want)
		}
	}
}

func TestLimitsAreInclusive(t *testing.T) {
	for limit, fits := range map[capacity]bool{{4, 9}: true, {3, 9}: false, {4, 8}: false} {
		if _, err := read(t.Context(), bytes.NewReader(fixture("warn-no-header.cnf")), Options{}, limit); (err == nil) != fits {
			t.Errorf("%+v: %v", limit, err)
		}
	}
}

func allocatedBy(do func()) uint64 {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	do()
	runtime.ReadMemStats(&after)
	return after.TotalAlloc - before.TotalAlloc
}

func TestMemoryFollowsContent(t *testing.T) {
	var got outcome
	allocated := allocatedBy(func() { got = readBytes(t, []byte("p cnf 500000000 200000000\n-200000000 0\n")) })
	if !got.holds([][]int{{-200_000_000}}) || got.declared != 500_000_000 || allocated > 4<<20 {
		t.Errorf("%+v in %d bytes", got, allocated)
	}
}

func TestNoAllocationPerClause(t *testing.T) {
	text := randomFormula(100_000)
	if n := testing.AllocsPerRun(1, func() { must(Read(t.Context(), bytes.NewReader(text), Options{})) }); n > 100 {
		t.Errorf("%v allocations", n)
	}
}

func TestCancelEndsAnEndlessInput(t *testing.T) {
	header := []byte("p cnf 1 1\n")
	comments := bytes.Repeat([]byte("c again\n"), 1000)
	for name, r := range map[string]io.Reader{
		"clauses":          endless(header, []byte("1 0\n")),
		"one comment":      endless(header, []byte("ccc")),
		"blanks":           endless(header, []byte(" \n")),
		"trailer":          endless(header, []byte("%\n0\n")),
		"UTF-16":           endless(nil, []byte("c\x00")),
		"gzip":             endless(nil, packGzip(comments)),
		"empty gzip":       endless(nil, packGzip(nil)),
		"bzip2":            endless(fixture("formula.cnf.bz2"), []byte("BZh9\x17\x72\x45\x38\x50\x90\x00\x00\x00\x00")),
		"lzma":             endless(nil, packLZMA(comments)),
		"xz":               endless(nil, packXZ(comments)),
		"xz padding":       endless(packXZ(header), []byte(xzPadding)),
		"zstd":             endless(nil, packZstd(comments)),
		"skippable frames": endless(nil, []byte(skippableFrame)),
	} {
		ctx, cancel := context.WithCancel(t.Context())
		const cancelAt = 2000
		reads := 0
		_, err := Read(ctx, readerFunc(func(p []byte) (int, error) {
			reads++
			if reads == cancelAt {
				cancel()
			}
			return r.Read(p)
		}), Options{})
		cancel()
		if !errors.Is(err, context.Canceled) || reads != cancelAt {
			t.Errorf("%s: %v after %d reads", name, err, reads)
		}
	}
}

func TestFailedReadGivesNoFormula(t *testing.T) {
	broken := fmt.Errorf("connection lost: %w", io.EOF)
	long := slices.Concat([]byte(sampleText+"%\n"), bytes.Repeat([]byte(padding), 100))
	for _, data := range [][]byte{nil, []byte(sampleText), long, packGzip(long), bytes.Repeat(packGzip([]byte(padding)), 100)} {
		got := readFrom(t, io.MultiReader(bytes.NewReader(data), iotest.ErrReader(broken)))
		if !errors.Is(got.err, broken) || !got.failsWith("cannot read") {
			t.Errorf("%q gave %+v", data, got)
		}
	}
}

func TestReadFileErrors(t *testing.T) {
	dir := t.TempDir()
	missing := filepath.Join(dir, "missing.cnf")
	if _, err := ReadFile(t.Context(), missing, Options{}); !errors.Is(err, fs.ErrNotExist) || strings.Count(err.Error(), missing) != 1 {
		t.Errorf("missing file: %v", err)
	}
	if _, err := ReadFile(t.Context(), dir, Options{Name: "given"}); !(outcome{err: err}).failsWith("given: this is a directory") {
		t.Errorf("directory: %v", err)
	}
}
