package drat

import (
	"errors"
	"io"
	"math"
	"slices"

	"github.com/magpie-sat/magpie/internal/cnf"
)

// event is a step that the backward pass must take back.
type event struct {
	clause ref
	pivot  cnf.Lit // the lemma's first literal as written, or deleted
}

// deleted takes the place of the pivot in the event of a deletion. It cannot be a real literal, since
// its variable would be number 2^31.
const deleted cnf.Lit = math.MaxUint32

// load adds the formula's clauses, up to a conflict.
func (k *checker) load(f *cnf.Formula) (conflict ref, err error) {
	var c cnf.Clause
	count := 0
	for given := range f.Clauses() {
		count++
		if count%pollEvery == 0 && k.ctx.Err() != nil {
			return none, k.ctx.Err()
		}
		c = append(c[:0], given...)
		r, isNew, err := k.store(c)
		if err != nil {
			return none, err
		}
		if k.lrat != nil {
			k.lrat.inputs = append(k.lrat.inputs, r)
		}
		if isNew {
			conflict, _ = k.activate(r)
			if conflict != none {
				break
			}
		}
	}
	return conflict, nil
}

// forward applies the proof's steps unchecked, up to a conflict.
func (k *checker) forward(steps *reader) (conflict ref, err error) {
	k.summary.Binary = steps.binary
	for conflict == none {
		s, err := steps.next()
		if errors.Is(err, io.EOF) {
			return none, &Rejection{Fault: Incomplete, Place: s.place}
		}
		if err == nil && s.place.Step%pollEvery == 0 {
			err = k.poll(Reading, int(s.place.Step), 0)
		}
		if err != nil {
			return none, err
		}
		for i, l := range s.clause {
			s.clause[i] = k.names.literal(l)
		}
		if k.names.count() > len(k.origins) {
			k.fitVariables()
		}
		if s.deletes {
			k.delete(s.clause)
			continue
		}
		conflict, err = k.addLemma(s)
		if err != nil {
			return none, err
		}
	}
	return conflict, nil
}

func (k *checker) addLemma(s step) (conflict ref, err error) {
	k.summary.Lemmas++
	if len(s.clause) == 0 {
		// If the empty clause followed by unit propagation, a conflict would have ended the forward
		// pass before this step.
		return none, &Rejection{Fault: NotImplied, Place: s.place}
	}
	pivot := s.clause[0]
	r, isNew, err := k.store(s.clause)
	if err != nil {
		return none, err
	}
	if !isNew {
		k.summary.Duplicates++
		return none, nil
	}
	conflict, matters := k.activate(r)
	if matters {
		k.history = append(k.history, event{r, pivot})
		k.places.add(s.place)
	}
	return conflict, nil
}

// delete removes one copy of c. It ignores the deletion of a unit clause, or of the reason for a fact,
// so that the forward pass never has to withdraw a fact. That is sound, because the lemmas are then
// checked against the clauses that were kept, in the check for RAT too.
func (k *checker) delete(c cnf.Clause) {
	k.summary.Deletions++
	c, hash, r := k.lookUp(c)
	switch {
	case r == none:
		k.summary.AbsentDeletions++
	case *k.arena.copies(r) > 1:
		*k.arena.copies(r)--
	case len(c) == 1 || k.isReason(r):
		k.summary.UnitDeletions++
	default:
		k.index.remove(hash, r)
		wasWatched := k.detach(r)
		if wasWatched {
			k.history = append(k.history, event{r, deleted})
		}
	}
}

// store counts one more copy of c. All copies share one clause, so a duplicate
// costs nothing later.
func (k *checker) store(c cnf.Clause) (r ref, isNew bool, err error) {
	c, hash, r := k.lookUp(c)
	isNew = r == none
	if isNew {
		r, err = k.arena.add(c)
		if err != nil {
			return none, false, err
		}
		k.index.insert(hash, r)
	}
	if copies := k.arena.copies(r); *copies < math.MaxUint32 {
		*copies++
	}
	return r, isNew, nil
}

// lookUp drops the repeated literals of c, in place, and finds it among the present clauses.
func (k *checker) lookUp(c cnf.Clause) (cnf.Clause, clauseHash, ref) {
	distinct := c[:0]
	for _, l := range c {
		if !k.marked[l] {
			k.marked[l] = true
			distinct = append(distinct, l)
		}
	}
	hash := hashOf(distinct)
	r := k.index.find(hash, func(r ref) bool {
		other := k.arena.literals(r)
		return len(other) == len(distinct) && !slices.ContainsFunc(other, func(l cnf.Lit) bool { return !k.marked[l] })
	})
	k.setMarks(distinct, false)
	return distinct, hash, r
}

// activate watches or propagates a new clause, and returns any conflict. It reports that the clause
// does not matter if a fact satisfies it. Facts stay true, so such a clause will never be a reason or
// a conflict, and cannot join the core.
func (k *checker) activate(r ref) (conflict ref, matters bool) {
	c, open := k.arena.literals(r), 0
	for i, l := range c {
		switch k.values[l] {
		case isTrue:
			return none, false
		case unassigned:
			c[open], c[i] = l, c[open]
			open++
		}
	}
	switch open {
	case 0:
		return r, true
	case 1:
		// The clause remains the reason for this fact for as long as it is present, so it needs no
		// watches.
		k.assign(c[0], r)
		return k.propagate(k.height() - 1), true
	default:
		k.attach(r)
		return none, true
	}
}
