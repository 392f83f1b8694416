package dimacs

import (
	"context"
	"fmt"
	"io"
	"iter"
	"strconv"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/cnf/xors"
)

const writeChunk = 1 << 16

// Header is all that a text has beside its clauses.
type Header struct {
	Comment       string // one line, or nothing
	Vars, Clauses int
	Cubes         []cnf.Cube // If there are any, the text is iCNF, and ends with them.
	XORs          []xors.XOR // These follow the clauses, and are counted beside them.
}

// Write streams DIMACS that the strictest solver reads. Each literal goes through
// name, unless that is nil.
func Write(ctx context.Context, w io.Writer, h Header, clauses iter.Seq[cnf.Clause], name func(cnf.Lit) cnf.Lit) error {
	chunk := make([]byte, 0, 2*writeChunk)
	if h.Comment != "" {
		chunk = fmt.Appendf(chunk, "c %s\n", h.Comment)
	}
	if len(h.Cubes) > 0 {
		chunk = append(chunk, "p inccnf\n"...)
	} else {
		chunk = fmt.Appendf(chunk, "p cnf %d %d\n", h.Vars, h.Clauses+len(h.XORs))
	}
	flush := func() error {
		if err := ctx.Err(); err != nil {
			return err
		}
		_, err := w.Write(chunk)
		chunk = chunk[:0]
		return err
	}
	line := func(literals []cnf.Lit) error {
		for _, l := range literals {
			if name != nil {
				l = name(l)
			}
			chunk = append(strconv.AppendInt(chunk, int64(l.Dimacs()), 10), ' ')
		}
		chunk = append(chunk, "0\n"...)
		if len(chunk) < writeChunk {
			return nil
		}
		return flush()
	}
	for c := range clauses {
		if err := line(c); err != nil {
			return err
		}
	}
	for _, x := range h.XORs {
		chunk = append(chunk, 'x')
		if err := line(x); err != nil {
			return err
		}
	}
	for _, c := range h.Cubes {
		chunk = append(chunk, "a "...)
		if err := line(c); err != nil {
			return err
		}
	}
	return flush()
}
