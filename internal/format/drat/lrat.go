package drat

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"slices"
	"strconv"

	"github.com/magpie-sat/magpie/internal/cnf"
)

// clauseID numbers a clause in LRAT (Cruz-Filipe, Heule, Hunt, Kaufmann and
// Schneider-Kamp): the formula's from 1 in their order, then the derived ones.
type clauseID uint32

// lrat collects the derivations as the backward pass finds them, from the last to the first, and
// writes them in forward order when all are known.
type lrat struct {
	out         io.Writer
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

func (l *lrat) hint(r ref, isLastUse bool) {
	l.hints = append(l.hints, r)
	if isLastUse {
		l.spent = append(l.spent, r)
	}
}

func (l *lrat) resolve(partner ref) { l.hints = append(l.hints, none, partner) }

// derived ends the derivation that is being collected, and records that it proves r.
func (k *checker) derived(r ref, pivot cnf.Lit) {
	if l := k.lrat; l != nil {
		l.derivations = append(l.derivations, derivation{r, pivot, slices.Clone(l.hints), slices.Clone(l.spent)})
		l.hints, l.spent = l.hints[:0], l.spent[:0]
	}
}

// lratWriter formats the lines of an LRAT proof. Its methods may ignore errors, because its
// bufio.Writer keeps the first one for Flush.
type lratWriter struct {
	*bufio.Writer
	arena *arena
	names *names
	last  clauseID
}

func (k *checker) writeLRAT(f *cnf.Formula) error {
	w := lratWriter{bufio.NewWriter(k.lrat.out), &k.arena, &k.names, clauseID(f.Len())}
	w.trim(f, k.lrat.inputs)
	var err error
	total := len(k.lrat.derivations)
	for done := 0; done < total && err == nil; done++ {
		if done%pollEvery == 0 {
			if err := k.poll(Writing, done, total); err != nil {
				return err
			}
		}
		err = w.derive(k.lrat.derivations[total-1-done])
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
	var unused []clauseID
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
			unused = append(unused, id)
		case len(given) > len(w.arena.literals(r)):
			w.begin(r, given[0])
			w.number(int64(id))
			_ = w.end() // Flush reports it.
			unused = append(unused, id)
		default:
			*w.arena.id(r) = id
		}
	}
	w.delete(len(unused), func(i int) clauseID { return unused[i] })
}

func (w *lratWriter) derive(d derivation) error {
	w.begin(d.clause, d.pivot)
	if len(d.hints) > 0 && d.hints[0] == none {
		w.resolutions(d.hints)
	} else {
		w.ids(d.hints)
	}
	err := w.end()
	if d.clause != none {
		w.delete(len(d.spent), func(i int) clauseID { return *w.arena.id(d.spent[i]) })
	}
	return err
}

// resolutions writes the hints of a RAT lemma. LRAT requires the resolution partners in the order of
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
		w.number(-int64(*w.arena.id(group[0])))
		w.ids(group[1:])
	}
}

func (w *lratWriter) ids(clauses []ref) {
	for _, r := range clauses {
		w.number(int64(*w.arena.id(r)))
	}
}

// begin gives r the next id, and writes its line up to the hints.
func (w *lratWriter) begin(r ref, pivot cnf.Lit) {
	w.last++
	*w.arena.id(r) = w.last
	w.number(int64(w.last))
	if r != none {
		w.number(int64(w.names.name(pivot).Dimacs()))
	}
	for _, l := range w.arena.literals(r) {
		if l != pivot {
			w.number(int64(w.names.name(l).Dimacs()))
		}
	}
	w.number(0)
}

func (w *lratWriter) delete(count int, id func(int) clauseID) {
	if count == 0 {
		return
	}
	w.number(int64(w.last))
	_, _ = w.WriteString("d ") // Flush reports it.
	for i := range count {
		w.number(int64(id(i)))
	}
	_ = w.end()
}

func (w *lratWriter) number(n int64) {
	_, _ = w.Write(append(strconv.AppendInt(w.AvailableBuffer(), n, 10), ' ')) // Flush reports it.
}

func (w *lratWriter) end() error {
	_, err := w.WriteString("0\n")
	return err
}
