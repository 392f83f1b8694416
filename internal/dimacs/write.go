package dimacs

import (
	"context"
	"fmt"
	"io"
	"iter"
	"strconv"

	"github.com/magpie-sat/magpie/internal/cnf"
)

const writeChunk = 1 << 16

// Header is what comes before the clauses.
type Header struct {
	Comment       string // one line, or nothing
	Vars, Clauses int
}

// Write streams DIMACS that the strictest solver reads. Each literal goes through
// name, unless that is nil.
func Write(ctx context.Context, w io.Writer, h Header, clauses iter.Seq[cnf.Clause], name func(cnf.Lit) cnf.Lit) error {
	chunk := make([]byte, 0, 2*writeChunk)
	if h.Comment != "" {
		chunk = fmt.Appendf(chunk, "c %s\n", h.Comment)
	}
	chunk = fmt.Appendf(chunk, "p cnf %d %d\n", h.Vars, h.Clauses)
	flush := func() error {
		if err := ctx.Err(); err != nil {
			return err
		}
		_, err := w.Write(chunk)
		chunk = chunk[:0]
		return err
	}
	for c := range clauses {
		for _, l := range c {
			if name != nil {
				l = name(l)
			}
			chunk = append(strconv.AppendInt(chunk, int64(l.Dimacs()), 10), ' ')
		}
		if chunk = append(chunk, "0\n"...); len(chunk) >= writeChunk {
			if err := flush(); err != nil {
				return err
			}
		}
	}
	return flush()
}
