package worker

import (
	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/messages"
)

// ModelChunkVars is how many values of a model one message carries.
const ModelChunkVars = 1 << 20

// modelSender cuts a model into chunks. Each goes out when the master has acknowledged the one before.
type modelSender struct {
	origin messages.Origin
	values cnf.Model
	sent   cnf.Var // the end of the latest chunk
}

// asksForMore reports whether m acknowledges the latest chunk, and there is another.
func (s *modelSender) asksForMore(m *messages.ModelAck) bool {
	return m.Incarnation == s.origin.Incarnation && m.Next == s.sent && int(s.sent) < len(s.values)
}

func (s *modelSender) nextChunk() *messages.ModelChunk {
	first := s.sent
	s.sent = min(first+ModelChunkVars, cnf.Var(len(s.values)))
	return &messages.ModelChunk{From: s.origin, First: first, Values: s.values[first:s.sent], Last: int(s.sent) == len(s.values)}
}
