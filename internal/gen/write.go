package gen

import (
	"context"
	"fmt"
	"io"
	"strconv"

	"github.com/magpie-sat/magpie/internal/cnf"
)

const chunkSize = 1 << 16

// Write streams f to w in DIMACS form. It writes nothing if Check fails.
func Write(ctx context.Context, w io.Writer, f Family) error {
	size, err := measure(f)
	if err != nil {
		return err
	}
	chunk := fmt.Appendf(make([]byte, 0, 2*chunkSize), "c %s\np cnf %.0f %.0f\n", f, size.vars, size.clauses)
	flush := func() error {
		if err := ctx.Err(); err != nil {
			return err
		}
		_, err := w.Write(chunk)
		chunk = chunk[:0]
		return err
	}
	s := stream{sink: func(c cnf.Clause) error {
		for _, l := range c {
			chunk = append(strconv.AppendInt(chunk, int64(l.Dimacs()), 10), ' ')
		}
		chunk = append(chunk, "0\n"...)
		if len(chunk) < chunkSize {
			return nil
		}
		return flush()
	}}
	f.emit(&s)
	if s.err != nil {
		return s.err
	}
	return flush()
}
