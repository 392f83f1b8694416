package cdcl

import (
	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/solver/internal/store"
)

// listener keeps the learned clauses that a caller wants to see, whatever their glue.
type listener struct {
	longest int
	batch   cnf.Batch
}

func (l *listener) hear(s *store.Store, clause []lit, g glue) {
	if len(clause) <= l.longest && !s.IsPrivate(clause) {
		l.batch = l.batch.Append(g, s.Names.External(clause))
	}
}

func (l *listener) take() cnf.Batch {
	batch := l.batch
	l.batch = batch[:0]
	return batch
}
