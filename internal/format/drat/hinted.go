package drat

import (
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/format/lrat"
)

// hintedChecker checks LRAT in one pass, and keeps only the clauses that are not deleted.
type hintedChecker struct {
	names   names
	clauses numbered
	summary Summary

	isFalse []bool // by literal
	trail   []cnf.Lit
	uses    []int // by literal: how many clauses have it

	// unhinted, if set, gets the steps as binary DRAT.
	unhinted *bytes.Buffer
}

func checkLRAT(ctx context.Context, f *cnf.Formula, steps *reader, o Options) (Summary, error) {
	k := &hintedChecker{names: newNames(f), clauses: numbered{given: make([]int, f.Len())}, summary: Summary{Binary: steps.binary, LRAT: true}}
	err := k.load(ctx, f)
	if o.LRAT != nil {
		k.unhinted = &bytes.Buffer{}
	}
	if err == nil {
		err = k.run(ctx, steps, o.Progress)
	}
	if err != nil || o.LRAT == nil {
		return k.summary, err
	}
	// To find the core is the work of the other checker.
	summary, unhinted := k.summary, newReader(ctx, k.unhinted)
	return summary, newChecker(ctx, f, o).run(f, unhinted)
}

func (k *hintedChecker) load(ctx context.Context, f *cnf.Formula) error {
	k.fitVariables()
	k.clauses.words = make([]cnf.Lit, 0, numberedHeader*f.Len()+f.Literals())
	var c cnf.Clause
	id := lrat.ID(0)
	for given := range f.Clauses() {
		if id++; id%pollEvery == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		c = append(c[:0], given...)
		k.add(id, k.distinct(c))
	}
	return nil
}

func (k *hintedChecker) fitVariables() {
	k.isFalse, k.uses = extend(k.isFalse, 2*k.names.count()), extend(k.uses, 2*k.names.count())
}

// distinct drops the repeated literals of c, in place.
func (k *hintedChecker) distinct(c cnf.Clause) cnf.Clause {
	k.falsify(c...)
	c = append(c[:0], k.trail...)
	k.undo(0)
	return c
}

func (k *hintedChecker) run(ctx context.Context, steps *reader, progress func(Progress)) error {
	var s hintedStep
	for {
		err := steps.nextHinted(&s)
		if errors.Is(err, io.EOF) {
			return &Rejection{Fault: Incomplete, Place: s.place}
		}
		if err == nil && s.place.Step%pollEvery == 0 {
			if progress != nil {
				progress(Progress{Reading, s.place.Step, 0})
			}
			err = ctx.Err()
		}
		if err != nil {
			return err
		}
		if s.deletes {
			k.delete(s.ids)
			continue
		}
		if fault := k.derive(&s); fault != nil {
			return &Rejection{Fault: BadHints, Place: s.place, detail: fmt.Sprintf("lemma %d, %s: %v", s.id, k.spell(s.clause), fault)}
		}
		if len(s.clause) == 0 {
			return nil
		}
	}
}

func (k *hintedChecker) derive(s *hintedStep) error {
	for i, l := range s.clause {
		s.clause[i] = k.names.literal(l)
	}
	k.fitVariables()
	s.clause = k.distinct(s.clause)
	if k.clauses.find(s.id) != nil {
		return errors.New("another clause has that number")
	}
	err := k.verify(s.clause, s.ids)
	k.undo(0)
	if err == nil {
		k.summary.Lemmas++
		k.summary.CoreLemmas++
		k.add(s.id, s.clause)
		k.unhint('a', s.clause)
	}
	return err
}

func (k *hintedChecker) add(id lrat.ID, c cnf.Clause) {
	k.clauses.add(id, c)
	for _, l := range c {
		k.uses[l]++
	}
}

func (k *hintedChecker) delete(ids []lrat.ID) {
	for _, id := range ids {
		k.summary.Deletions++
		c, present := k.clauses.clause(id)
		if !present {
			k.summary.AbsentDeletions++
			continue
		}
		for _, l := range c {
			k.uses[l]--
		}
		k.unhint('d', c)
		k.clauses.delete(id)
	}
}

func (k *hintedChecker) unhint(kind byte, c cnf.Clause) {
	if k.unhinted == nil {
		return
	}
	step := append(k.unhinted.AvailableBuffer(), kind)
	for _, l := range c {
		step = binary.AppendUvarint(step, uint64(k.names.name(l))+2)
	}
	k.unhinted.Write(append(step, 0))
}

