package cdcl

import (
	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/solver/internal/store"
)

// A step of conflict analysis may give a resolvent that is just the reason without the literal that it
// implied. That literal is then of no use in the reason (on-the-fly strengthening: Han and Somenzi;
// Hamadi, Jabbour and Saïs). It goes after the backjump, when the clause is no reason any more.

type weakReason struct {
	clause  store.Ref
	implied lit
	// last says that the analysis ended with this step, so that the learned clause can take the reason's place.
	last bool
}

// strengthener holds the weak reasons of one conflict.
type strengthener struct {
	store *store.Store
	weak  []weakReason
	// proved holds the shorter clauses that a proof with hints has got in advance.
	proved cnf.Batch
	// Only tests read these.
	shortened, replaced int64
}

// consider takes a literal with a reason in the arena, the size of the resolvent on it, and how many literals of that have the conflict's level.
func (t *strengthener) consider(implied lit, resolvent, open int) {
	s := t.store
	r, size := store.Ref(s.State(implied).Reason), 0
	for _, l := range s.Arena.Literals(r) {
		if s.State(l).Level != store.Root {
			size++
		}
	}
	if resolvent < size {
		t.weak = append(t.weak, weakReason{r, implied, open == 1})
	}
}

// prove logs the shorter clauses while their antecedents are still on the trail.
func (t *strengthener) prove(learned []lit) {
	s := t.store
	for _, w := range t.weak {
		if h := s.Arena.Header(w.clause); !w.last && len(learned) > 1 {
			c := t.without(h, w.implied)
			s.Proof.CiteConflict(c)
			s.Proof.Add(c)
			t.proved = t.proved.Append(0, c)
		}
	}
}

// apply takes the learned clause, which has just implied its first literal.
func (t *strengthener) apply(learned []lit) {
	for _, w := range t.weak {
		switch h := t.store.Arena.Header(w.clause); {
		case h.Is(store.Garbage):
		case w.last:
			t.replace(h, learned)
		default:
			t.shorten(h, w.implied)
		}
	}
	for _, c := range t.proved.All() {
		t.store.Proof.Forget(c)
	}
	t.proved = t.proved[:0]
}

// without returns the literals of h but for one, and for those that are false at the root. The result is in Scratch.
func (t *strengthener) without(h *store.Header, implied lit) []lit {
	s := t.store
	s.Scratch = s.Scratch[:0]
	for _, l := range h.Literals() {
		if l != implied && (s.Value(l) == store.Unassigned || s.State(l).Level != store.Root) {
			s.Scratch = append(s.Scratch, l)
		}
	}
	return s.Scratch
}

// shorten can watch the rest at once, as two of its literals had the conflict's level.
func (t *strengthener) shorten(h *store.Header, implied lit) {
	s := t.store
	c := t.without(h, implied)
	s.PickWatches(c)
	s.Discard(h)
	s.AddShorter(h, c)
	t.shortened++
}

// replace does nothing if shrinking has brought other literals into the learned clause.
func (t *strengthener) replace(h *store.Header, learned []lit) {
	s := t.store
	s.InClause.Set(h.Literals(), true)
	subsumed := s.InClause.HasAll(learned)
	s.InClause.Set(h.Literals(), false)
	if !subsumed {
		return
	}
	if why := s.State(learned[0]).Reason; why.InArena() {
		heir := s.Arena.Header(store.Ref(why))
		if h.Is(store.Redundant) {
			heir.Uses, heir.Glue = h.Uses, min(heir.Glue, h.Glue)
		} else {
			heir.Flags &^= store.Redundant
			s.Touch(learned, store.GainedClause)
		}
	}
	s.Discard(h)
	t.replaced++
}
