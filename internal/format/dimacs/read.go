// Package dimacs reads formulas in DIMACS CNF as people have them: compressed,
// in Windows encodings, with wrong counts. Where an input can mean two things
// it is refused. docs/input.md has the rules.
package dimacs

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/cnf/xors"
)

// Options are the settings of one reading.
type Options struct {
	Name   string               // for messages and as evidence of the format: a path, or "standard input"
	Strict bool                 // warnings become errors
	Warn   func(message string) // may be nil
	// Cubes, if set, allows iCNF too, and gets its cubes as the input numbers them.
	Cubes *[]cnf.Cube
	// XORs, if set, allows XOR lines too, and gets them as the input numbers them.
	XORs *[]xors.XOR
	// Listener, if set, gets the clauses and the cubes in place of the result, which is then empty.
	Listener Listener
	// Projection, if set, is called if the input has projection lines.
	Projection func(*Projection)

	path string // where it is known, it tells the format better than Name does
}

// Read reads a formula from r, to its end. After a cancel it returns ctx.Err()
// promptly, unless it is blocked in r.Read.
func Read(ctx context.Context, r io.Reader, o Options) (*cnf.Formula, error) {
	return read(ctx, r, o, capacity{clauses: cnf.MaxClauses, literals: cnf.MaxLiterals})
}

// ReadFile is Read for the file at path, which is also the default name.
func ReadFile(ctx context.Context, path string, o Options) (*cnf.Formula, error) {
	o.Name, o.path = cmp.Or(o.Name, path), path
	file, err := os.Open(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("%s: %w; check the path", o.Name, withoutPath(err))
	}
	if err != nil {
		return nil, fmt.Errorf("%s: cannot open the file: %w", o.Name, withoutPath(err))
	}
	defer file.Close()
	if info, err := file.Stat(); err == nil && info.IsDir() {
		return nil, fmt.Errorf("%s: this is a directory; name a formula inside it", o.Name)
	}
	return Read(ctx, file, o)
}

func read(ctx context.Context, r io.Reader, o Options, limit capacity) (*cnf.Formula, error) {
	name := cmp.Or(o.Name, "input")
	p, err := parse(ctx, r, limit, o)
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	if p != nil && p.refusal != nil {
		return nil, p.refusal
	}
	if err != nil {
		return nil, locate(name, err)
	}
	for _, warning := range p.warnings {
		if o.Strict {
			return nil, fmt.Errorf("%w (an error under --strict)", locate(name, warning))
		}
		if o.Warn != nil {
			o.Warn(locate(name, warning).Error())
		}
	}
	if o.Cubes != nil {
		*o.Cubes = p.cubes
	}
	if o.XORs != nil {
		*o.XORs = p.xors
	}
	vars := max(p.header.vars, p.largest)
	projection := p.projection.result(name, vars)
	if o.Projection != nil && projection != nil {
		o.Projection(projection)
	}
	return p.builder.BuildContext(ctx, vars)
}

func parse(ctx context.Context, r io.Reader, limit capacity, o Options) (*parser, error) {
	opener := open
	if o.Listener != nil {
		opener = openAtOnce
	}
	in, err := opener(ctx, r)
	if err != nil {
		return nil, err
	}
	in.unpackAhead()
	p := &parser{scanner: scanner{in: in.Reader, line: 1}, limit: limit, cubeList: cubeList{wanted: o.Cubes != nil || o.Listener != nil}}
	p.listener, p.takesXORs = o.Listener, o.XORs != nil
	p.extension = extensionOf(cmp.Or(o.path, o.Name))
	err = p.parse()
	// The parser takes a failed read for the end of the text, so a read error explains any error of
	// the parser's, and comes first.
	return p, cmp.Or(in.finish(err == nil), err)
}
