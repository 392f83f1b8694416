package main

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"github.com/magpie-sat/magpie/internal/tools/bench"
	"github.com/magpie-sat/magpie/internal/tools/gen"
)

func paperFormulas(dir string, names []string) ([]bench.Formula, error) {
	const advice = "PAPER must name a folder with the 14 SATLIB formulas that docs/benchmarking.md lists"
	if info, err := os.Stat(dir); err != nil || !info.IsDir() {
		return nil, fmt.Errorf("there is no folder %q: %s", dir, advice)
	}
	found, err := bench.Find([]string{dir})
	if err != nil {
		return nil, fmt.Errorf("%w; %s", err, advice)
	}
	var formulas []bench.Formula
	for _, name := range names {
		i := slices.IndexFunc(found, func(f bench.Formula) bool { return f.Name == name+".cnf" })
		if i < 0 {
			return nil, fmt.Errorf("%s lacks %s.cnf, or has it twice: %s", dir, name, advice)
		}
		formulas = append(formulas, bench.Formula{Name: name, Path: found[i].Path})
	}
	return formulas, nil
}

func generate(ctx context.Context, dir string, families []gen.Family) ([]bench.Formula, error) {
	var formulas []bench.Formula
	for _, family := range families {
		name := shortName(family)
		file, err := os.Create(filepath.Join(dir, name+".cnf"))
		if err != nil {
			return nil, err
		}
		if err := cmp.Or(gen.Write(ctx, file, family), file.Close()); err != nil {
			return nil, err
		}
		formulas = append(formulas, bench.Formula{Name: name, Path: file.Name()})
	}
	return formulas, nil
}

// shortName returns a name with all the parameters that magpie gen needs to make the formula again.
func shortName(family gen.Family) string {
	switch f := family.(type) {
	case gen.Random:
		return fmt.Sprintf("random-%d-%d-%d", f.Vars, f.Clauses, f.Seed)
	case gen.Miter:
		return fmt.Sprintf("miter-%d", f.Bits)
	}
	return family.String()
}
