package worker

import (
	"slices"

	"github.com/magpie-sat/magpie/actors/internal/actor"
	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/ledger"
	"github.com/magpie-sat/magpie/messages"
)

// maxUnacknowledged is how many refutations may wait for the master before the worker pauses.
const maxUnacknowledged = 4096

// reporter holds what the worker has yet to get to the master. New refutations merge in a
// ledger between reports, so the master's load does not grow with the number of branches.
type reporter struct {
	proof *prover

	due     bool            // the next report should not wait for the heartbeat
	serial  messages.Serial // of the latest report
	granted messages.Serial // of the latest grant that the worker has accepted

	fresh          ledger.Ledger // the refutations since the latest report
	hasNews        bool          // there is one of those
	unacknowledged []sentCube    // earlier ones, which every report repeats
	branches       []cnf.Cube    // for the master's queue
	// needs is the end of the steps that the reported refutations rest on.
	needs messages.Offset
}

type sentCube struct {
	cube  cnf.Cube
	first messages.Serial // the report that first had it
}

func newReporter(proof *prover) reporter {
	r := reporter{proof: proof}
	if proof.recorder != nil {
		r.fresh.Proof = proof.recorder
	}
	return r
}

// dueIf has a report go out after the present message, if the condition holds.
func (r *reporter) dueIf(condition bool) { r.due = r.due || condition }

func (r *reporter) full() bool { return len(r.unacknowledged) >= maxUnacknowledged }

// addRefutation records a cube that the engine has just refuted.
func (r *reporter) addRefutation(cube cnf.Cube) {
	r.fresh.Close(cube)
	r.hasNews = true
	r.dueIf(r.fresh.Closed(nil))
}

// handOver gives an open cube to the master's queue.
func (r *reporter) handOver(branch cnf.Cube) {
	r.branches, r.due = append(r.branches, branch), true
}

// acknowledge forgets the refutations of the given report and of all earlier ones.
func (r *reporter) acknowledge(report messages.Serial) {
	arrived := func(s sentCube) bool { return s.first <= report }
	for _, s := range r.unacknowledged {
		if arrived(s) && r.proof.recorder != nil {
			r.proof.recorder.Delete(s.cube.Negation()) // The master's ledger now holds this clause itself.
		}
	}
	r.unacknowledged = slices.DeleteFunc(r.unacknowledged, arrived)
}

// next returns the next report, with the fields that the reporter knows.
func (r *reporter) next() *messages.Report {
	r.serial++
	var lemmas []cnf.Clause
	for _, cube := range r.fresh.Refutations() {
		r.unacknowledged = append(r.unacknowledged, sentCube{cube, r.serial})
		if r.proof.recorder != nil {
			lemmas = append(lemmas, cube.Negation())
		}
	}
	if len(lemmas) > 0 {
		r.proof.recorder.ShareAll(lemmas)
		r.needs = r.proof.link.End()
	}
	report := &messages.Report{Serial: r.serial, Branches: actor.PackCubes(r.branches), Granted: r.granted, Needs: r.needs}
	for _, s := range r.unacknowledged {
		report.Refuted = append(report.Refuted, messages.Cube{Literals: s.cube})
	}
	r.due, r.hasNews, r.fresh, r.branches = false, false, ledger.Ledger{Proof: r.fresh.Proof}, nil
	return report
}
