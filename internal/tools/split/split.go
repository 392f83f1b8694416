// Package split writes the parts of a scattered formula as DIMACS files.
package split

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/cnf/scatter"
	"github.com/magpie-sat/magpie/internal/engine"
	"github.com/magpie-sat/magpie/internal/format/dimacs"
	"github.com/magpie-sat/magpie/internal/format/files"
	"github.com/magpie-sat/magpie/internal/host/process"
	"github.com/magpie-sat/magpie/solver"
)

const sliceTicks = 200_000

var partName = regexp.MustCompile(`^part-\d+\.cnf$`)

// Options describe a split.
type Options struct {
	Parts       int
	Dir         string
	Seed        uint64
	ScatterTime time.Duration
	// Replace removes the parts of an earlier split from Dir.
	Replace bool
	// Strict treats warnings about the input as errors. Otherwise they go to Warn.
	Strict bool
	Warn   func(message string)
}

// File splits the formula at path, which may be "-", and returns the paths of the parts.
func File(ctx context.Context, path string, o Options) ([]string, error) {
	if err := o.check(path); err != nil {
		return nil, err
	}
	f, err := process.UnlessStuck(ctx, func() (*cnf.Formula, error) {
		return files.ReadFormula(ctx, path, dimacs.Options{Strict: o.Strict, Warn: o.Warn})
	})
	if err != nil {
		return nil, err
	}
	return write(ctx, f, o)
}

func (o Options) check(input string) error {
	switch {
	case o.Parts < 1 || o.Parts > scatter.MaxParts:
		return fmt.Errorf("give --parts with a number from 1 to %d", scatter.MaxParts)
	case o.Dir == "":
		return errors.New("give --out with a directory for the parts")
	}
	earlier, err := o.earlierParts()
	info := files.StatInput(input)
	for _, path := range earlier {
		if part, err := os.Stat(path); err == nil && os.SameFile(info, part) {
			return fmt.Errorf("%s: the new parts would replace the input; name another directory", path)
		}
	}
	return err
}

// earlierParts returns the files that write would remove. It refuses a directory in which
// *.cnf would name anything but the new parts.
func (o Options) earlierParts() ([]string, error) {
	entries, err := os.ReadDir(o.Dir)
	if err != nil && !errors.Is(err, os.ErrNotExist) {
		return nil, fmt.Errorf("cannot use the directory for the parts: %w", err)
	}
	var paths []string
	for _, entry := range entries {
		name := entry.Name()
		switch {
		case !strings.HasSuffix(name, ".cnf"):
		case !partName.MatchString(name):
			return nil, fmt.Errorf("%s holds %s, which would pass for a part; name a directory without formulas", o.Dir, name)
		case !o.Replace:
			return nil, fmt.Errorf("%s holds the parts of an earlier split; name another directory, or give --force", o.Dir)
		default:
			paths = append(paths, filepath.Join(o.Dir, name))
		}
	}
	return paths, nil
}

// write scatters f and returns the parts' paths. Some parts alone would say nothing
// about the formula, so they get their names only when all are written.
func write(ctx context.Context, f *cnf.Formula, o Options) ([]string, error) {
	earlier, err := o.earlierParts()
	err = cmp.Or(err, os.MkdirAll(o.Dir, 0o777))
	if err != nil {
		return nil, err
	}
	staging, err := os.MkdirTemp(o.Dir, ".unfinished-")
	if err != nil {
		return nil, fmt.Errorf("cannot write the parts: %w", err)
	}
	defer os.RemoveAll(staging)
	names, err := stage(ctx, f, o, staging)
	if ctx.Err() != nil {
		return nil, fmt.Errorf("stopped by %w; no part was written", context.Cause(ctx))
	}
	if err == nil {
		err = removeAll(earlier)
	}
	var paths []string
	for i := 0; err == nil && i < len(names); i++ {
		paths = append(paths, filepath.Join(o.Dir, names[i]))
		err = os.Rename(filepath.Join(staging, names[i]), paths[i])
	}
	if err != nil {
		_ = removeAll(paths) // The first error tells more.
		return nil, fmt.Errorf("cannot write the parts: %w", err)
	}
	return paths, nil
}

func stage(ctx context.Context, f *cnf.Formula, o Options, dir string) (names []string, err error) {
	var conjunctions []cnf.Cube
	for c := range scatter.Conjunctions(f, rank(ctx, f, o), o.Parts, o.Seed) {
		conjunctions = append(conjunctions, c)
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
	}
	for part := range o.Parts {
		names = append(names, fmt.Sprintf("part-%0*d.cnf", len(strconv.Itoa(o.Parts)), part+1))
		file, err := os.Create(filepath.Join(dir, names[part]))
		if err != nil {
			return nil, err
		}
		more := scatter.Clauses(conjunctions, part)
		header := dimacs.Header{Comment: fmt.Sprintf("part %d of %d", part+1, o.Parts), Vars: f.Declared(), Clauses: f.Len() + len(more)}
		if err := cmp.Or(dimacs.Write(ctx, file, header, f.And(more), f.Name), file.Close()); err != nil {
			return nil, err
		}
	}
	return names, nil
}

// rank searches for a while, and returns the variables that are best to split on. It returns
// nothing if ctx ends first.
func rank(ctx context.Context, f *cnf.Formula, o Options) []cnf.Var {
	scout := solver.Builtin().Scout(f, engine.Config{Seed: o.Seed})
	defer scout.Close()
	for until := time.Now().Add(o.ScatterTime); ctx.Err() == nil; {
		status := scout.Run(engine.Limit{Ticks: sliceTicks})
		if status == engine.Unknown && time.Now().Before(until) {
			continue
		}
		ranked, ok := scout.Rank(scatter.VarsFor(o.Parts))
		if ok {
			return ranked
		}
	}
	return nil
}

func removeAll(paths []string) (err error) {
	for _, path := range paths {
		err = cmp.Or(err, os.Remove(path))
	}
	return err
}
