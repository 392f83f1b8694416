package fraig

import (
	"slices"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/solver/internal/store"
)

// The prover cites the clauses of the reduced graph, and what holds at its root. The proof derives those
// from the store's clauses when they are first cited. None of this counts ticks, so hints do not change the search.

// citations holds the hints of the lemmas that the proof does not have yet.
type citations struct {
	hinted bool // The proof has a use for them.
	hints  cnf.Hints
	ends   []int // in hints, for each lemma
}

// citeConflict names the antecedents of a lemma that the analysis has just returned.
func (p *prover) citeConflict(lemma []edge) {
	if p.hinted {
		p.citeTrail(lemma, p.conflictEdge, p.conflict)
		p.ends = append(p.ends, len(p.hints))
	}
}

// hintsOfProved returns those of a clause that prove has just found to hold. All lemmas must be logged.
func (p *prover) hintsOfProved(c []edge) cnf.Hints {
	if !p.hinted {
		return nil
	}
	implied := c[slices.IndexFunc(c, func(e edge) bool { return p.value(e) == store.True })]
	if state := p.state(implied); state.level > store.Root && state.reason[0] != decided {
		p.citeTrail(c, implied, state.reason)
	}
	hints := p.hints
	p.hints = hints[:0]
	return hints
}

// citeTrail cites what leads from the negation of a lemma to a reason for an edge, and then that reason.
func (p *prover) citeTrail(lemma []edge, implied edge, why reason) {
	for _, e := range lemma {
		p.state(e).mark, p.marked = seen, append(p.marked, e.Var())
	}
	p.spelled = p.spelled[:0]
	p.trace(implied, why)
	for _, n := range p.marked {
		p.nodes[n].mark = unmarked
	}
	p.marked = p.marked[:0]
}

func (p *prover) trace(implied edge, why reason) {
	c := p.spell(implied, why)
	for _, e := range c {
		state := p.state(e)
		if state.mark != unmarked {
			continue
		}
		state.mark, p.marked = seen, append(p.marked, e.Var())
		if state.level == store.Root {
			p.hints = p.hints.Append(e.Not())
		} else if state.reason[0] != decided {
			p.trace(e.Not(), state.reason)
		}
	}
	p.hints = p.hints.Append(c...)
}

// spell returns the whole clause of a reason.
func (p *prover) spell(implied edge, why reason) []edge {
	begin := len(p.spelled)
	switch why[0] {
	case byLearned:
		return p.lemma(lemmaRef(why[1]))
	case byWideGate:
		return p.antecedents(&why)
	case why[1]:
		p.spelled = append(p.spelled, implied, why[0])
	default:
		p.spelled = append(p.spelled, implied, why[0], why[1])
	}
	return p.spelled[begin:]
}
