package proof

import (
	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/format/proof/checker"
	"github.com/magpie-sat/magpie/internal/format/proof/clausehash"
)

// Loans holds shared clauses for a short while: up to the next call of Expire but one. So a clause that is on its way to a
// worker is seldom gone when it arrives. It is not safe for concurrent use.
type Loans struct {
	log        *Log
	young, old []byte // the deletions of the clauses
}

// NewLoans returns one that holds nothing.
func (l *Log) NewLoans() *Loans { return &Loans{log: l} }

// Borrow holds a clause, or reports false if it is not shared in the log.
func (s *Loans) Borrow(c cnf.Clause) bool {
	shared := s.log.Approve(c)
	if shared {
		s.keep(c)
	}
	return shared
}

// BorrowApproved shares and holds a clause that the master has approved for this remote log. It must be called once for each approval.
func (s *Loans) BorrowApproved(clauses cnf.Batch) {
	l := s.log
	var surplus []byte
	for _, c := range clauses.All() {
		if !l.knows(c) {
			continue
		}
		if first := l.pool.Put(clausehash.Of(l.formula, c), checker.OnTrust); !first {
			surplus = appendStep(surplus, l.formula, deletion, c)
		}
		s.keep(c)
	}
	l.add(batch{lost: surplus})
}

// keep takes over a hold on a shared clause.
func (s *Loans) keep(c cnf.Clause) {
	if len(c) > 1 { // Checkers ignore the deletion of a unit, or warn of it.
		s.young = appendStep(s.young, s.log.formula, deletion, c)
	}
}

// Expire lets go of the older clauses.
func (s *Loans) Expire() {
	s.log.add(batch{lost: s.log.release(nil, s.old)})
	s.young, s.old = s.old[:0], s.young
}
