package cdcl

import "github.com/magpie-sat/magpie/solver/internal/store"

// Minimisation drops the literals of a learned clause that its others imply
// (Sörensson and Biere). It remembers the literals that were found not to be implied (Van Gelder).

const maxMinimizeDepth = 200

// minimize also sorts the clause, latest literal first.
func (a *analyzer) minimize() {
	s := a.store
	a.keys = a.keys[:0]
	for _, l := range a.learned[1:] {
		v := s.State(l)
		f := store.At(s.Frames, v.Level)
		// Only a literal with an earlier one of its level in the clause can be implied.
		redundant := false
		if f.Count >= 2 && v.Position != f.Earliest {
			redundant = a.reasonImplied(v, 0)
		}
		if !redundant {
			a.keys = append(a.keys, store.MakeKey(^v.Position, uint32(l)))
		}
	}
	store.SortKeys(a.keys, &a.spare)
	a.learned = a.learned[:1]
	for _, key := range a.keys {
		a.learned = append(a.learned, lit(key.Item()))
	}
}

// reasonImplied reports whether all that implied v follows from the learned clause.
func (a *analyzer) reasonImplied(v *store.VarState, depth int) bool {
	s := a.store
	if v.Reason == store.NoReason {
		return false
	}
	if v.Reason.Binary() {
		return a.isImplied(v.Reason.Other(), depth)
	}
	for _, l := range s.Antecedents(v.Reason) {
		w := s.State(l)
		if w != v && w.Marks&(store.Seen|store.Implied) == 0 && !a.isImplied(l, depth) {
			return false
		}
	}
	return true
}

// isImplied is reasonImplied for a literal, and remembers the result in its marks.
func (a *analyzer) isImplied(l lit, depth int) bool {
	s := a.store
	v := s.State(l)
	if v.Level == store.Root || v.Marks&(store.Seen|store.Implied) != 0 {
		return true
	}
	// To be implied, a literal needs an earlier one of its own level in the clause.
	f := store.At(s.Frames, v.Level)
	if v.Marks&store.NotImplied != 0 || f.Count == 0 || v.Position < f.Earliest || depth > maxMinimizeDepth {
		return false
	}
	ok := a.reasonImplied(v, depth+1)
	if ok {
		v.Marks |= store.Implied
	} else {
		v.Marks |= store.NotImplied
	}
	a.marked = append(a.marked, l.Var())
	return ok
}
