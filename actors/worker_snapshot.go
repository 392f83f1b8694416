package actors

import (
	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/engine"
	"github.com/magpie-sat/magpie/messages"
)

// sendSnapshot reports false if the engine must run on first. The header says what the snapshot is for.
func (w *worker) sendSnapshot(out outbox, header messages.Snapshot) bool {
	var snapshot engine.Snapshot
	if w.engine != nil {
		var ok bool
		if snapshot, ok = w.engine.Snapshot(); !ok && w.hasWork() {
			return false
		}
	}
	send := func(piece messages.Snapshot) {
		piece.From, piece.Serial, piece.Leaving = w.origin, header.Serial, header.Leaving
		w.send(out, toMaster, &piece)
	}
	w.sendProof(out)
	var chunk cnf.Batch
	for glue, c := range snapshot.Clauses.All() {
		if chunk = chunk.Append(glue, c); len(chunk) >= snapshotChunk {
			send(messages.Snapshot{Clauses: chunk})
			chunk = nil
		}
	}
	for first := 0; first < len(snapshot.Phases); first += snapshotChunk {
		end := min(first+snapshotChunk, len(snapshot.Phases))
		send(messages.Snapshot{First: cnf.Var(first), Phases: snapshot.Phases[first:end], Ranks: snapshot.Ranks[first:end]})
	}
	send(messages.Snapshot{Clauses: chunk, Last: true})
	return true
}

func (w *worker) lastSnapshot(out outbox, header messages.Snapshot) {
	// A checkpoint keeps only the clauses whose steps are in the proof, and there is no later chance to send those.
	w.scribe.stalled = false
	for range snapshotSlices {
		if sent := w.sendSnapshot(out, header); sent {
			return
		}
		w.run(engine.Limit{Ticks: sliceTicks, Conflicts: 1})
	}
}