// falsify reports whether one of the literals was true.
func (k *hintedChecker) falsify(literals ...cnf.Lit) (conflict bool) {
	for _, l := range literals {
		conflict = conflict || k.isFalse[l.Not()]
		if !k.isFalse[l] {
			k.isFalse[l], k.trail = true, append(k.trail, l)
		}
	}
	return conflict
}

func (k *hintedChecker) undo(height int) {
	for _, l := range k.trail[height:] {
		k.isFalse[l] = false
	}
	k.trail = k.trail[:height]
}

var errNoConflict = errors.New("its hints end without a conflict")

// verify checks that a lemma follows by unit propagation, or else is RAT on its first literal.
func (k *hintedChecker) verify(lemma cnf.Clause, hints []lrat.ID) error {
	if tautology := k.falsify(lemma...); tautology {
		return nil
	}
	units, resolutions := cutAtPartner(hints)
	conflict, err := k.propagate(units)
	if conflict || err != nil {
		return err
	}
	if len(lemma) == 0 || len(resolutions) == 0 && len(units) > 0 && k.uses[lemma[0].Not()] > 0 {
		return errNoConflict
	}
	k.summary.RATLemmas++
	return k.resolve(lemma[0], resolutions)
}

// cutAtPartner cuts before the first clause to resolve with.
func cutAtPartner(hints []lrat.ID) (units, rest []lrat.ID) {
	if i := slices.IndexFunc(hints, func(id lrat.ID) bool { return id < 0 }); i >= 0 {
		return hints[:i], hints[i:]
	}
	return hints, nil
}

// propagate needs each hint up to a conflict to have at most one literal that is not false.
func (k *hintedChecker) propagate(hints []lrat.ID) (conflict bool, err error) {
	for _, id := range hints {
		c, present := k.clauses.clause(id)
		if !present {
			return false, fmt.Errorf("its hint %d is no clause, or is deleted", id)
		}
		open, implied := 0, cnf.Lit(0)
		for _, l := range c {
			if !k.isFalse[l] {
				open, implied = open+1, l
			}
		}
		if open == 0 {
			return true, nil
		}
		if open > 1 {
			return false, fmt.Errorf("its hint %d, %s, is neither unit nor false", id, k.spell(c))
		}
		k.falsify(implied.Not())
	}
	return false, nil
}

// resolve checks the resolvent with each clause that has the negation of the pivot.
func (k *hintedChecker) resolve(pivot cnf.Lit, hints []lrat.ID) error {
	var partners []lrat.ID
	for len(hints) > 0 {
		id, units := -hints[0], []lrat.ID(nil)
		units, hints = cutAtPartner(hints[1:])
		partner, present := k.clauses.clause(id)
		if !present || !slices.Contains(partner, pivot.Not()) {
			return fmt.Errorf("its hint %d is no clause to resolve with", -id)
		}
		if err := k.resolveWith(partner, pivot, units); err != nil {
			return fmt.Errorf("for the resolvent with clause %d, %w", id, err)
		}
		partners = append(partners, id)
	}
	slices.Sort(partners)
	if partners = slices.Compact(partners); len(partners) == k.uses[pivot.Not()] {
		return nil
	}
	// Some writers leave out the clauses whose resolvents need no hint.
	for id, partner := range k.clauses.all() {
		if _, listed := slices.BinarySearch(partners, id); !listed && slices.Contains(partner, pivot.Not()) {
			if err := k.resolveWith(partner, pivot, nil); err != nil {
				return fmt.Errorf("it has no hints for its resolvent with clause %d, %s", id, k.spell(partner))
			}
		}
	}
	return nil
}

func (k *hintedChecker) resolveWith(partner cnf.Clause, pivot cnf.Lit, hints []lrat.ID) error {
	defer k.undo(len(k.trail))
	for _, l := range partner {
		if l == pivot.Not() {
			continue
		}
		if satisfied := k.falsify(l); satisfied {
			return nil
		}
	}
	conflict, err := k.propagate(hints)
	if err == nil && !conflict {
		return errNoConflict
	}
	return err
}

// spell quotes a clause as the proof numbers it.
func (k *hintedChecker) spell(c cnf.Clause) string {
	named := make(cnf.Clause, len(c))
	for i, l := range c {
		named[i] = k.names.name(l)
	}
	return named.Brief()
}
