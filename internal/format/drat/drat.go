// Package drat checks DRAT and LRAT proofs, and shares no code with the engines.
//
// For DRAT it follows the design of drat-trim (Wetzler, Heule and Hunt). A forward pass
// takes the proof on trust until unit propagation gives a conflict. A backward pass
// then takes the steps back, and checks only the core: the lemmas that the conflict
// rests on. LRAT has hints, and is checked as a stream. docs/checking.md has the rules.
package drat

import (
	"cmp"
	"context"
	"fmt"
	"io"

	"github.com/magpie-sat/magpie/internal/cnf"
)

// Options are the settings of one check.
type Options struct {
	Name string    // of the proof, for messages
	LRAT io.Writer // gets the core as LRAT, once the proof is accepted; may be nil
	// BinaryLRAT writes that in binary. PlainLRAT gives lrat.ErrExtended in place of one with new variables or RAT steps.
	BinaryLRAT, PlainLRAT bool
	Progress              func(Progress) // called often, on the caller's goroutine; may be nil
}

// Phase is a part of a check.
type Phase uint8

// The phases, in order.
const (
	Reading Phase = iota
	Checking
	Writing
)

// Progress tells how far a phase has come, in steps. Total is 0 while reading.
type Progress struct {
	Phase       Phase
	Done, Total int64
}

// Summary counts a proof's steps, up to the one that completes it.
type Summary struct {
	Binary bool
	LRAT   bool // Every lemma was checked, and so counts as the core's.

	Lemmas     int64
	Duplicates int64 // lemmas that were there already

	Deletions       int64
	AbsentDeletions int64 // ignored, as the clause was not there
	UnitDeletions   int64 // ignored, as the clause was a unit or the reason for one

	CoreClauses int64 // of the formula
	CoreLemmas  int64
	RATLemmas   int64 // core lemmas that unit propagation alone does not give
}

// Check returns nil if proof refutes f, and a *Rejection if it does not. Any other
// error is a failure to read or to write, or that of ctx. The proof is DRAT or LRAT, text or
// binary, may be compressed, and numbers the variables as the input of f did.
func Check(ctx context.Context, f *cnf.Formula, proof io.Reader, o Options) (Summary, error) {
	summary, err := check(ctx, f, proof, o)
	switch {
	case err == nil:
		return summary, nil
	case ctx.Err() != nil:
		return summary, ctx.Err()
	default:
		return summary, fmt.Errorf("%s: %w", cmp.Or(o.Name, "proof"), err)
	}
}

func check(ctx context.Context, f *cnf.Formula, proof io.Reader, o Options) (Summary, error) {
	steps := newReader(ctx, proof)
	if steps.isLRAT(ctx, f) {
		return checkLRAT(ctx, f, steps, o)
	}
	k := newChecker(ctx, f, o)
	err := k.run(f, steps)
	return k.summary, err
}
