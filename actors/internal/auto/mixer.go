package auto

import (
	"slices"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/engine"
	"github.com/magpie-sat/magpie/internal/host/memory"
	"github.com/magpie-sat/magpie/messages"
	"github.com/magpie-sat/magpie/solver"
)

// method is one of the searches between which a Mixer divides its time.
type method uint8

// Only the method cubes works on the worker's cube. The others search the whole formula.
const (
	learning method = iota
	cubes
	walking
	methods // their number
)

// Mixer is an engine that runs one engine for each method, in turns. It makes each of them
// when its first turn comes.
type Mixer struct {
	formula    *cnf.Formula
	config     engine.Config
	newLearner engine.Factory
	engines    [methods]engine.Engine
	closed     engine.Stats // the counters of engines that were closed

	hybrid   bool
	tooLarge [methods]bool // the method has run out of memory, and gets no more turns
	turns    turns

	// These are counted since the last call to TakeProgress.
	ticks   [methods]engine.Ticks
	covered float64

	definitions cnf.Definitions
	cube        cnf.Cube
}

// NewMixer returns a mixer that gets the engine for CDCL from newLearner.
func NewMixer(f *cnf.Formula, config engine.Config, newLearner engine.Factory) *Mixer {
	return &Mixer{formula: f, config: config, newLearner: newLearner}
}

// SetMix sets the weights of the coming slices. One of them must be positive at each Run.
func (m *Mixer) SetMix(mix messages.Mix) {
	if mix.Hybrid != m.hybrid {
		m.retire(cubes)
	}
	m.hybrid = mix.Hybrid
	m.setWeights(weights{learning: mix.Learning, cubes: mix.Cubes, walking: mix.Walking})
}

// setWeights gives CDCL the weight of each method that has run out of memory.
func (m *Mixer) setWeights(w weights) {
	for which, tooLarge := range m.tooLarge {
		if tooLarge {
			w[learning] += w[which]
			w[which] = 0
		}
	}
	m.turns.setWeights(w)
}

// retire closes a method's engine, and keeps its counters.
func (m *Mixer) retire(which method) {
	if e := m.engines[which]; e != nil {
		m.closed.Add(e.Stats())
		e.Close()
		m.engines[which] = nil
	}
}

// TakeProgress returns what the methods have done since the last call. It leaves the serial to the caller.
func (m *Mixer) TakeProgress() messages.MethodProgress {
	progress := messages.MethodProgress{
		Learning: int64(m.ticks[learning]), Cubes: int64(m.ticks[cubes]), Walking: int64(m.ticks[walking]), Covered: m.covered,
	}
	m.ticks, m.covered = [methods]engine.Ticks{}, 0
	if walk := m.engines[walking]; walk != nil {
		progress.Unsatisfied = walk.Stats().Unsatisfied
	}
	return progress
}

// Run gives one slice to one method.
func (m *Mixer) Run(limit engine.Limit) engine.Status {
	defer m.recoverFromShortage()
	current := m.turns.next()
	e := m.engineOf(current)
	before := e.Stats()
	status := e.Run(limit)
	after := e.Stats()
	spent := max(after.Ticks-before.Ticks, 1)
	m.ticks[current] += spent
	m.covered += after.Covered - before.Covered
	m.turns.charge(spent)
	return status
}

// recoverFromShortage gives up a method that has run out of memory, and leaves its turns to
// CDCL. If CDCL itself has run out, it starts again without the other methods. If there were
// none, the panic goes on to the worker's supervisor.
func (m *Mixer) recoverFromShortage() {
	reason := recover()
	if reason == nil {
		return
	}
	failed := m.turns.current
	_, short := reason.(memory.TooLargeError)
	if !short || failed == learning && m.engines[cubes] == nil && m.engines[walking] == nil {
		panic(reason)
	}
	for _, other := range [...]method{cubes, walking} {
		if other == failed || failed == learning {
			m.retire(other)
			m.tooLarge[other] = true
		}
	}
	m.retire(failed)
	m.turns.left = 0
	m.setWeights(m.turns.weights)
}

