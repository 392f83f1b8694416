// Package fraig merges the gates of a formula that compute the same function (functionally reduced
// and-inverter graphs: Kuehlmann; Mishchenko et al.). Simulation finds the candidates, and they
// are proved from the inputs up, so that each proof is over gates that are merged already.
// That takes two differently optimised copies of a circuit apart in many small steps.
//
// It uses no clause but those of the gates, so all that it finds follows from the formula.
package fraig

import (
	"github.com/magpie-sat/magpie/internal/host/memory"
	"github.com/magpie-sat/magpie/solver/internal/crew"
	"github.com/magpie-sat/magpie/solver/internal/gates"
	"github.com/magpie-sat/magpie/solver/internal/store"
)

const (
	bytesPerNode       = 110
	bytesPerProverNode = 50
	bytesPerWire       = 8
)

// Sweep adds the equivalences and units that it finds to the store, which must be at the root, and
// returns their number. It may free the circuit, to make room. The crew may be nil.
func Sweep(s *store.Store, circuit *gates.Circuit, crew *crew.Crew) int {
	if !s.HasRoom(store.Footprint{PerVariable: bytesPerNode + bytesPerProverNode, Extra: bytesPerWire * memory.Size(circuit.Wires())}) {
		return 0
	}
	// After a panic the tables must stay until the store is closed, as the crew may still read them.
	tables := s.Tables.Child()
	merged := 0
	if w := newSweep(s, circuit, tables); w != nil {
		w.helpers.crew = crew
		w.settleAll()
		merged = w.report()
	}
	tables.Close()
	return merged
}

// report adds the merges to the store.
func (w *sweep) report() (merged int) {
	s := w.store
	for n, image := range w.images {
		if w.stages[n] != settled || image.Var() == node(n) {
			continue
		}
		for _, c := range implications(node(n).Pos(), image) {
			s.AddAtRoot(w.literals.translate(c[:0], c))
			s.Spend(2)
		}
		merged++
	}
	return merged
}
