package master

import (
	"cmp"
	"slices"

	"github.com/magpie-sat/magpie/internal/format/proof"
	"github.com/magpie-sat/magpie/messages"
)

// So many chunks may wait for an earlier one. Those of different workers often pass each other.
const maxEarlyChunks = 64

// proofStream is how far the steps of a node have been merged. In lockstep, each worker has one of its own.
type proofStream struct {
	proof.Stream
	offset messages.Offset
	early  []*messages.ProofChunk // by ascending offset
	broken bool
	// workers write to it.
	workers []*member
}

// merge adds the steps of a chunk that are new, once they leave no gap. After an error, it ignores all further steps.
func (in *proofStream) merge(log *proof.Log, chunk *messages.ProofChunk) error {
	if in.broken {
		return nil
	}
	place, _ := slices.BinarySearchFunc(in.early, chunk, func(a, b *messages.ProofChunk) int { return cmp.Compare(a.Offset, b.Offset) })
	in.early = slices.Insert(in.early, place, chunk)
	for len(in.early) > 0 && in.early[0].Offset <= in.offset {
		next := in.early[0]
		in.early = slices.Delete(in.early, 0, 1)
		steps := next.Steps[min(in.offset-next.Offset, messages.Offset(len(next.Steps))):]
		if err := log.Merge(&in.Stream, steps); err != nil {
			in.broken, in.early = true, nil
			return err
		}
		in.offset += messages.Offset(len(steps))
	}
	if len(in.early) > maxEarlyChunks {
		in.early = slices.Delete(in.early, maxEarlyChunks, len(in.early))
	}
	return nil
}

// covers reports whether the proof has the steps behind a report's refutations, or behind the simplifier's result.
func (in *proofStream) covers(report *messages.Report) bool {
	return len(report.Refuted) == 0 && !report.Simplified || report.Needs <= in.offset
}
