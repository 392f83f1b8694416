package actors

import (
	"slices"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/ledger"
	"github.com/magpie-sat/magpie/messages"
)

// books hold what a worker owes the master. Refutations merge in a ledger between
// reports, so the master's load does not grow with the number of branchings.
type books struct {
	due            bool // a report should not wait for the pulse
	reports        messages.Serial
	granted        messages.Serial
	fresh          ledger.Ledger
	unacknowledged []sentCube
	branches       []cnf.Cube
}

type sentCube struct {
	cube  cnf.Cube
	first messages.Serial // the report that first had it
}

// close books a cube that the engine has just refuted.
func (w *worker) close(cube cnf.Cube) {
	b := &w.books
	b.fresh.Close(cube)
	b.due = b.due || b.fresh.Closed(nil)
	w.scribe.needed = w.scribe.end()
}

func (b *books) acknowledge(report messages.Serial) {
	b.unacknowledged = slices.DeleteFunc(b.unacknowledged, func(s sentCube) bool {
		if s.first <= report && b.fresh.Proof != nil {
			b.fresh.Proof.Delete(s.cube.Negation()) // The master's ledger holds what it needs.
		}
		return s.first <= report
	})
}

func (w *worker) report(out outbox) { w.send(out, toMaster, w.newReport(out)) }

func (w *worker) newReport(out outbox) *messages.Report {
	b := &w.books
	b.reports++
	w.sendProof(out)
	for _, cube := range b.fresh.Refutations() {
		b.unacknowledged = append(b.unacknowledged, sentCube{cube, b.reports})
	}
	w.setWaiting(out, w.waiting)
	report := &messages.Report{
		Summary:   w.summary(),
		Serial:    b.reports,
		Holding:   pack(w.work.holding()),
		Branches:  pack(b.branches),
		Granted:   b.granted,
		Collected: w.orders.Collect,
		Needs:     w.scribe.needed,
		Reading:   w.blend.reading,
	}
	for _, s := range b.unacknowledged {
		report.Refuted = append(report.Refuted, messages.Cube{Literals: s.cube})
	}
	if w.scout != nil {
		report.Scattering = w.scout.result
	}
	b.due, b.fresh, b.branches = false, ledger.Ledger{Proof: b.fresh.Proof}, nil
	return report
}

func (w *worker) summary() messages.Summary {
	counters := w.totals()
	counters.BytesSent += w.thiefBytes
	return messages.Summary{From: w.origin, Counters: counters, Failure: w.failure}
}

// setWaiting books the wait so far.
func (w *worker) setWaiting(out outbox, waiting bool) {
	if w.waiting {
		w.counters.Waited += out.Now() - w.waitingSince
	}
	w.waiting, w.waitingSince = waiting, out.Now()
}
