package master

import (
	"github.com/magpie-sat/magpie/actors/internal/actor"
	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/cnf/digest"
	"github.com/magpie-sat/magpie/internal/format/proof"
	"github.com/magpie-sat/magpie/messages"
)

// proofMerger merges the workers' steps into the one proof. Nothing may rest on a step that is
// not in the proof yet, since the worker that made it may be lost before it arrives. So a
// refutation counts only after its steps, and a worker imports only clauses that the proof has.
type proofMerger struct {
	writer *proof.Writer // nil without a proof
}

// proofStream is how far the steps of a worker's latest incarnation have been merged.
type proofStream struct {
	proof.Stream
	incarnation messages.Incarnation
	offset      messages.Offset
}

// merge adds the steps of a chunk that are new and leave no gap, and tells the worker how far
// it has come. After an error, all further steps of that worker are ignored.
func (p proofMerger) merge(out actor.Outbox, w *member, chunk *messages.ProofChunk) error {
	in := &w.proof
	if p.writer == nil || chunk.From.Incarnation < in.incarnation {
		return nil
	}
	if chunk.From.Incarnation > in.incarnation {
		*in = proofStream{incarnation: chunk.From.Incarnation}
	}
	known := in.offset - chunk.Offset
	if chunk.Offset <= in.offset && known < messages.Offset(len(chunk.Steps)) {
		if err := p.writer.Merge(&in.Stream, chunk.Steps[known:]); err != nil {
			*in = proofStream{incarnation: ^messages.Incarnation(0)}
			return err
		}
		in.offset += messages.Offset(len(chunk.Steps)) - known
	}
	out.Send(actor.Worker(w.id()), &messages.ProofAck{Incarnation: in.incarnation, Offset: in.offset})
	return nil
}

// covers reports whether the proof has the steps behind a report's refutations, or behind the simplifier's result.
// An incarnation that has written no step has sent no chunk, and so is unknown to the stream.
func (p proofMerger) covers(w *member, report *messages.Report) bool {
	return p.writer == nil || report.Needs == 0 || len(report.Refuted) == 0 && !report.Simplified ||
		report.From.Incarnation == w.proof.incarnation && report.Needs <= w.proof.offset
}

// approve sends back those clauses of the request that are in the proof just now. The worker
// then counts as a holder of each, so none is deleted from the proof while the worker uses it.
func (p proofMerger) approve(out actor.Outbox, request *messages.ImportRequest) {
	if p.writer == nil {
		return
	}
	delivery := request.Delivery
	delivery.Clauses, delivery.Approved = filter(delivery.Clauses, p.writer.Retain), true
	out.Send(actor.Worker(request.Worker), &delivery)
}

// mark ties a checkpoint to the proof as it stands, and drops the clauses that are not in it.
func (p proofMerger) mark(checkpoint *messages.Checkpoint, input *cnf.Formula) {
	if p.writer == nil {
		return
	}
	mark, _ := p.writer.Flush() // The writer keeps the error, and err returns it.
	checkpoint.Proof = &messages.ProofMark{Length: mark.Length, Checksum: mark.Checksum, Naming: digest.OfNames(input)}
	checkpoint.Clauses = filter(checkpoint.Clauses, p.writer.Has)
}

// err returns the error, if any, that writing the proof has met.
func (p proofMerger) err() error {
	if p.writer == nil {
		return nil
	}
	return p.writer.Err()
}

func filter(clauses cnf.Batch, accept func(cnf.Clause) bool) cnf.Batch {
	return clauses.Filter(func(_ cnf.Glue, c cnf.Clause) bool { return accept(c) })
}
