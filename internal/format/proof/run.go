package proof

import (
	"context"
	"io"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/format/proof/checker"
)

// Run is the proof of one call. It is not safe for concurrent use.
type Run struct {
	mode Mode
	out  output
	// trusted has what a checkpoint holds, until the second generation has started from it.
	trusted []*checker.Premises
	latest  *Log
	lemmas  int64
}

// NewRun continues a proof from a mark, which is zero for a new one. If the mode writes nothing, out may be nil.
func NewRun(mode Mode, out io.Writer, from Mark) *Run {
	return &Run{mode: mode, out: output{to: out, mark: from}}
}

// Mode returns that of the run.
func (r *Run) Mode() Mode { return r.mode }

// Trust lets the generations after the first start from what a checkpoint holds: a formula, and facts about it.
func (r *Run) Trust(ctx context.Context, f *cnf.Formula, facts []cnf.Clause) error {
	if !r.mode.Has(Checked) {
		return nil
	}
	saved, err := checker.Assume(ctx, f, f.And(facts), f.Len()+len(facts))
	if err == nil {
		r.trusted = append(r.trusted, saved)
	}
	return err
}

// Begin starts a generation, whose workers solve f and know some facts. Those of the first generation are taken on
// trust. A later one must start from what the one before has established, and all workers of that must have ended.
func (r *Run) Begin(ctx context.Context, f *cnf.Formula, facts []cnf.Clause) (*Log, error) {
	g, err := newGeneration(ctx, r.mode, f, facts)
	if err != nil {
		return nil, err
	}
	if last := r.latest; last != nil {
		sources := []checker.Source{last.premises, last.pool}
		for _, k := range last.bequests {
			sources = append(sources, k)
		}
		for _, saved := range r.trusted {
			sources = append(sources, saved)
		}
		if r.mode.Has(Checked) && !last.Refuted() && !g.premises.Within(sources...) {
			return nil, UnsoundError("the simplified formula has a clause that no step has derived")
		}
		r.Close()
	}
	for _, saved := range r.trusted {
		g.premises.Avoid(saved)
	}
	r.latest = &Log{generation: g, pool: &checker.Pool{}, out: &r.out}
	return r.latest, nil
}

// Lemmas returns how many the recorders have taken.
func (r *Run) Lemmas() int64 {
	if r.latest == nil {
		return r.lemmas
	}
	return r.lemmas + r.latest.lemmas.Load()
}

// Refuted reports whether the latest generation has established the empty clause.
func (r *Run) Refuted() bool { return r.latest != nil && r.latest.Refuted() }

// Close frees the latest generation, all of whose workers must have ended.
func (r *Run) Close() {
	if last := r.latest; last != nil {
		r.lemmas, r.latest, r.trusted = r.Lemmas(), nil, nil
		last.close()
	}
}

// ForNode returns the log of a generation on another host than the master's. It is only good for Remote.
func ForNode(ctx context.Context, mode Mode, f *cnf.Formula, facts []cnf.Clause) (*Log, error) {
	g, err := newGeneration(ctx, mode, f, facts)
	if err != nil {
		return nil, err
	}
	g.premises.ForbidDefinitions()
	return &Log{generation: g}, nil
}
