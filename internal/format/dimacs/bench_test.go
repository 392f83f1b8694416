package dimacs

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"strconv"
	"testing"
)

// randomFormula has clauses of two to four literals, whose signs and lengths
// no branch predictor can guess.
func randomFormula(clauses int) []byte {
	random := rand.New(rand.NewPCG(1, 2))
	vars := clauses / 4
	text := fmt.Appendf(nil, "p cnf %d %d\n", vars, clauses)
	for range clauses {
		for range 2 + random.IntN(3) {
			n := (1 + random.IntN(vars)) * (1 - 2*random.IntN(2))
			text = append(strconv.AppendInt(text, int64(n), 10), ' ')
		}
		text = append(text, "0\n"...)
	}
	return text
}

func benchmarkRead(b *testing.B, data []byte, textSize int) {
	b.SetBytes(int64(textSize))
	b.ReportAllocs()
	for b.Loop() {
		must(Read(b.Context(), bytes.NewReader(data), Options{}))
	}
}

func BenchmarkRead(b *testing.B) {
	for _, clauses := range []int{500_000, 5_000_000} {
		b.Run(strconv.Itoa(clauses), func(b *testing.B) {
			text := randomFormula(clauses)
			benchmarkRead(b, text, len(text))
		})
	}
}

func BenchmarkReadCompressed(b *testing.B) {
	text := randomFormula(200_000)
	for _, name := range []string{"gzip", "zstd", "xz", "lzma"} {
		b.Run(name, func(b *testing.B) { benchmarkRead(b, packers[name](text), len(text)) })
	}
}
