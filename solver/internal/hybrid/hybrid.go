// Package hybrid is cube and conquer (Heule, Kullmann, Wieringa and Biere): the
// look-ahead engine makes the cubes, and one CDCL engine solves them in turn.
//
// That engine takes each cube as assumptions and keeps what it has learned. A cube
// is therefore never much harder than the formula was, which is what held back the
// hybrid of Eberhardt and Lichman.
package hybrid

import (
	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/engine"
	"github.com/magpie-sat/magpie/solver/internal/cdcl"
	"github.com/magpie-sat/magpie/solver/internal/dpll"
)

// Solver implements engine.Dense.
type Solver struct {
	*dpll.Solver
	conqueror conqueror
}

// New returns an engine for f. A positive depth fixes the length of the cubes
// that CDCL gets; with 0 that adapts.
func New(f *cnf.Formula, config engine.Config, depth int) *Solver {
	s := &Solver{conqueror: newConqueror(cdcl.New(f, config), config, depth)}
	s.Solver = dpll.New(f, config, &s.conqueror)
	return s
}

// Define adds a variable after the last, equal to a conjunction.
func (s *Solver) Define(conjunction cnf.Cube) {
	s.Solver.Define(conjunction)
	s.conqueror.Define(conjunction)
}

// Branch gives away an open branch of the look-ahead. If there is none and it
// must, it has the next slice split the cube that CDCL is working on.
func (s *Solver) Branch(force bool) (engine.Branch, bool) {
	branch, ok := s.Solver.Branch(force)
	if force && !ok {
		s.conqueror.hurry()
	}
	return branch, ok
}

// Import passes the clauses to both engines.
func (s *Solver) Import(clauses cnf.Batch) {
	s.Solver.Import(clauses)
	s.conqueror.Import(clauses)
}

// Export returns what the look-ahead has fixed and what CDCL has learned.
func (s *Solver) Export() cnf.Batch { return append(s.Solver.Export(), s.conqueror.Export()...) }

// Snapshot returns what CDCL has learned.
func (s *Solver) Snapshot() (engine.Snapshot, bool) {
	snapshot, ok := s.conqueror.Snapshot()
	return snapshot, ok || !s.conqueror.working
}

// Shed has CDCL forget clauses.
func (s *Solver) Shed() { s.conqueror.Shed() }

// Stats adds up the counters of both engines.
func (s *Solver) Stats() engine.Stats {
	cuber, stats := s.Solver.Stats(), s.conqueror.Stats()
	stats.Ticks, stats.Conflicts = cuber.Ticks, cuber.Conflicts // These include the conqueror's.
	stats.Covered = cuber.Covered
	stats.Decisions += cuber.Decisions
	stats.Propagations += cuber.Propagations
	stats.Exported += cuber.Exported
	if !s.conqueror.working {
		stats.Phase = cuber.Phase
	}
	return stats
}

// Close ends both searches.
func (s *Solver) Close() {
	s.Solver.Close()
	s.conqueror.Close()
}
