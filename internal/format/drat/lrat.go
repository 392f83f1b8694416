package drat

import (
	"cmp"
	"fmt"
	"io"
	"slices"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/format/lrat"
)

// clauseID is a clause's lrat.ID, as the arena has room for it.
type clauseID uint32

// derivations collects the hints as the backward pass finds them, from the last lemma to the first, and
// writes them in forward order when all are known.
type derivations struct {
	out         io.Writer
	text, plain bool
	inputs      []ref // the formula's clauses, up to a conflict among them
	derivations []derivation

	hints, spent []ref // those of the derivation that is being collected
}

type derivation struct {
	clause ref // none for the empty clause
	pivot  cnf.Lit
	hints  []ref // In a RAT derivation, a none announces each resolution partner.
	spent  []ref // the hints that no later derivation needs
}

func (l *derivations) hint(r ref, isLastUse bool) {
	l.hints = append(l.hints, r)
	if isLastUse {
		l.spent = append(l.spent, r)
	}
}

func (l *derivations) resolve(partner ref) { l.hints = append(l.hints, none, partner) }

// derived ends the derivation that is being collected, and records that it proves r.
func (k *checker) derived(r ref, pivot cnf.Lit) {
	if l := k.lrat; l != nil {
		l.derivations = append(l.derivations, derivation{r, pivot, slices.Clone(l.hints), slices.Clone(l.spent)})
		l.hints, l.spent = l.hints[:0], l.spent[:0]
	}
}

// lratWriter numbers the clauses of the core.
type lratWriter struct {
	*lrat.Writer
	arena  *arena
	names  *names
	clause cnf.Clause
	hints  []lrat.ID
}

func (k *checker) writeLRAT(f *cnf.Formula) error {
	isNew := func(l cnf.Lit) bool { return int(k.names.name(l).Var()) >= f.Declared() }
	hasNew := func(d derivation) bool { return slices.ContainsFunc(k.arena.literals(d.clause), isNew) }
	if k.lrat.plain && (k.summary.RATLemmas > 0 || slices.ContainsFunc(k.lrat.derivations, hasNew)) {
		return lrat.ErrExtended
	}
	w := lratWriter{Writer: lrat.NewWriter(k.lrat.out, f.Len(), k.lrat.text), arena: &k.arena, names: &k.names}
	w.trim(f, k.lrat.inputs)
	total := len(k.lrat.derivations)
	for done := 0; done < total && w.Err() == nil; done++ {
		if done%pollEvery == 0 {
			if err := k.poll(Writing, done, total); err != nil {
				return err
			}
		}
		w.derive(k.lrat.derivations[total-1-done])
	}
	if err := w.Flush(); err != nil {
		return fmt.Errorf("cannot write its LRAT: %w", err)
	}
	return nil
}

// trim numbers the formula's clauses, and deletes those outside the core. They must go because RAT
// lemmas were checked against the core only. A clause with repeated literals is replaced by a copy
// without them, since some checkers would never take it for a unit.
func (w *lratWriter) trim(f *cnf.Formula, inputs []ref) {
	var unused []lrat.ID
	id, newest := clauseID(0), none
	for given := range f.Clauses() {
		r := none
		id++
		// A clause that is not newer in the arena than all before it is a duplicate.
		if int(id) <= len(inputs) && inputs[id-1] > newest {
			r = inputs[id-1]
			newest = r
		}
		switch {
		case r == none || !w.arena.has(r, inCore):
			unused = append(unused, lrat.ID(id))
		case len(given) > len(w.arena.literals(r)):
			w.hints = append(w.hints[:0], lrat.ID(id))
			w.add(r, given[0])
			unused = append(unused, lrat.ID(id))
		default:
			*w.arena.id(r) = id
		}
	}
	w.Delete(unused...)
}

func (w *lratWriter) derive(d derivation) {
	w.hints = w.hints[:0]
	if len(d.hints) > 0 && d.hints[0] == none {
		w.resolutions(d.hints)
	} else {
		w.cite(d.hints)
	}
	w.add(d.clause, d.pivot)
	w.hints = w.hints[:0]
	w.cite(d.spent)
	if d.clause != none {
		w.Delete(w.hints...)
	}
}

// resolutions cites the hints of a RAT lemma. LRAT requires the resolution partners in the order of
// their ids.
func (w *lratWriter) resolutions(hints []ref) {
	var groups [][]ref // each a partner, then its hints
	for at, r := range slices.Backward(hints) {
		if r == none {
			groups, hints = append(groups, hints[at+1:]), hints[:at]
		}
	}
	slices.SortFunc(groups, func(a, b []ref) int { return cmp.Compare(*w.arena.id(a[0]), *w.arena.id(b[0])) })
	for _, group := range groups {
		w.hints = append(w.hints, -lrat.ID(*w.arena.id(group[0])))
		w.cite(group[1:])
	}
}

func (w *lratWriter) cite(clauses []ref) {
	for _, r := range clauses {
		w.hints = append(w.hints, lrat.ID(*w.arena.id(r)))
	}
}

// add gives r the next id, and writes it with the hints so far.
func (w *lratWriter) add(r ref, pivot cnf.Lit) {
	w.clause = w.clause[:0]
	if r != none {
		w.clause = append(w.clause, w.names.name(pivot))
	}
	for _, l := range w.arena.literals(r) {
		if l != pivot {
			w.clause = append(w.clause, w.names.name(l))
		}
	}
	*w.arena.id(r) = clauseID(w.Add(w.clause, w.hints))
}
