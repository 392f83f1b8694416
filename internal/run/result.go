package run

import (
	"time"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/runconfig"
	"github.com/magpie-sat/magpie/messages"
)

// Result is what a call has found. magpie.Result documents the fields.
type Result struct {
	Answer   messages.Answer
	Model    cnf.Cube // the true literals, by ascending variable
	Failed   cnf.Cube
	Minimal  bool
	Elapsed  time.Duration
	Searched time.Duration
	Workers  []messages.Summary // nil if the workers never began
	Resumed  bool
	Unsaved  error

	Lemmas, Verified int64

	TerminationRounds, Reissued, MasterBytes int64
}

// Progress is the state of a call that is under way. magpie.Progress documents the fields.
type Progress struct {
	Elapsed time.Duration
	Workers []messages.Summary
	Search  messages.Region
	Resumed bool
	Saved   time.Time
	Pool    []runconfig.PoolRun
}

// wholeSearch is the tree of cubes before anything was split or refuted.
func wholeSearch() messages.Region { return messages.Region{Share: 1} }

func noProgress() *messages.Progress { return &messages.Progress{Search: wholeSearch()} }

func (r *run) report(p *messages.Progress) {
	if r.Progress != nil {
		r.Progress(Progress{
			Elapsed: r.elapsed(p.Elapsed), Workers: r.provisional.addTo(p.Workers), Search: p.Search,
			Resumed: r.checkpoints.resumed(), Saved: r.checkpoints.savedAt, Pool: r.poolRuns(),
		})
	}
}

func (r *run) poolRuns() []runconfig.PoolRun {
	if r.pool == nil {
		return nil
	}
	return r.pool.Runs()
}

// elapsed returns the wall-clock time of the call. For a simulated run it adds up the simulated
// times of the generations.
func (r *run) elapsed(ofActors time.Duration) time.Duration {
	if r.Simulate {
		return r.provisional.elapsed + ofActors
	}
	return time.Since(r.began)
}

// conclude gives the last progress, and returns the result.
func (r *run) conclude(outcome *messages.Outcome) Result {
	r.report(&messages.Progress{Workers: outcome.Workers, Elapsed: outcome.Elapsed, Search: outcome.Search})
	return r.result(outcome)
}

func (r *run) result(outcome *messages.Outcome) Result {
	result := Result{
		Answer:            outcome.Answer,
		Workers:           append([]messages.Summary{}, r.provisional.addTo(outcome.Workers)...),
		Resumed:           r.checkpoints.resumed(),
		Unsaved:           r.checkpoints.unsaved(),
		TerminationRounds: outcome.Rounds,
		Reissued:          outcome.Reissued,
		MasterBytes:       outcome.MasterBytes,
	}
	if outcome.Answer == messages.Satisfiable {
		result.Model = make(cnf.Cube, r.formula.Vars())
		for v := range cnf.Var(r.formula.Vars()) {
			result.Model[v] = r.formula.Name(v.Lit(outcome.Model[v]))
		}
	}
	result.Elapsed, result.Searched = r.elapsed(outcome.Elapsed), outcome.Elapsed
	return result
}
