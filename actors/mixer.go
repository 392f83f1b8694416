package actors

import (
	"slices"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/engine"
	"github.com/magpie-sat/magpie/internal/host/memory"
	"github.com/magpie-sat/magpie/solver"
)

// Method is one of the searches between which a Mixer divides its time.
type Method uint8

// The methods. Only Cubes works on the cube; the others search the whole formula.
const (
	Learning Method = iota
	Cubes
	Walking
	methods
)

// Mix gives each method a weight.
type Mix struct {
	Weights [methods]uint32
	// Hybrid has CDCL conquer the cubes, instead of the look-ahead alone.
	Hybrid bool
}

// Gauge is how far each method has come.
type Gauge struct {
	Ticks [methods]engine.Ticks
	// Covered is the share of all assignments that Cubes has refuted, since the last Gauge.
	Covered float64
	// Unsatisfied is the fewest clauses that Walking has left false, or 0 before it has begun.
	Unsatisfied int64
}

// A method keeps its turn for so long, since the others push its data out of the cache.
const (
	longestTurn engine.Ticks = 5_000_000
	turnShare   engine.Ticks = 16 // of the work so far
)

// Mixer is an Engine that runs several, in turns. It makes each when that first has a weight.
type Mixer struct {
	formula  *cnf.Formula
	config   engine.Config
	learning engine.Factory
	engines  [methods]engine.Engine
	closed   engine.Stats // of engines that were replaced

	mix      Mix
	tooLarge [methods]bool
	owed     [methods]float64 // ticks
	current  Method
	turn     engine.Ticks // left of the current one
	gauge    Gauge
	total    engine.Ticks

	definitions cnf.Definitions
	cube        cnf.Cube
}

// NewMixer returns a mixer whose Learning is an engine of the given factory.
func NewMixer(f *cnf.Formula, config engine.Config, learning engine.Factory) *Mixer {
	return &Mixer{formula: f, config: config, learning: learning}
}

// Blend sets the weights of the coming slices. One of them must be positive at each Run.
func (m *Mixer) Blend(mix Mix) {
	for method, tooLarge := range m.tooLarge {
		if tooLarge {
			mix.Weights[Learning] += mix.Weights[method]
			mix.Weights[method] = 0
		}
	}
	if mix == m.mix {
		return
	}
	if mix.Hybrid != m.mix.Hybrid {
		m.retire(Cubes)
	}
	if m.mix = mix; mix.Weights[m.current] == 0 {
		m.turn = 0
	}
}

func (m *Mixer) retire(method Method) {
	if e := m.engines[method]; e != nil {
		m.closed.Add(e.Stats())
		e.Close()
		m.engines[method] = nil
	}
}

// Gauge returns the progress since the last call.
func (m *Mixer) Gauge() Gauge {
	gauge := m.gauge
	if m.gauge = (Gauge{}); m.engines[Walking] != nil {
		gauge.Unsatisfied = m.engines[Walking].Stats().Unsatisfied
	}
	return gauge
}

// Run gives one slice to one method.
func (m *Mixer) Run(limit engine.Limit) engine.Status {
	defer m.recoverFromShortage()
	if m.turn <= 0 {
		m.pick()
	}
	e := m.engineOf(m.current)
	before := e.Stats()
	status := e.Run(limit)
	after := e.Stats()
	spent := max(after.Ticks-before.Ticks, 1)
	m.gauge.Ticks[m.current] += spent
	m.gauge.Covered += after.Covered - before.Covered
	m.total, m.turn = m.total+spent, m.turn-spent
	var sum uint32
	for _, weight := range m.mix.Weights {
		sum += weight
	}
	for method, weight := range m.mix.Weights {
		m.owed[method] += float64(spent) * float64(weight) / float64(sum)
	}
	m.owed[m.current] -= float64(spent)
	return status
}

