package magpie

import (
	"context"
	"errors"
	"io"

	"github.com/magpie-sat/magpie/internal/dimacs"
)

// ReadOptions set up a reading. The zero value accepts all that has one meaning, silently.
type ReadOptions struct {
	// Name stands for the input in messages.
	Name string
	// Strict makes errors of the warnings, such as that of a header with wrong counts.
	Strict bool
	// Warn, if set, gets each warning.
	Warn func(message string)
}

// ReadDIMACS reads DIMACS CNF or iCNF to the end of r. It may be packed with gzip, bzip2,
// xz, lzma or zstd. An error names the line and the cause.
func ReadDIMACS(ctx context.Context, r io.Reader, options ReadOptions) (*Formula, error) {
	if ctx == nil || r == nil {
		return nil, errors.New("the context or the reader is nil")
	}
	f := &Formula{}
	var err error
	if f.read, err = dimacs.Read(ctx, r, options.into(f)); err != nil {
		return nil, err
	}
	return f, nil
}

// ReadFile is ReadDIMACS for the file at path, which is also the default Name.
func ReadFile(ctx context.Context, path string, options ReadOptions) (*Formula, error) {
	if ctx == nil {
		return nil, errNoContext
	}
	f := &Formula{}
	var err error
	if f.read, err = dimacs.ReadFile(ctx, path, options.into(f)); err != nil {
		return nil, err
	}
	return f, nil
}

func (o ReadOptions) into(f *Formula) dimacs.Options {
	return dimacs.Options{Name: o.Name, Strict: o.Strict, Warn: o.Warn, Cubes: &f.cubes}
}

// WriteDIMACS writes the formula with an exact header, or as iCNF if it has cubes.
func (f *Formula) WriteDIMACS(w io.Writer) error {
	if f == nil || w == nil {
		return errors.New("the formula or the writer is nil")
	}
	view := f.view()
	header := dimacs.Header{Vars: view.Declared(), Clauses: view.Len(), Cubes: f.cubes}
	return dimacs.Write(context.Background(), w, header, view.NamedClauses(), nil)
}
