package magpie

import (
	"context"
	"errors"
	"io"

	"github.com/magpie-sat/magpie/internal/format/dimacs"
)

// ReadOptions say how to read. The zero value silently accepts any input whose meaning is clear.
type ReadOptions struct {
	// Name stands for the input in messages. An input without a header is refused if
	// its name is that of another format, such as x.wcnf.
	Name string
	// Strict makes errors of the warnings, such as that of a header with wrong counts.
	Strict bool
	// Warn, if set, gets each warning.
	Warn func(message string)
	// XORs allows CryptoMiniSat's lines such as "x1 2 -3 0". A Solver and proofs do not take a formula that has any.
	XORs bool
}

// ReadDIMACS reads DIMACS CNF or iCNF to the end of r. It may be packed with gzip, bzip2,
// xz, lzma or zstd. An error names the line and the cause.
func ReadDIMACS(ctx context.Context, r io.Reader, options ReadOptions) (*Formula, error) {
	if ctx == nil || r == nil {
		return nil, errors.New("the context or the reader is nil")
	}
	f := &Formula{}
	var err error
	f.read, err = dimacs.Read(ctx, r, options.into(f))
	if err != nil {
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
	f.read, err = dimacs.ReadFile(ctx, path, options.into(f))
	if err != nil {
		return nil, err
	}
	return f, nil
}

func (o ReadOptions) into(f *Formula) dimacs.Options {
	options := dimacs.Options{
		Name: o.Name, Strict: o.Strict, Warn: o.Warn,
		Cubes: &f.cubes, Projection: func(p *dimacs.Projection) { f.projection = p },
	}
	if o.XORs {
		options.XORs = &f.xors
	}
	return options
}

// Projection is what the "c ind" and "c p show" lines of an input say together.
type Projection struct {
	// Variables are in rising order. There are none if the lines say only "0".
	Variables []Var
	// Warning, unless it is empty, names a line that was taken although it lacks its 0.
	Warning string
}

// Projection returns the projection of the input that the formula was read from, or nil
// if that has none. A faulty projection line is an error here, and not while reading.
// The projection is no part of the formula's meaning, and [Models] and WriteDIMACS ignore
// it: pass its variables to [ProjectedModels].
func (f *Formula) Projection() (*Projection, error) {
	if f == nil || f.projection == nil {
		return nil, nil
	}
	if f.projection.Err != nil {
		return nil, f.projection.Err
	}
	var projection Projection
	for _, v := range f.projection.Variables {
		projection.Variables = append(projection.Variables, Var(v+1))
	}
	if f.projection.Warning != nil {
		projection.Warning = f.projection.Warning.Error()
	}
	return &projection, nil
}

// WriteDIMACS writes the formula with an exact header, or as iCNF if it has cubes.
func (f *Formula) WriteDIMACS(w io.Writer) error {
	if f == nil || w == nil {
		return errors.New("the formula or the writer is nil")
	}
	view := f.view()
	header := dimacs.Header{Vars: view.Declared(), Clauses: view.Len(), Cubes: f.cubes, XORs: f.xors}
	return dimacs.Write(context.Background(), w, header, view.NamedClauses(), nil)
}
