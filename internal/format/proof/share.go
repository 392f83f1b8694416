package proof

import (
	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/format/proof/checker"
	"github.com/magpie-sat/magpie/internal/format/proof/clausehash"
)

// Share lets the other recorders import those of the clauses that this one still has, and returns them.
func (r *Recorder) Share(clauses cnf.Batch) cnf.Batch {
	r.Flush()
	shared := clauses.FilterClauses(r.share)
	r.Flush()
	return shared
}

// ShareAll is Share for clauses that the recorder is known to have.
func (r *Recorder) ShareAll(clauses []cnf.Clause) {
	r.Flush()
	for _, c := range clauses {
		r.share(c)
	}
	r.Flush()
}

// share needs the clause's steps in the log.
func (r *Recorder) share(given cnf.Clause) bool {
	if r.ended {
		return false
	}
	c, h, known := r.find(given)
	if known == nil || known.shared {
		return known != nil || r.premises.Has(h)
	}
	known.shared = true
	switch first := r.log.pool.Put(h, r.source()); {
	case first && r.log.IsRemote():
		r.pending.gained = appendStep(r.pending.gained, r.formula, deletion, c)
	case !first && r.mode.Has(DRAT) && len(c) > 1:
		r.pending.steps = appendStep(r.pending.steps, r.formula, deletion, c)
	}
	return true
}

// Import holds a shared clause as if it had been added, and reports false if there is none. Its variables must be the formula's or defined ones.
func (r *Recorder) Import(given cnf.Clause) bool {
	r.drain()
	if r.ended || !r.knows(given) {
		return false
	}
	c, h, known := r.find(given)
	switch {
	case known != nil:
		known.again()
	case h == 0 || r.premises.Has(h):
	case r.log.pool.Retain(h):
		r.adopt(c, h, r.log.pool, true)
	default:
		return false
	}
	return true
}

// ImportDefinition holds the clauses of a variable that the master has defined and shared. A remote log takes the master at its word.
func (r *Recorder) ImportDefinition(clauses []cnf.Clause) {
	for _, given := range clauses {
		switch imported := r.Import(given); {
		case imported || r.ended:
		case r.log.IsRemote():
			c, h, _ := r.find(given)
			r.log.pool.Put(h, checker.OnTrust)
			r.adopt(c, h, r.log.pool, true)
		case !r.log.Refuted():
			r.fail("the master has not defined the clause " + r.names(given).Brief())
		}
	}
}

// adopt holds a clause that another recorder has written. It reports false if the source lacks it.
func (r *Recorder) adopt(c cnf.Clause, h clausehash.Hash, from checker.Source, shared bool) bool {
	adopted := r.checker == nil || r.checker.Adopt(c, from)
	if adopted {
		r.hold(c, h, shared)
	}
	return adopted
}

// Expire lets go of the shared clauses that were deleted before the last call.
func (r *Recorder) Expire() {
	r.Flush()
	r.Loans.Expire()
}
