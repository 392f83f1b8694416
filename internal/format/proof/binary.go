package proof

import (
	"encoding/binary"
	"iter"
	"math"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/format/proof/clausehash"
)

// In binary DRAT a step is one of these, then its literals as varints, then a 0.
const (
	addition = 'a'
	deletion = 'd'
)

// number is a literal as binary DRAT has it: twice the variable, from 1, plus the sign.
type number uint32

const firstNumber = 2

// appendStep takes a clause over the variables of f, and writes their names.
func appendStep(b []byte, f *cnf.Formula, kind byte, c cnf.Clause) []byte {
	b = append(b, kind)
	for _, l := range c {
		b = binary.AppendUvarint(b, uint64(f.Name(l))+firstNumber)
	}
	return append(b, 0)
}

// eachStep yields each step of binary DRAT with the hash of its clause. It stops at one that is malformed.
func eachStep(data []byte) iter.Seq2[[]byte, clausehash.Hash] {
	return func(yield func([]byte, clausehash.Hash) bool) {
		for len(data) > 1 && (data[0] == addition || data[0] == deletion) {
			h, end := clausehash.Empty, 1
			for end < len(data) && data[end] != 0 {
				n, size := binary.Uvarint(data[end:])
				if size <= 0 || data[end+size-1] == 0 || n < firstNumber || n > math.MaxUint32 {
					return
				}
				h, end = h.With(cnf.Lit(n-firstNumber)), end+size
			}
			if end == len(data) || !yield(data[:end+1], h) {
				return
			}
			data = data[end+1:]
		}
	}
}

func wellFormed(data []byte) bool {
	length := 0
	for step := range eachStep(data) {
		length += len(step)
	}
	return length == len(data)
}

func isUnit(step []byte) bool {
	_, size := binary.Uvarint(step[1:])
	return len(step) == size+2
}
