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
	"github.com/magpie-sat/magpie/internal/dimacs"
	"github.com/magpie-sat/magpie/internal/scatter"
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
}

// Earlier returns the files that Write would remove. It refuses a directory in which
// *.cnf would name anything but the new parts.
func (o Options) Earlier() ([]string, error) {
	entries, err := os.ReadDir(o.Dir)
	if err != nil && !errors.Is(err, os.ErrNotExist) {
		return nil, fmt.Errorf("cannot use the directory for the parts: %w", err)
	}
	var paths []string
	for _, entry := range entries {
		switch name := entry.Name(); {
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

// Write scatters f and returns the parts' paths. After an error it leaves none of
// them, since some alone would say nothing about the formula.
func Write(ctx context.Context, f *cnf.Formula, o Options) ([]string, error) {
	earlier, err := o.Earlier()
	if err := cmp.Or(err, os.MkdirAll(o.Dir, 0o777)); err != nil {
		return nil, err
	}
	ranked, err := rank(ctx, f, o)
	if err != nil {
		return nil, err
	}
	conjunctions := scatter.Conjunctions(f, ranked, o.Parts, o.Seed)
	if err := removeAll(earlier); err != nil {
		return nil, err
	}
	var paths []string
	for part := range o.Parts {
		path := filepath.Join(o.Dir, fmt.Sprintf("part-%0*d.cnf", len(strconv.Itoa(o.Parts)), part+1))
		file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
		if err == nil {
			paths = append(paths, path)
			more := scatter.Clauses(conjunctions, part)
			header := dimacs.Header{Comment: fmt.Sprintf("part %d of %d", part+1, o.Parts), Vars: f.Declared(), Clauses: f.Len() + len(more)}
			err = cmp.Or(dimacs.Write(ctx, file, header, f.And(more), f.Name), file.Close())
		}
		if err != nil {
			return nil, cmp.Or(fmt.Errorf("cannot write the parts: %w", err), removeAll(paths))
		}
	}
	return paths, nil
}

func rank(ctx context.Context, f *cnf.Formula, o Options) ([]cnf.Var, error) {
	scout := solver.NewScout(f, solver.Config{Seed: o.Seed})
	defer scout.Close()
	for until := time.Now().Add(o.ScatterTime); ctx.Err() == nil; {
		if scout.Run(solver.Limit{Ticks: sliceTicks}) == solver.Unknown && time.Now().Before(until) {
			continue
		}
		if ranked, ok := scout.Rank(scatter.VarsFor(o.Parts)); ok {
			return ranked, nil
		}
	}
	return nil, fmt.Errorf("stopped by %w before any part was written", context.Cause(ctx))
}

func removeAll(paths []string) (err error) {
	for _, path := range paths {
		err = cmp.Or(err, os.Remove(path))
	}
	return err
}
