package drat

import (
	"cmp"
	"slices"

	"github.com/magpie-sat/magpie/internal/cnf"
)

// backward undoes the proof's steps from the last to the first, and checks each lemma of the core
// against the clauses before it. The invariant is that the core clauses which are still present are
// unsatisfiable.
func (k *checker) backward(conflict ref) error {
	if err := k.startAnalysis(); err != nil {
		return err
	}
	k.explain(conflict, nil, nil)
	k.derived(none, 0)
	total, lemma := len(k.history), k.places.count
	for done := range total {
		e := k.history[total-1-done]
		if done%pollEvery == 0 {
			if err := k.poll(Checking, done, total); err != nil {
				return err
			}
		}
		if e.pivot == deleted {
			k.attach(e.clause)
			continue
		}
		lemma--
		k.detach(e.clause)
		if k.isReason(e.clause) {
			k.withdrawFacts(k.origins[k.arena.literals(e.clause)[0].Var()].position)
		}
		if !k.arena.has(e.clause, inCore) {
			continue
		}
		rejection := k.verify(e)
		if rejection != nil {
			rejection.Place = k.places.at(lemma)
			return rejection
		}
		if err := k.ctx.Err(); err != nil {
			return err
		}
	}
	k.withdrawFacts(0)
	return nil
}

// verify checks that a lemma follows by unit propagation, or else is RAT.
func (k *checker) verify(e event) *Rejection {
	lemma := k.arena.literals(e.clause)
	defer k.backtrack(k.analysis.facts)
	conflict := k.refute(lemma)
	if conflict != none {
		k.explain(conflict, lemma, nil)
	} else {
		partner := k.failedResolution(e)
		if partner != none {
			return &Rejection{Fault: NotImplied, Clause: k.spell(e.clause, e.pivot), Partner: k.spell(partner, e.pivot.Not())}
		}
		k.summary.RATLemmas++
	}
	k.summary.CoreLemmas++
	k.derived(e.clause, e.pivot)
	return nil
}

// refute assumes that the open literals of c are false, and returns a conflict or none.
func (k *checker) refute(c cnf.Clause) ref {
	start := k.height()
	for _, l := range c {
		if k.values[l] == unassigned {
			k.assign(l.Not(), none)
		}
	}
	return k.propagate(start)
}

// spell returns a clause in the proof's numbering, for a message. Propagation has reordered its
// literals, so the result starts with first and has the others sorted by variable.
func (k *checker) spell(r ref, first cnf.Lit) cnf.Clause {
	c := cnf.Clause{k.names.name(first)}
	for _, l := range k.arena.literals(r) {
		if l != first {
			c = append(c, k.names.name(l))
		}
	}
	slices.SortFunc(c[1:], cmp.Compare)
	return c
}