// engineOf returns a method's engine, which it makes if need be.
func (m *Mixer) engineOf(which method) engine.Engine {
	if m.engines[which] != nil {
		return m.engines[which]
	}
	config, factory := m.config, m.newLearner
	config.Divided, config.Unbound = which == cubes, which == learning
	switch {
	case which == walking:
		factory = solver.Builtin().Walk
	case which == cubes && m.hybrid:
		factory = solver.Builtin().Hybrid(0)
	case which == cubes:
		factory = solver.Builtin().DPLL
	}
	e := factory(m.formula, config)
	m.engines[which] = e
	if which == cubes {
		e.Define(m.definitions)
		e.Assume(m.cube)
	}
	return e
}

// Define implements Engine.
func (m *Mixer) Define(definitions cnf.Definitions) {
	m.definitions = definitions
	if m.engines[cubes] != nil {
		m.engines[cubes].Define(definitions)
	}
}

// Assume implements Engine.
func (m *Mixer) Assume(cube cnf.Cube) {
	m.cube = cube
	if m.engines[cubes] != nil {
		m.engines[cubes].Assume(cube)
	}
}

// Branch implements Engine.
func (m *Mixer) Branch(force bool) (engine.Branch, bool) {
	if m.engines[cubes] == nil {
		return engine.Branch{}, false
	}
	branch, ok := m.engines[cubes].Branch(force)
	if ok {
		m.cube = m.cube.With(branch.Literal)
	}
	return branch, ok
}

// Model returns a model of the formula, which need not lie in the cube.
func (m *Mixer) Model() cnf.Model { return m.engines[m.turns.current].Model() }

// Core implements Engine.
func (m *Mixer) Core() cnf.Cube { return m.engines[m.turns.current].Core() }

// learner returns the engine that has most use for clauses, or nil.
func (m *Mixer) learner() engine.Engine {
	if m.engines[learning] != nil && (m.turns.weights[learning] > 0 || !m.hybrid) {
		return m.engines[learning]
	}
	return m.engines[cubes]
}

// Import implements Engine.
func (m *Mixer) Import(clauses cnf.Batch) {
	if e := m.learner(); e != nil {
		e.Import(clauses)
		return
	}
	for _, c := range clauses.All() {
		m.config.GiveBack(c)
	}
}

// Export implements Engine.
func (m *Mixer) Export() cnf.Batch {
	if e := m.engines[m.turns.current]; e != nil {
		return e.Export()
	}
	return nil
}

// Snapshot implements Engine. If the engine that learns must run on before it can take a
// snapshot, it gets the next slice. If it has no weight, the snapshot stays empty instead.
func (m *Mixer) Snapshot() (engine.Snapshot, bool) {
	e := m.learner()
	if e == nil {
		return engine.Snapshot{}, true
	}
	snapshot, ok := e.Snapshot()
	which := method(slices.Index(m.engines[:], e))
	if ok || m.turns.weights[which] == 0 {
		return snapshot, true
	}
	m.turns.current, m.turns.left = which, 1
	return snapshot, false
}

// Shed implements Engine. It closes the engines that have no weight, except the one for the
// cubes, whose progress on its cube would be lost.
func (m *Mixer) Shed() {
	for which, e := range m.engines {
		if m.turns.weights[which] == 0 && method(which) != cubes {
			m.retire(method(which))
		} else if e != nil {
			e.Shed()
		}
	}
}

// Stats adds up the counters. The variables and the learned clauses are those of CDCL, if it has
// an engine, and the other figures are those of the engine that ran last.
func (m *Mixer) Stats() engine.Stats {
	var stats engine.Stats
	if e := m.engines[m.turns.current]; e != nil {
		stats = e.Stats()
	}
	stats.Add(m.closed)
	for which, e := range m.engines {
		if e == nil || method(which) == m.turns.current {
			continue
		}
		other := e.Stats()
		stats.Add(other)
		if method(which) == learning {
			stats.Variables, stats.Learned = other.Variables, other.Learned
		}
	}
	return stats
}

// Close implements Engine. The calls are deferred so that a panic in one does not skip the others.
func (m *Mixer) Close() {
	for _, e := range m.engines {
		if e != nil {
			defer e.Close()
		}
	}
}
