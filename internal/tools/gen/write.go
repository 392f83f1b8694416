package gen

import (
	"cmp"
	"context"
	"errors"
	"io"
	"os"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/format/dimacs"
	"github.com/magpie-sat/magpie/internal/format/packing"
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

// WriteFile writes the formula to path, compressed as the name says. It leaves no partial file.
func WriteFile(ctx context.Context, path string, family Family) error {
	// The parameters are checked first, so that bad ones do not destroy an existing file.
	if err := Check(family); err != nil {
		return err
	}
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	err = packing.Write(file, path, func(w io.Writer) error { return Write(ctx, w, family) })
	err = cmp.Or(err, file.Close())
	if err != nil {
		// Part of a formula would pass for a whole one, with another answer.
		if info, statErr := os.Lstat(path); statErr == nil && info.Mode().IsRegular() {
			return errors.Join(err, os.Remove(path))
		}
	}
	return err
}
