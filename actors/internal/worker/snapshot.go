package worker

import (
	"github.com/magpie-sat/magpie/actors/internal/actor"
	"github.com/magpie-sat/magpie/actors/internal/clausepool"
	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/engine"
	"github.com/magpie-sat/magpie/internal/runconfig"
	"github.com/magpie-sat/magpie/messages"
)

const (
	// A worker that is told to stop runs on for up to so many slices, to reach a point at which
	// its engine can take a snapshot.
	snapshotSlices = 500
	// snapshotChunk is about how many words of clauses, or how many phases, one message carries.
	snapshotChunk = 1 << 17
	// bequestSize is the words that a leaving worker sends if no checkpoint needs them.
	bequestSize = 1 << 17
)

// trySnapshot sends what the engine has learned, for a checkpoint. It reports false if the
// engine must run on first. The header says what the snapshot is for.
func (w *Worker) trySnapshot(out actor.Outbox, header messages.Snapshot) (sent bool) {
	snapshot, ok := w.engine.snapshot()
	if !ok && w.mix.hasWork() {
		return false
	}
	if header.Leaving && !w.orders.Contributes {
		snapshot = engine.Snapshot{Clauses: clausepool.Best(bequestSize, clausepool.Bequest(snapshot.Clauses))}
	}
	snapshot.Clauses = w.proof.share(snapshot.Clauses)
	w.proof.flush(out)
	for _, piece := range cutIntoPieces(snapshot) {
		piece.From, piece.Serial, piece.Leaving = w.origin, header.Serial, header.Leaving
		out.Send(actor.Master, piece)
	}
	return true
}

// sendLastSnapshot is trySnapshot for a worker that is about to stop.
func (w *Worker) sendLastSnapshot(out actor.Outbox, header messages.Snapshot) {
	// A checkpoint keeps only the clauses whose steps are in the proof. There is no later
	// chance to send those steps, so they go out even if earlier ones seem lost.
	w.proof.link.Hurry()
	for range snapshotSlices {
		sent := w.trySnapshot(out, header)
		if sent {
			return
		}
		w.engine.run(engine.Limit{Ticks: runconfig.DefaultSlice, Conflicts: 1}, w.mix.current())
	}
}

func cutIntoPieces(snapshot engine.Snapshot) (pieces []*messages.Snapshot) {
	var chunk cnf.Batch
	for glue, c := range snapshot.Clauses.All() {
		chunk = chunk.Append(glue, c)
		if len(chunk) >= snapshotChunk {
			pieces, chunk = append(pieces, &messages.Snapshot{Clauses: chunk}), nil
		}
	}
	for first := 0; first < len(snapshot.Phases); first += snapshotChunk {
		end := min(first+snapshotChunk, len(snapshot.Phases))
		pieces = append(pieces, &messages.Snapshot{First: cnf.Var(first), Phases: snapshot.Phases[first:end], Ranks: snapshot.Ranks[first:end]})
	}
	return append(pieces, &messages.Snapshot{Clauses: chunk, Last: true})
}
