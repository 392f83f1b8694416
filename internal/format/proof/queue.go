package proof

import (
	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/format/proof/clausehash"
)

// A short step, such as a resolvent, takes little more than the wait for a few slots of large tables. So a recorder asks for
// those at once, and lets the step wait in a queue until they have come. A step with many hints can wait for all of them together.

const (
	queuedSteps = 32
	shortHints  = 48 // words
)

// Add implements cnf.Proof.
func (r *Recorder) Add(c cnf.Clause, hints cnf.Hints) {
	switch {
	case r.ended:
	case len(c) == 0 || len(hints) > shortHints:
		r.drain()
		r.addNow(c, hints)
	default:
		r.expect(c)
		for hint := range hints.All() {
			if r.checker != nil && r.knows(hint) {
				r.checker.Expect(clausehash.Of(r.formula, hint))
			}
		}
		r.queue.Add(c, hints)
		r.drainIfFull()
	}
}

// Delete implements cnf.Proof. It ignores a clause that the recorder does not hold, and a unit.
func (r *Recorder) Delete(c cnf.Clause) {
	if !r.ended {
		r.expect(c)
		r.queue.Delete(c)
		r.drainIfFull()
	}
}

func (r *Recorder) expect(c cnf.Clause) {
	h := clausehash.Of(r.formula, c)
	r.held.Expect(h)
	if r.checker != nil {
		r.checker.Expect(h)
	}
}

func (r *Recorder) drainIfFull() {
	if r.queue.Len() >= queuedSteps {
		r.drain()
	}
}

// drain takes the steps that wait. All that reads the recorder's clauses must call it first.
func (r *Recorder) drain() { r.queue.Pass() }

// unqueued takes a recorder's steps at once.
type unqueued struct{ *Recorder }

func (u unqueued) Add(c cnf.Clause, hints cnf.Hints) { u.addNow(c, hints) }
func (u unqueued) Delete(c cnf.Clause)               { u.deleteNow(c) }
