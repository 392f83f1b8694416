package proof

import (
	"context"
	"iter"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/host/memory"
)

// fork checks a task's steps on the task's own core. It is a small generation of its own, whose premises the parent has.
type fork struct {
	Recorder
	parent *Recorder
}

// Fork implements cnf.Proof.
func (r *Recorder) Fork() cnf.Subproof {
	r.Flush()
	// Its steps wait, so that those of several tasks come in the same order in every run.
	return &fork{Recorder: Recorder{Loans: r.log.NewLoans(), tables: memory.NewAllocator(nil), waits: true}, parent: r}
}

func (k *fork) Begin(f *cnf.Formula, origins []cnf.Var) {
	p := k.parent
	named := f.Renamed(func(v cnf.Var) cnf.Var { return p.formula.Name(origins[v].Pos()).Var() })
	g, _ := newGeneration(context.Background(), p.mode, named, nil) // Only the end of the context could fail it.
	g.premises.ForbidDefinitions()
	k.begin(g)
	k.ended = p.ended
	k.held.Reserve(f.Len())
	if k.checker != nil {
		k.checker.Reserve(f.Len())
	}
	if !k.ended && k.checker != nil && !g.premises.Within(p.checker) {
		k.fail("a part of the formula has a clause that no step has derived")
	}
}

func (k *fork) Flush(last bool) {
	k.Recorder.Flush()
	if last && k.generation != nil {
		k.dropClauses()
		k.index.Close()
	}
}

// Join has nothing to do for steps that are not checked, since the clauses that are left are never deleted.
func (k *fork) Join(left iter.Seq[cnf.Clause]) {
	p := k.parent
	p.drain()
	switch {
	case k.refuted:
		p.ended, p.refuted = true, true
	case k.checker != nil:
		for given := range left {
			if p.ended {
				break
			}
			if c, h, known := p.find(given); known == nil && h != 0 && !p.premises.Has(h) && !p.adopt(c, h, k.checker, false) {
				p.addNow(c, nil)
			}
		}
	}
	k.Close()
	k.close()
}
