package drat

import (
	"slices"

	"github.com/magpie-sat/magpie/internal/cnf"
)

// occurrences lists the core's clauses by literal. Most proofs never need it.
type occurrences [][]ref

func (o occurrences) add(r ref, c cnf.Clause) {
	for _, l := range c {
		o[l] = append(o[l], r)
	}
}

// partners returns the present clauses of the core that hold l. A clause in the core
// is present until the backward pass comes to the step that added it.
func (k *checker) partners(l cnf.Lit, lemma ref) []ref {
	if k.occurrences == nil {
		k.occurrences = make(occurrences, len(k.values))
		for r := range k.arena.below(lemma) {
			if k.arena.has(r, inCore) {
				k.occurrences.add(r, k.arena.literals(r))
			}
		}
	}
	k.occurrences[l] = slices.DeleteFunc(k.occurrences[l], func(r ref) bool { return r >= lemma })
	return k.occurrences[l]
}

// failedResolution returns a clause whose resolvent with the lemma does not follow by unit
// propagation, or none if the lemma is RAT. The lemma's negation must be on the trail, propagated
// without a conflict.
//
// Only clauses of the core are resolved with, because only the core has to stay satisfied when the
// pivot is flipped. Clauses that join the core during this check need no resolution: they cannot
// contain the pivot's negation, since that is assumed true and they were unit or false.
func (k *checker) failedResolution(e event) ref {
	if o := k.origins[e.pivot.Var()]; o.position < k.analysis.facts {
		// The pivot's negation is a fact. The other literals of its reason are false already, so the
		// resolvent with that clause leads to no conflict.
		return o.reason
	}
	lemma, height := k.arena.literals(e.clause), k.height()
	k.setMarks(lemma, true)
	defer k.setMarks(lemma, false)
	for _, partner := range k.partners(e.pivot.Not(), e.clause) {
		if k.lrat != nil {
			k.lrat.resolve(partner)
		}
		if k.ctx.Err() != nil {
			return partner // The caller reports the cancellation instead of this rejection.
		}
		follows := k.resolventFollows(lemma, k.arena.literals(partner), e.pivot)
		if !follows {
			return partner
		}
		k.backtrack(height)
	}
	return none
}

// resolventFollows reports whether the resolvent of lemma and partner follows by unit propagation, and
// adds the clauses that show it to the core. The literals of lemma must be marked.
func (k *checker) resolventFollows(lemma, partner cnf.Clause, pivot cnf.Lit) bool {
	// If the partner has true literals, assuming them false makes their reasons conflict. We take the
	// earliest on the trail, because its reason cannot depend on any of the others.
	earliest := origin{position: k.height()}
	for _, l := range partner {
		switch {
		case l == pivot.Not():
		case k.marked[l.Not()]:
			return true // a tautology
		case k.values[l] == isTrue && k.origins[l.Var()].position < earliest.position:
			earliest = k.origins[l.Var()]
		}
	}
	conflict := earliest.reason
	if earliest.position < k.analysis.facts {
		conflict = k.analysis.units[earliest.position]
	} else if conflict == none {
		conflict = k.refute(partner)
	}
	if conflict != none {
		k.explain(conflict, lemma, partner)
	}
	return conflict != none
}
