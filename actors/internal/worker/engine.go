package worker

import (
	"time"

	"github.com/magpie-sat/magpie/actors/internal/auto"
	"github.com/magpie-sat/magpie/internal/engine"
	"github.com/magpie-sat/magpie/internal/format/proof"
	"github.com/magpie-sat/magpie/internal/host/memory"
	"github.com/magpie-sat/magpie/internal/runconfig"
	"github.com/magpie-sat/magpie/messages"
	"github.com/magpie-sat/magpie/solver"
)

// seedStride separates the seeds of a worker's incarnations. With the same seed, a restarted
// engine would run into the same fault.
const seedStride = 0x9e3779b97f4a7c15

// engineRunner makes, runs and closes the engines of one incarnation, one at a time.
type engineRunner struct {
	config *runconfig.Config
	budget *memory.Budget
	origin messages.Origin
	steps  *proof.Recorder // nil without a proof

	current engine.Engine // nil until there is work
	mixer   *auto.Mixer   // the current engine, if that is a mixer
	scout   *scout        // holds the current engine, if that is a scout
	// simplifier is the current engine, if this is the worker that simplifies.
	simplifier engine.Simplifier
	closed     engine.Stats // the counters of all earlier engines and incarnations
}

// start makes the engine, unless there is one.
func (r *engineRunner) start() {
	switch {
	case r.current != nil:
	case r.config.Provisional && r.origin.Worker == runconfig.Simplifier:
		config := r.engineConfig()
		config.Index, config.Peers, config.Provisional = 0, 1, false
		r.simplifier = r.config.Simplification.Attempt(int(r.origin.Incarnation), config)
		r.current = r.simplifier
	case r.config.Strategy.Mixes:
		r.mixer = auto.NewMixer(r.config.Formula, r.engineConfig(), r.config.NewEngine)
		r.current = r.mixer
	default:
		r.current = r.config.NewEngine(r.config.Formula, r.engineConfig())
	}
}

// startScout makes a scout the engine. There must be none.
func (r *engineRunner) startScout(parts int, now time.Duration) {
	e := solver.Builtin().Scout(r.config.Formula, r.engineConfig())
	r.current = e
	r.scout = &scout{
		engine: e, formula: r.config.Formula, parts: parts, until: now + r.config.ScatterTime,
		seed: r.config.Seed*uint64(r.config.Workers) + uint64(r.origin.Worker),
	}
}

func (r *engineRunner) engineConfig() engine.Config {
	config := engine.Config{
		Seed:        r.config.Seed + seedStride*uint64(r.origin.Incarnation),
		Index:       int(r.origin.Worker),
		Peers:       r.config.Workers,
		Divided:     !r.config.SharesOneSearch(),
		Share:       r.config.Share,
		Simplified:  r.config.Simplified,
		Provisional: r.config.Provisional,
		Polarity:    r.config.Polarity,
		Memory:      r.budget,
		Eager:       r.config.Eager,
	}
	if r.config.Provisional {
		// The simplifier is no peer in the search.
		config.Index, config.Peers = max(config.Index-1, 0), config.Peers-1
	}
	if r.config.Host.ID != 0 {
		config.Elsewhere = config.Index - r.config.WorkersBefore - int(r.origin.Worker-r.config.Host.First)
	}
	if r.config.Network != nil {
		config.Peers = max(config.Peers, 2)
	}
	if saved := r.config.Resume; saved != nil {
		config.Resume = &engine.Snapshot{Clauses: saved.Clauses, Conflicts: saved.Conflicts}
		// A checkpoint has the phases of only a few workers. The others reuse those only if they
		// search other cubes, because on the same cube they would repeat the same search.
		if config.Index < len(saved.Phases) || len(saved.Phases) > 0 && config.Divided {
			own := saved.Phases[config.Index%len(saved.Phases)]
			config.Resume.Phases, config.Resume.Ranks = own.Values, own.Ranks
		}
	}
	if r.steps != nil {
		config.Proof = r.steps
	}
	return config
}

// simplified reports whether the engine is a simplifier that has nothing more to do.
func (r *engineRunner) simplified() bool { return r.simplifier != nil && r.simplifier.Finished() }

// wantsCores reports whether the engine is a simplifier that has work for more cores.
func (r *engineRunner) wantsCores() bool { return r.simplifier != nil && r.simplifier.WantsCores() }

// borrow lets a simplifier use so many more cores.
func (r *engineRunner) borrow(cores uint32) {
	if r.simplifier != nil {
		r.simplifier.Borrow(int(cores))
	}
}

// run runs one slice. The mix matters only to a mixer.
func (r *engineRunner) run(limit engine.Limit, mix messages.Mix) engine.Status {
	r.start()
	if r.mixer != nil {
		r.mixer.SetMix(mix)
	}
	return r.current.Run(limit)
}

// snapshot is the engine's, or an empty one if there is no engine.
func (r *engineRunner) snapshot() (engine.Snapshot, bool) {
	if r.current == nil {
		return engine.Snapshot{}, true
	}
	return r.current.Snapshot()
}

func (r *engineRunner) shed() {
	if r.current != nil {
		r.current.Shed()
	}
}

// totals returns the counters of all engines so far.
func (r *engineRunner) totals() engine.Stats {
	if r.current == nil {
		return r.closed
	}
	return r.closed.FollowedBy(r.current.Stats())
}

// close frees the engine, and keeps its counters. It never panics, because it also runs during
// a restart, when no supervisor would catch that.
func (r *engineRunner) close() {
	if r.current == nil {
		return
	}
	r.despitePanic(func() { r.closed = r.totals() })
	r.despitePanic(func() { r.current.Close() })
	r.current, r.scout, r.mixer, r.simplifier = nil, nil, nil, nil
}

func (r *engineRunner) despitePanic(f func()) {
	defer func() {
		if reason := recover(); reason != nil {
			r.config.Log.WithField("worker", r.origin.Worker).Warnf("an engine failed while it was closed: %v", reason)
		}
	}()
	f()
}
