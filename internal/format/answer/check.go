package answer

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"io"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/cnf/xors"
	"github.com/magpie-sat/magpie/internal/format/dimacs"
)

// Check checks every model in a solver's output, which may be compressed, and
// returns how many there are. With none, or a wrong one, the error is a BadModel.
//
// If the output has "v" lines, then these hold the models and other text is ignored.
// If not, then all but comments and the answer must be numbers, as in MiniSat's file.
func Check(ctx context.Context, f *cnf.Formula, lines []xors.XOR, r io.Reader) (models int, err error) {
	r, err = dimacs.Unpack(ctx, r)
	if err != nil {
		return 0, err
	}
	o := output{formula: f, xors: lines, bare: NewModels(f, lines)}
	err = EachLine(r, AnyLength, func(line []byte) error {
		o.line++
		return cmp.Or(ctx.Err(), o.take(line))
	})
	if err != nil {
		return 0, err
	}
	return o.finish()
}

// output reads a solver's output both as "v" lines and as bare numbers, because only the end of the
// text shows which of the two forms it has.
type output struct {
	formula *cnf.Formula
	xors    []xors.XOR
	line    int
	tagged  *Models // nil before the first "v" line
	bare    *Models
	bareErr error
}

func (o *output) take(line []byte) error {
	tag, rest := Cut(line)
	switch {
	case tag == Values:
		if o.tagged == nil {
			o.tagged = NewModels(o.formula, o.xors)
		}
		return o.locate(o.tagged.Take(rest))
	case isAmong(rest, "UNSAT", "UNSATISFIABLE", "UNKNOWN", "INDET", "INDETERMINATE"):
		return o.locate(BadModel(fmt.Sprintf("is missing: the answer is %s", rest)))
	case tag == Status, isAmong(rest, "SAT", "SATISFIABLE", "v"), bytes.HasPrefix(line, []byte("c")):
	case o.tagged == nil && o.bareErr == nil:
		o.bareErr = o.locate(o.bare.Take(line))
	}
	return nil
}

func (o *output) finish() (int, error) {
	if o.tagged == nil && o.bareErr != nil {
		return 0, o.bareErr
	}
	count, err := cmp.Or(o.tagged, o.bare).Finish()
	if err == nil && count == 0 {
		err = BadModel(`is missing: there are no "v" lines and no numbers`)
	}
	return count, err
}

func (o *output) locate(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("line %d: %w", o.line, err)
}

func isAmong(text []byte, words ...string) bool {
	for _, word := range words {
		if bytes.EqualFold(text, []byte(word)) {
			return true
		}
	}
	return false
}
