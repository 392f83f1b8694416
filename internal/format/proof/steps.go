// Package proof writes one DRAT proof (Wetzler, Heule and Hunt) for many workers. Each worker encodes
// its own Steps, and the master's Writer merges them.
package proof

import (
	"encoding/binary"

	"github.com/magpie-sat/magpie/internal/cnf"
)

// In binary DRAT a step is one of these, then its literals as varints, then a 0.
const (
	addition = 'a'
	deletion = 'd'
)

// Steps is a stretch of binary DRAT, in the numbering of the formula's input.
// Invented variables follow the declared ones.
type Steps struct {
	formula *cnf.Formula
	bytes   []byte
}

// NewSteps returns an empty sequence of steps for a proof about f.
func NewSteps(f *cnf.Formula) *Steps { return &Steps{formula: f} }

// Add logs a clause that follows from those before it.
func (s *Steps) Add(c cnf.Clause) { s.bytes = appendStep(s.bytes, s.formula, addition, c) }

// Delete logs that no later step in this sequence needs c.
func (s *Steps) Delete(c cnf.Clause) { s.bytes = appendStep(s.bytes, s.formula, deletion, c) }

// Bytes returns the steps that have not been dropped. The caller may keep the result, because later
// calls never overwrite it.
func (s *Steps) Bytes() []byte { return s.bytes }

// Drop forgets the first n bytes.
func (s *Steps) Drop(n int) { s.bytes = s.bytes[n:] }

func appendStep(b []byte, f *cnf.Formula, kind byte, c cnf.Clause) []byte {
	// Drop cuts bytes off the front, so the buffer is often short and full. Append would then grow it
	// only a little each time, so we add a whole block.
	const block = 1 << 16
	if need := 2 + binary.MaxVarintLen32*len(c); cap(b)-len(b) < need {
		b = append(make([]byte, 0, 2*len(b)+need+min(block, 64*f.Literals())), b...)
	}
	b = append(b, kind)
	for _, l := range c {
		b = binary.AppendUvarint(b, uint64(numberOf(f, l)))
	}
	return append(b, 0)
}

// number is a literal as binary DRAT has it: twice the variable, from 1, plus the sign.
type number uint32

func numberOf(f *cnf.Formula, l cnf.Lit) number { return number(f.Name(l)) + 2 }
