package proof

import (
	"slices"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/format/proof/checker"
	"github.com/magpie-sat/magpie/internal/format/proof/clausehash"
	"github.com/magpie-sat/magpie/internal/format/proof/spool"
)

// derive checks and records a new clause, and reports false if it does not follow.
//
// An engine may cite a clause that it has never logged, such as one whose false literals it has dropped. That
// is derived first, and kept, as the engine will cite it again. If the hints still fail, others are searched for.
func (r *Recorder) derive(c cnf.Clause, h clausehash.Hash, hints cnf.Hints) bool {
	verdict := r.checker.Derive(c, hints)
	if verdict.Unknown {
		r.deriveHints(hints)
		if r.ended || r.held.Has(h) {
			return true
		}
		verdict = r.checker.Derive(c, hints)
	}
	if !verdict.Accepted {
		r.settle()
		if r.ended || r.held.Has(h) {
			return true
		}
		r.log.searched.Add(1)
		hints, _ = r.elaborator.Find(c)
		verdict = r.checker.Derive(c, hints)
	}
	if verdict.Accepted {
		r.record(spool.Lemma, c, h, verdict.Used)
	}
	return verdict.Accepted
}

func (r *Recorder) deriveHints(hints cnf.Hints) {
	for hint := range hints.All() {
		if !r.ended && r.knows(hint) && !r.checker.Has(clausehash.Of(r.formula, hint)) {
			r.add(hint, nil) // If that fails, the lemma may still follow without it.
		}
	}
}

// settle derives the units that follow at the root. A lemma may rest on them though the engine has not logged them yet.
func (r *Recorder) settle() {
	reasons, conflict := r.elaborator.Settle()
	if len(reasons) == 0 {
		return
	}
	all := slices.Collect(slices.Clone(reasons).All())
	for i, reason := range all {
		unit := reason[:min(len(reason), 1)]
		if conflict && i == len(all)-1 {
			unit = nil
		}
		h := clausehash.Of(r.formula, unit)
		if len(unit) > 0 && r.checker.Has(h) {
			continue
		}
		if verdict := r.checker.Derive(unit, cnf.Hints{}.Append(reason...)); verdict.Accepted && !r.ended {
			r.record(spool.Lemma, unit, h, verdict.Used)
		}
	}
}

// Define implements cnf.Proof.
func (r *Recorder) Define(given []cnf.Clause) {
	r.drain()
	var clauses, resolvents []cnf.Clause
	for _, c := range given {
		if rest, ok := r.normalized(c[1:]); ok {
			clauses = append(clauses, append(cnf.Clause{c[0]}, rest...))
		}
	}
	hints := make([][]clausehash.Hash, len(clauses))
	for i := 0; i < len(clauses) && r.checker != nil; i++ {
		for _, partner := range clauses[:i] {
			if partner[0] == clauses[i][0] {
				continue
			}
			hint := spool.Tautology
			if resolvent, needed := checker.Resolvent(clauses[i], partner); needed {
				r.addNow(resolvent, nil)
				hint, resolvents = clausehash.Of(r.formula, resolvent), append(resolvents, resolvent)
			}
			hints[i] = append(hints[i], clausehash.Of(r.formula, partner), hint)
		}
	}
	if r.ended {
		return
	}
	if r.checker != nil && !r.checker.Define(clauses) {
		r.fail("the clause " + r.names(given[0]).Brief() + " and those with it define no new variable")
		return
	}
	for i, c := range clauses {
		if h := clausehash.Of(r.formula, c); !r.held.Has(h) {
			r.record(spool.Definition, c, h, hints[i])
		}
	}
	for _, c := range resolvents {
		r.deleteNow(c)
	}
}
