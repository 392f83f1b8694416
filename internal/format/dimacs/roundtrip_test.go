package dimacs

import (
	"bytes"
	"encoding/binary"
	"flag"
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/magpie-sat/magpie/internal/cnf"
)

func TestRoundTrip(t *testing.T) {
	if seed := flag.Lookup("rapid.seed").Value; seed.String() == "0" {
		if err := seed.Set("1"); err != nil {
			t.Fatal(err)
		}
	}
	rapid.Check(t, func(r *rapid.T) {
		vars := rapid.IntRange(1, cnf.MaxVars).Draw(r, "vars")
		literal := rapid.IntRange(-vars, vars).Filter(func(n int) bool { return n != 0 })
		clauses := rapid.SliceOfN(rapid.SliceOfN(literal, 0, 8), 0, 60).Draw(r, "clauses")
		data := drawPacking(r, drawEncoding(r, drawLayout(r, vars, clauses)))
		got := readFrom(t, inPieces(data, rapid.IntRange(1, bufferSize).Draw(r, "read size")))
		if !got.holds(clauses) || got.declared != vars || got.warnings != nil {
			r.Fatalf("%q gave %+v", data, got)
		}
		if !LooksLikeFormula(bytes.NewReader(data)) {
			r.Fatalf("%q does not look like a formula", data)
		}
	})
}

func drawLayout(r *rapid.T, vars int, clauses [][]int) string {
	pick := func(choices ...string) string { return rapid.SampledFrom(choices).Draw(r, "layout") }
	gap := func() string {
		return pick(" ", "\n", "\r\n", "\r", "\t", "   ", " \n\n ", " c 1 0\n", "\nc größe 😀 %\r", "\r\nCOMMENT\r\n")
	}
	var text strings.Builder
	fmt.Fprint(&text, pick("", "\ufeff"), pick("", gap()), pick("p cnf ", "P\tCNF  "), vars, " ", len(clauses), pick("\n", " \r\n", "\r"))
	for _, c := range clauses {
		for _, n := range c {
			fmt.Fprint(&text, n, gap())
		}
		fmt.Fprint(&text, 0, gap())
	}
	return text.String() + pick("", "%\n0\n", "\x1a", "c end")
}

func drawEncoding(r *rapid.T, text string) []byte {
	return rapid.SampledFrom([][]byte{
		[]byte(text),
		inUTF16(text, binary.LittleEndian), inUTF16(text, binary.BigEndian),
		inUTF32(text, binary.LittleEndian), inUTF32(text, binary.BigEndian),
	}).Draw(r, "encoding")
}

// drawPacking may compress data, in members that end anywhere.
func drawPacking(r *rapid.T, data []byte) (packed []byte) {
	if rapid.Bool().Draw(r, "plain") {
		return data
	}
	pack := packers[rapid.SampledFrom(slices.Sorted(maps.Keys(packers))).Draw(r, "compression")]
	for range rapid.IntRange(0, 2).Draw(r, "further members") {
		size := rapid.IntRange(0, len(data)).Draw(r, "member size")
		packed, data = append(packed, pack(data[:size])...), data[size:]
	}
	return append(packed, pack(data)...)
}
