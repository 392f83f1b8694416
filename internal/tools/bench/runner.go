package bench

import (
	"context"
	"errors"
	"fmt"
	"os"

	"github.com/magpie-sat/magpie/internal/cnf/xors"
	"github.com/magpie-sat/magpie/internal/format/dimacs"
)

// runner goes through a plan once, and takes what it can from the journal.
type runner struct {
	*Plan
	machine  string
	programs map[string]digest // by path
	asked    map[digest]int    // how often the same run has come up
	warned   map[string]bool   // by the path of the program
}

func newRunner(p *Plan) *runner {
	return &runner{p, thisMachine(), map[string]digest{}, map[digest]int{}, map[string]bool{}}
}

func (r *runner) measure(ctx context.Context, formula Formula) (row Row, err error) {
	var lines []xors.XOR
	clauses, err := dimacs.ReadFile(ctx, formula.Path, dimacs.Options{Name: formula.Path, Warn: r.Warn, XORs: &lines})
	if err != nil {
		return row, err
	}
	dir, err := os.MkdirTemp("", "magpie-bench-")
	if err != nil {
		return row, err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(dir)) }()
	space := workspace(dir)
	if err := space.writeFormula(ctx, clauses, lines); err != nil {
		return row, fmt.Errorf("unpacking %s: %w", formula.Path, err)
	}
	var content digest
	if r.Journal != nil {
		content, err = digestFile(space.formula())
		if err != nil {
			return row, err
		}
	}

	row.Formula = formula
	// Contenders take turns, so that a drift in the machine's speed hits all alike.
	for repeat := range r.repeats() {
		for _, c := range r.Contenders {
			run, err := r.recallOrRun(ctx, space, content, c, r.seed(c, repeat))
			if err != nil {
				return row, fmt.Errorf("running %s on %s: %w", c.Name, formula.Name, err)
			}
			run.Contender = c.Name
			row.Runs = append(row.Runs, run)
		}
	}
	row.judge()
	return row, nil
}

func (r *runner) run(ctx context.Context, space workspace, c Contender, seed uint64) (Run, error) {
	run, err := space.run(ctx, c, seed, r.Limit)
	run.Contender, run.Machine = c.Name, r.machine
	return run, err
}

// recallOrRun takes a run from the journal, or else makes it. The journal gets the run before
// it is judged, because the verdict may change when other contenders are added later.
func (r *runner) recallOrRun(ctx context.Context, space workspace, formula digest, c Contender, seed uint64) (Run, error) {
	if r.Journal == nil {
		return r.run(ctx, space, c, seed)
	}
	path := c.words[0]
	if r.programs[path] == "" {
		r.programs[path], _ = digestFile(path) // A program need not be readable.
	}
	key := r.key(formula, c, seed)
	if old, found := r.Journal.entries[key]; found {
		if (old.Program != r.programs[path] || old.Run.Machine != r.machine) && !r.warned[path] && r.Warn != nil {
			r.warned[path] = true
			r.Warn(fmt.Sprintf("%s holds runs from another machine or another build of %s, and they are used; remove it to measure anew",
				r.Journal.file.Name(), path))
		}
		return old.Run, nil
	}
	run, err := r.run(ctx, space, c, seed)
	if err != nil {
		return run, err
	}
	return run, r.Journal.add(entry{key, r.programs[path], run})
}

// key identifies a run in the journal by what decides its outcome. Labels and the paths of the
// formula and of Magpie are left out, so they may change. Repeats of one run are numbered.
func (r *runner) key(formula digest, c Contender, seed uint64) digest {
	words := c.words
	if c.magpie {
		words = words[1:]
	}
	run := digestText(fmt.Sprintf("%s %t %q %d %d", formula, c.magpie, words, seed, r.Limit))
	r.asked[run]++
	return digestText(fmt.Sprintf("%s %d", run, r.asked[run]))
}
