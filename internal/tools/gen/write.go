package gen

import (
	"context"
	"errors"
	"io"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/format/dimacs"
)

var errStopped = errors.New("no more clauses are wanted")

// Write streams f to w in DIMACS form. It writes nothing if Check fails.
func Write(ctx context.Context, w io.Writer, f Family) error {
	size, err := measure(f)
	if err != nil {
		return err
	}
	clauses := func(yield func(cnf.Clause) bool) {
		f.emit(&stream{sink: func(c cnf.Clause) error {
			if !yield(c) {
				return errStopped
			}
			return nil
		}})
	}
	return dimacs.Write(ctx, w, dimacs.Header{Comment: f.String(), Vars: int(size.vars), Clauses: int(size.clauses)}, clauses, nil)
}