// recoverFromShortage gives up a method that has no room, and leaves its turns to Learning.
// If that is the one without room, it starts again without the others.
func (m *Mixer) recoverFromShortage() {
	reason := recover()
	if reason == nil {
		return
	}
	_, short := reason.(memory.TooLargeError)
	if !short || m.current == Learning && m.engines[Cubes] == nil && m.engines[Walking] == nil {
		panic(reason)
	}
	for _, method := range [...]Method{Cubes, Walking} {
		if method == m.current || m.current == Learning {
			m.retire(method)
			m.tooLarge[method] = true
		}
	}
	m.retire(m.current)
	m.turn = 0
	m.Blend(m.mix)
}

func (m *Mixer) pick() {
	best := methods
	for method := range methods {
		if m.mix.Weights[method] > 0 && (best == methods || m.owed[method] > m.owed[best]) {
			best = method
		}
	}
	m.current, m.turn = best, min(m.total/turnShare, longestTurn)
}

func (m *Mixer) engineOf(method Method) engine.Engine {
	if m.engines[method] != nil {
		return m.engines[method]
	}
	config, factory := m.config, m.learning
	switch config.Divided = method == Cubes; {
	case method == Walking:
		factory = solver.Builtin().Walk
	case method == Cubes && m.mix.Hybrid:
		factory = solver.Builtin().Hybrid(0)
	case method == Cubes:
		factory = solver.Builtin().DPLL
	}
	e := factory(m.formula, config)
	if m.engines[method] = e; method == Cubes {
		e.Define(m.definitions)
		e.Assume(m.cube)
	}
	return e
}

// Define implements Engine.
func (m *Mixer) Define(definitions cnf.Definitions) {
	if m.definitions = definitions; m.engines[Cubes] != nil {
		m.engines[Cubes].Define(definitions)
	}
}

// Assume implements Engine.
func (m *Mixer) Assume(cube cnf.Cube) {
	if m.cube = cube; m.engines[Cubes] != nil {
		m.engines[Cubes].Assume(cube)
	}
}

// Branch implements Engine.
func (m *Mixer) Branch(force bool) (branch engine.Branch, ok bool) {
	if e := m.engines[Cubes]; e != nil {
		if branch, ok = e.Branch(force); ok {
			m.cube = m.cube.With(branch.Literal)
		}
	}
	return branch, ok
}

// Model returns a model of the formula, which need not lie in the cube.
func (m *Mixer) Model() cnf.Model { return m.engines[m.current].Model() }

// Core implements Engine.
func (m *Mixer) Core() cnf.Cube { return m.engines[m.current].Core() }

// learner returns the engine that has most use for clauses, or nil.
func (m *Mixer) learner() engine.Engine {
	if m.engines[Learning] != nil && (m.mix.Weights[Learning] > 0 || !m.mix.Hybrid) {
		return m.engines[Learning]
	}
	return m.engines[Cubes]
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
	if e := m.engines[m.current]; e != nil {
		return e.Export()
	}
	return nil
}

// Snapshot gives the next turn to an engine that must run on first, unless that gets no time at all.
func (m *Mixer) Snapshot() (engine.Snapshot, bool) {
	e := m.learner()
	if e == nil {
		return engine.Snapshot{}, true
	}
	snapshot, ok := e.Snapshot()
	method := Method(slices.Index(m.engines[:], e))
	if ok || m.mix.Weights[method] == 0 {
		return snapshot, true
	}
	m.current, m.turn = method, 1
	return snapshot, false
}

// Shed also closes the engines that have no weight.
func (m *Mixer) Shed() {
	for method, e := range m.engines {
		if m.mix.Weights[method] == 0 && Method(method) != Cubes {
			m.retire(Method(method))
		} else if e != nil {
			e.Shed()
		}
	}
}

// Stats adds up the counters. The other figures are those of the engine that ran last.
func (m *Mixer) Stats() engine.Stats {
	var stats engine.Stats
	if e := m.engines[m.current]; e != nil {
		stats = e.Stats()
	}
	stats.Add(m.closed)
	for method, e := range m.engines {
		if e != nil && Method(method) != m.current {
			stats.Add(e.Stats())
		}
	}
	return stats
}

// Close implements Engine.
func (m *Mixer) Close() {
	for _, e := range m.engines {
		if e != nil {
			defer e.Close()
		}
	}
}
