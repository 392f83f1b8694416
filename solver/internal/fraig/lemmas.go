package fraig

import (
	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/solver/internal/store"
)

// lemmaRef is the offset of a lemma's length in lemmas.words.
type lemmaRef uint32

type watch struct {
	blocker edge
	lemma   lemmaRef
}

// lemmas are the clauses that the prover has learned since its last reset.
type lemmas struct {
	words   []edge   // each is its length, then its edges
	lists   []uint32 // by edge: its index in watches, or 0
	watches [][]watch
	watched []edge   // those that have a list
	logged  lemmaRef // The proof has the lemmas before this.
}

func (l *lemmas) lemma(r lemmaRef) []edge   { return l.words[r+1 : l.after(r)] }
func (l *lemmas) after(r lemmaRef) lemmaRef { return r + 1 + lemmaRef(l.words[r]) }

func (l *lemmas) watch(e edge, w watch) {
	if l.lists[e] == 0 {
		l.watched = append(l.watched, e)
		l.lists[e] = uint32(len(l.watched))
		if len(l.watched) == len(l.watches) {
			l.watches = append(l.watches, nil)
		}
	}
	list := &l.watches[l.lists[e]]
	*list = append(*list, w)
}

// learn jumps back to where the clause implies its first edge, and assigns that.
func (p *prover) learn(c []edge) {
	r := lemmaRef(len(p.words))
	p.words = append(append(p.words, edge(len(c))), c...)
	if len(c) == 1 {
		p.backtrack(store.Root)
	} else {
		p.backtrack(p.state(c[1]).level)
		p.watch(c[0], watch{c[1], r})
		p.watch(c[1], watch{c[0], r})
	}
	p.assign(c[0], reason{byLearned, edge(r)})
}

// visitWatches propagates the lemmas that watch an edge which has become false.
func (p *prover) visitWatches(falsified edge) bool {
	index := *store.At(p.lists, falsified)
	if index == 0 {
		return true
	}
	list, kept, ok := p.watches[index], 0, true
	p.meter.Stats.Ticks += ticks(1 + len(list)/8)
	for _, w := range list {
		if ok && p.value(w.blocker) != store.True {
			p.meter.Stats.Ticks++
			c := p.lemma(w.lemma)
			w.blocker = c[0] ^ c[1] ^ falsified
			if p.value(w.blocker) != store.True {
				k := 2
				for k < len(c) && p.value(c[k]) == store.False {
					k++
				}
				if k < len(c) {
					c[0], c[1], c[k] = w.blocker, c[k], falsified
					p.watch(c[1], w)
					continue
				}
				// A value for a node that no gate asks about would only wake more gates.
				if state := p.state(w.blocker); state.awake || state.readers != 0 || p.value(w.blocker) == store.False {
					ok = p.imply(w.blocker, reason{byLearned, edge(w.lemma)})
				}
			}
		}
		list[kept] = w
		kept++
	}
	p.watches[index] = list[:kept]
	return ok
}

// logLemmas adds to the proof those that it lacks. The lemmas of a search that ends in an example seldom get there.
func (p *prover) logLemmas() {
	for i, begin := 0, 0; int(p.logged) < len(p.words); i, p.logged = i+1, p.after(p.logged) {
		var hints cnf.Hints
		if p.hinted {
			hints, begin = p.hints[begin:p.ends[i]], p.ends[i]
		}
		p.proof.Add(p.lemma(p.logged), hints)
	}
	p.hints, p.ends = p.hints[:0], p.ends[:0]
}

func (p *prover) forgetLemmas() {
	l := &p.lemmas
	for r := lemmaRef(0); r < l.logged; r = l.after(r) {
		if c := l.lemma(r); len(c) > 1 {
			p.proof.Delete(c)
		}
	}
	for _, e := range l.watched {
		l.watches[l.lists[e]], l.lists[e] = l.watches[l.lists[e]][:0], 0
	}
	l.words, l.watched, l.logged = l.words[:0], l.watched[:0], 0
	p.hints, p.ends = p.hints[:0], p.ends[:0]
}
