package master

import (
	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/runconfig"
	"github.com/magpie-sat/magpie/messages"
)

// modelReceiver puts one worker's model together from its chunks, and checks it.
type modelReceiver struct {
	values    cnf.Model        // the chunks so far
	rejection *messages.Reject // set once the model has failed the check
}

// add takes a chunk, if it is the next one. If that completes a model which satisfies the input,
// it returns that model.
func (r *modelReceiver) add(config *runconfig.Config, chunk *messages.ModelChunk) (model cnf.Model, checked bool) {
	if r.rejection != nil || int(chunk.First) != len(r.values) {
		return nil, false
	}
	r.values = append(r.values, chunk.Values...)
	if !chunk.Last && len(r.values) <= config.Formula.Vars() {
		return nil, false
	}
	model, r.values = r.values, nil
	if config.Reduction != nil {
		model = config.Reduction.Extend(model)
	}
	if err := inputOf(config).Check(model); err != nil {
		r.rejection = &messages.Reject{Incarnation: chunk.From.Incarnation, Reason: err.Error()}
		return nil, false
	}
	return model, true
}

// reply rejects a wrong model, or asks for the next chunk.
func (r *modelReceiver) reply(to messages.Incarnation) messages.Message {
	if r.rejection != nil {
		return r.rejection
	}
	return &messages.ModelAck{Incarnation: to, Next: cnf.Var(len(r.values))}
}

// inputOf returns the formula as it was read, before any simplification.
func inputOf(config *runconfig.Config) *cnf.Formula {
	if config.Reduction == nil {
		return config.Formula
	}
	return config.Reduction.Original
}
