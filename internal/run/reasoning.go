package run

import (
	"slices"

	"github.com/magpie-sat/magpie/internal/checkpoint"
	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/cnf/shape"
	"github.com/magpie-sat/magpie/internal/engine"
	"github.com/magpie-sat/magpie/internal/runconfig/setup"
	"github.com/magpie-sat/magpie/messages"
)

// This file decides how far a run simplifies. The levels are those of checkpoint.Reasoning.
//
// A fresh run goes as far as its options allow. A resumed run simplifies the input anew if the
// run that saved the checkpoint went less far, and then carries the saved work over to the new
// reduction. These conditions guard soundness. Symmetry breaking drops models, so the clauses
// and refutations that were found under it do not follow from the input. Carried to another
// reduction, they could refute a formula that has a model.

// reasoning returns the level that the options allow. A portfolio that shares nothing does not
// simplify, because its workers are meant to be independent runs on the formula as it is.
func (r *run) reasoning() checkpoint.Reasoning {
	learns := r.Engine == setup.CDCL || r.Engine == setup.Hybrid || r.Engine == setup.Auto
	independent := r.Strategy == strategyPortfolio && r.NoShare
	switch {
	case !learns || independent || r.NoSimplify:
		return checkpoint.Unsimplified
	case r.Strategy != strategyAuto || r.formula.Declared() >= cnf.MaxVars/2 || r.plainLRAT():
		return checkpoint.Plain
	case r.proving() && r.checkpoints.resumed(): // The proof of a broken symmetry would leave the saved work behind.
		return checkpoint.Provable
	default:
		return checkpoint.Full
	}
}

// savedReasoning returns the level of the checkpoint that the run resumes from. An old format
// does not record it, but if such a checkpoint has a proof, the level can be inferred: a proof
// then ruled out symmetry breaking, and of the other levels only Provable invents variables.
func (r *run) savedReasoning() checkpoint.Reasoning {
	saved := r.checkpoints.saved
	switch {
	case saved.Reasoning != checkpoint.Unrecorded || saved.Proof == nil:
		return saved.Reasoning
	case r.reduction.Invented() > 0:
		return checkpoint.Provable
	default:
		return checkpoint.Plain
	}
}

// shouldSimplify reports whether simplifying would reach a higher level than the formula has.
// Random formulas have no structure to simplify.
func (r *run) shouldSimplify() bool {
	if r.checkpoints.finished() {
		return false
	}
	wanted, saved := r.reasoning(), r.savedReasoning()
	if saved == checkpoint.Unrecorded {
		saved = checkpoint.Plain // It is the least that a reduction can have had.
	}
	if wanted <= saved || shape.Of(r.formula).Random {
		return false
	}
	// If the saved work cannot be carried over, adopt may throw the new reduction away. That must
	// not happen with a proof: the variables that the simplifier has invented would stay in it,
	// and with no record of them their numbers could be used again.
	_, carrier := r.plan()
	return !r.checkpoints.resumed() || !r.proving() || carrier != nil
}

// plan returns the simplifier's plan. The carrier is nil if there is no saved work, or if
// that cannot move to another reduction.
func (r *run) plan() (engine.Plan, *checkpoint.Carrier) {
	plan := engine.Plan{
		Trial:  r.Conflicts == 0 && r.Workers > 0, // A limit on conflicts is left for the workers to use up.
		Reason: r.reasoning() >= checkpoint.Provable, KeepModels: r.reasoning() < checkpoint.Full,
	}
	if !r.checkpoints.resumed() {
		return plan, nil
	}
	carrier := checkpoint.NewCarrier(r.checkpoints.saved.Checkpoint, r.reduction)
	plan.Invented = carrier.Invented()
	needed, possible := carrier.Needs()
	if !possible || r.savedReasoning() == checkpoint.Unrecorded {
		return plan, nil
	}
	plan.Keep, plan.Definitions = needed, carrier.Definitions()
	return plan, carrier
}

// reached returns the level to record for a new reduction. One that lacks some steps counts as
// Unsimplified, so that a run with more memory takes them, unless it has dropped models.
func (r *run) reached(found engine.Simplified) checkpoint.Reasoning {
	if found.ShortOfMemory && !found.DroppedModels {
		return checkpoint.Unsimplified
	}
	return r.reasoning()
}

// adopt makes the new reduction the formula of the workers. A resumed run keeps its old one if
// the saved work cannot be carried over, or if the step from Provable to Full has gained nothing.
func (r *run) adopt(found engine.Simplified, reached checkpoint.Reasoning, carrier *checkpoint.Carrier) {
	saved, before := &r.checkpoints.saved, r.savedReasoning()
	switch decided := found.Reduction.Formula.Vars() == 0; {
	case decided || carrier == nil && !r.checkpoints.resumed():
		r.learned = &messages.Checkpoint{}
	case before == checkpoint.Unrecorded:
		// The old reduction stays. It may have dropped models, so it must never get a level from
		// which a later run would carry its work over.
		if reached != checkpoint.Unsimplified {
			saved.Reasoning = checkpoint.Full
		}
		return
	case carrier == nil || before == checkpoint.Provable && !found.DroppedModels:
		// The old reduction stays. The level records that going further was tried.
		saved.Reasoning = max(before, reached)
		return
	default:
		r.learned = carrier.To(found.Reduction)
		if found.DroppedModels && r.proving() {
			r.learned.Clauses = nil // The proof has them for the input's variables, and not for the copies.
		}
	}
	// The workers start from what the simplifier's trial has learned just as they would resume.
	if trial := found.Learned; !r.checkpoints.resumed() && len(trial.Phases) > 0 {
		r.learned.Clauses, r.learned.Conflicts = append(r.learned.Clauses, trial.Clauses...), trial.Conflicts
		r.learned.Phases = slices.Insert(r.learned.Phases, 0, messages.Phases{Values: trial.Phases, Ranks: trial.Ranks})
	}
	r.reduction, saved.Reduction, saved.Reasoning = found.Reduction, nil, reached
}
