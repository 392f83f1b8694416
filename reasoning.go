package magpie

import (
	"slices"

	"github.com/magpie-sat/magpie/internal/checkpoint"
	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/cnf/shape"
	"github.com/magpie-sat/magpie/internal/engine"
	"github.com/magpie-sat/magpie/messages"
)

// A run simplifies as far as its options allow. One that resumes does so too, if the run that
// saved the checkpoint went less far, and then carries the saved work over.

// reasoning is Unsimplified for a portfolio that shares nothing, whose runs are to be independent.
func (r *run) reasoning() checkpoint.Reasoning {
	learns := r.Engine == EngineCDCL || r.Engine == EngineHybrid || r.Engine == EngineAuto
	independent := r.Strategy == StrategyPortfolio && r.NoShare
	switch {
	case !learns || independent || r.NoSimplify:
		return checkpoint.Unsimplified
	case r.Strategy != StrategyAuto || r.formula.Declared() >= cnf.MaxVars/2:
		return checkpoint.Plain
	case r.proof != nil:
		return checkpoint.Provable
	default:
		return checkpoint.Full
	}
}

// savedReasoning infers what it can where the checkpoint does not say: a proof rules out
// symmetry breaking, and only the steps of Provable invent variables.
func (r *run) savedReasoning() checkpoint.Reasoning {
	switch saved := r.saved; {
	case saved.Reasoning != checkpoint.Unrecorded || saved.Proof == nil:
		return saved.Reasoning
	case r.reduction.Invented() > 0:
		return checkpoint.Provable
	default:
		return checkpoint.Plain
	}
}

func (r *run) simplifies() bool {
	if saved := r.saved.Checkpoint; saved != nil && isFinished(saved) {
		return false
	}
	wanted, saved := r.reasoning(), r.savedReasoning()
	if saved == checkpoint.Unrecorded {
		saved = checkpoint.Plain // It is the least that a reduction can have had.
	}
	if wanted <= saved || shape.Of(r.formula).Random {
		return false
	}
	// A simplifier whose result is thrown away would leave variables in the proof that nobody keeps count of.
	_, carrier := r.plan()
	return r.saved.Checkpoint == nil || r.proof == nil || carrier != nil
}

func isFinished(saved *messages.Checkpoint) bool {
	return saved.Model != nil || slices.ContainsFunc(saved.Refuted, func(c messages.Cube) bool { return len(c.Literals) == 0 })
}

// plan returns the simplifier's plan. The carrier is nil if there is no saved work, or if
// that cannot move to another reduction.
func (r *run) plan() (engine.Plan, *checkpoint.Carrier) {
	plan := engine.Plan{
		Search: r.Conflicts == 0 && r.Workers > 0, // A limit on conflicts is for the workers to spend.
		Reason: r.reasoning() >= checkpoint.Provable,
	}
	if r.saved.Checkpoint == nil {
		return plan, nil
	}
	carrier := checkpoint.NewCarrier(r.saved.Checkpoint, r.reduction)
	plan.Invented = carrier.Invented()
	needed, possible := carrier.Needs()
	if !possible || r.savedReasoning() == checkpoint.Unrecorded {
		return plan, nil
	}
	plan.Keep, plan.Definitions = needed, carrier.Definitions()
	return plan, carrier
}

// adopt has the workers solve a new reduction, unless saved work would be lost for it.
func (r *run) adopt(found simplified, carrier *checkpoint.Carrier) {
	before := r.savedReasoning()
	if found.complete {
		r.saved.Reasoning = r.reasoning()
	}
	switch {
	case r.saved.Checkpoint == nil || found.decided():
		r.learned = found.learned
	case carrier == nil || before == checkpoint.Provable && !found.droppedModels:
		// The old reduction stays. It may have dropped models, so it must never be taken for less than Full.
		if before == checkpoint.Unrecorded {
			r.saved.Reasoning = checkpoint.Full
		}
		return
	default:
		r.learned = carrier.To(found.reduction)
		if !found.complete {
			r.saved.Reasoning = checkpoint.Unsimplified
		}
	}
	r.reduction, r.saved.Reduction = found.reduction, nil
}
