package actors

import (
	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/messages"
	"github.com/magpie-sat/magpie/internal/solver"
)

// sendSnapshot reports false if the engine must run on first.
func (w *worker) sendSnapshot(out outbox, serial messages.Serial) bool {
	var snapshot solver.Snapshot
	if w.engine != nil {
		var ok bool
		if snapshot, ok = w.engine.Snapshot(); !ok && w.hasWork() {
			return false
		}
	}
	w.sendProof(out)
	var chunk cnf.Batch
	for glue, c := range snapshot.Clauses.All() {
		if chunk = chunk.Append(glue, c); len(chunk) >= snapshotChunk {
			w.send(out, toMaster, &messages.Snapshot{From: w.origin, Serial: serial, Clauses: chunk})
			chunk = nil
		}
	}
	for first := 0; first < len(snapshot.Phases); first += snapshotChunk {
		end := min(first+snapshotChunk, len(snapshot.Phases))
		w.send(out, toMaster, &messages.Snapshot{
			From: w.origin, Serial: serial, First: cnf.Var(first), Phases: snapshot.Phases[first:end], Ranks: snapshot.Ranks[first:end],
		})
	}
	w.send(out, toMaster, &messages.Snapshot{From: w.origin, Serial: serial, Clauses: chunk, Last: true})
	return true
}

func (w *worker) lastSnapshot(out outbox, serial messages.Serial) {
	for range snapshotSlices {
		if w.sendSnapshot(out, serial) {
			return
		}
		w.run(solver.Limit{Ticks: sliceTicks, Conflicts: 1})
	}
}
