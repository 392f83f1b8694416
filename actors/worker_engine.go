package actors

import (
	"github.com/magpie-sat/magpie/internal/engine"
	"github.com/magpie-sat/magpie/messages"
)

func (w *worker) engineConfig() engine.Config {
	// With the same seed, a restarted engine would run into the same fault.
	const seedStride = 0x9e3779b97f4a7c15
	config := engine.Config{
		Seed:       w.config.Seed + seedStride*uint64(w.origin.Incarnation),
		Index:      int(w.origin.Worker),
		Peers:      w.config.Workers,
		Divided:    !sharesCube(w.config) || !w.config.Share,
		Share:      w.config.Share,
		Simplified: w.config.Simplified,
		Polarity:   w.config.Polarity,
		Memory:     w.config.budget,
	}
	if w.config.hasPeers() {
		config.Peers = max(config.Peers, 2)
	}
	if saved := w.config.Resume; saved != nil {
		config.Resume = &engine.Snapshot{Clauses: saved.Clauses, Conflicts: saved.Conflicts}
		// Further workers would only repeat the first ones.
		if config.Index < len(saved.Phases) || len(saved.Phases) > 0 && config.Divided {
			own := saved.Phases[config.Index%len(saved.Phases)]
			config.Resume.Phases, config.Resume.Ranks = own.Values, own.Ranks
		}
	}
	if w.config.Proving {
		config.Proof = w.scribe.steps
	}
	return config
}

func (w *worker) startEngine() {
	switch {
	case w.engine != nil:
	case w.config.Strategy == Auto:
		w.blend.mixer = NewMixer(w.config.Formula, w.engineConfig(), w.config.NewEngine)
		w.engine = w.blend.mixer
	default:
		w.engine = w.config.NewEngine(w.config.Formula, w.engineConfig())
	}
}

func (w *worker) run(limit engine.Limit) engine.Status {
	if w.startEngine(); w.blend.mixer != nil {
		w.blend.mixer.Blend(w.mix())
	}
	return w.engine.Run(limit)
}

// totals returns the counters of all engines and incarnations.
func (w *worker) totals() messages.Counters {
	if w.engine == nil {
		return w.counters
	}
	return messages.Counters(engine.Stats(w.counters).FollowedBy(w.engine.Stats()))
}

// closeEngine never panics: it runs during restarts, where nobody supervises.
func (w *worker) closeEngine() {
	if w.engine == nil {
		return
	}
	w.despitePanic(func() { w.counters = w.totals() })
	w.despitePanic(func() { w.engine.Close() })
	w.engine, w.scout, w.blend.mixer = nil, nil, nil
}

func (w *worker) despitePanic(f func()) {
	defer func() {
		if reason := recover(); reason != nil {
			w.config.Log.WithField("worker", w.origin.Worker).Warnf("an engine failed while it was closed: %v", reason)
		}
	}()
	f()
}
