package drat

import (
	"slices"

	"github.com/magpie-sat/magpie/internal/cnf"
)

// standing is what an analysis knows of a variable.
type standing uint8

const (
	unseen  standing = iota
	settled          // it needs no explanation: it is assumed, or is a fact whose unit clause is in use
	pending          // the clause that implied it has yet to be added to the chain
)

// analysis finds the clauses that a conflict depends on.
//
// It does not look behind facts, which are the literals that hold without any assumption. Each fact
// counts as a unit clause, and that is derived only once, when the backward pass withdraws the fact. A
// long chain of facts is therefore not walked again for every lemma.
type analysis struct {
	facts     trailIndex // the number of facts at the start of the trail
	units     []ref      // by position on the trail: the fact as a clause
	standings []standing // by variable
	seen      []cnf.Var
	chain     []ref // the clauses that were used, from the conflict back to the assumptions
}

func (k *checker) startAnalysis() error {
	k.analysis = analysis{facts: k.height(), units: make([]ref, k.height()), standings: make([]standing, len(k.origins))}
	for i, l := range k.trail {
		unit := k.origins[l.Var()].reason
		if len(k.arena.literals(unit)) > 1 {
			var err error
			unit, err = k.arena.add(cnf.Clause{l})
			if err != nil {
				return err
			}
		}
		k.analysis.units[i] = unit
	}
	return nil
}

func (a *analysis) see(v cnf.Var, s standing) {
	a.standings[v] = s
	a.seen = append(a.seen, v)
}

// explain adds to the core the clauses by which unit propagation falsifies conflict, once the literals
// of lemma and partner are assumed false. It takes them in the order in which they propagate, which is
// the order that LRAT needs for its hints.
func (k *checker) explain(conflict ref, lemma, partner cnf.Clause) {
	a := &k.analysis
	for _, assumed := range [...]cnf.Clause{lemma, partner} {
		for _, l := range assumed {
			a.see(l.Var(), settled)
		}
	}
	for at, open := k.height(), k.expand(conflict); open > 0; {
		at--
		if v := k.trail[at].Var(); a.standings[v] == pending {
			open += k.expand(k.origins[v].reason) - 1
		}
	}
	for _, r := range slices.Backward(a.chain) {
		k.use(r)
	}
	for _, v := range a.seen {
		a.standings[v] = unseen
	}
	a.seen, a.chain = a.seen[:0], a.chain[:0]
}

// expand adds r to the chain, and returns how many of its variables have newly become pending.
func (k *checker) expand(r ref) (more int) {
	a := &k.analysis
	a.chain = append(a.chain, r)
	for _, l := range k.arena.literals(r) {
		v := l.Var()
		if a.standings[v] != unseen {
			continue
		}
		if at := k.origins[v].position; at < a.facts {
			a.see(v, settled)
			k.use(a.units[at])
		} else {
			a.see(v, pending)
			more++
		}
	}
	return more
}

// withdrawFacts shortens the trail, and derives the facts that the core needs from
// their reasons.
func (k *checker) withdrawFacts(height trailIndex) {
	a := &k.analysis
	for a.facts > height {
		a.facts--
		fact, unit := k.trail[a.facts], a.units[a.facts]
		if reason := k.origins[fact.Var()].reason; reason != unit && k.arena.has(unit, inCore) {
			k.explain(reason, k.arena.literals(unit), nil)
			k.derived(unit, fact)
		}
	}
	k.backtrack(height)
}

// use records that the current derivation depends on r, which makes r a part of the core.
func (k *checker) use(r ref) {
	isNew := !k.arena.has(r, inCore)
	if k.lrat != nil {
		k.lrat.hint(r, isNew)
	}
	if !isNew {
		return
	}
	wasWatched := k.detach(r)
	k.arena.set(r, inCore)
	if wasWatched {
		k.attach(r)
	}
	if k.occurrences != nil {
		k.occurrences.add(r, k.arena.literals(r))
	}
	if r < k.firstLemma {
		k.summary.CoreClauses++
	}
}
