package dpll

import (
	"slices"

	"github.com/magpie-sat/magpie/internal/cnf"
)

// Propagation keeps no reasons, since only a proof with hints has a use for them. They are found afterwards: a literal's
// reason is any clause whose other literals were false before it, and otherwise the lemma by which it was assumed.

// tracer finds the antecedents of a conflict. It counts no ticks, so hints do not change the search.
type tracer struct {
	hinted bool // The proof has a use for them.
	hints  cnf.Hints
	// places has each assigned variable's position on the trail. A settled one needs no reason, or has had its own cited.
	places  []int32
	settled []bool
	spelled cnf.Clause // a stack
	look    int        // where the present look-ahead starts on the trail, or its size
}

// citeConflict cites the antecedents of a lemma, if the trail has a conflict. The lemma negates so much of the
// position, and the literals at the given places of the trail. The first of those starts a look-ahead.
func (s *Solver) citeConflict(depth int, looks ...int) {
	t := &s.tracer
	if !t.hinted || s.head == 0 {
		return
	}
	t.places, t.settled = slices.Grow(t.places[:0], s.clauses.vars)[:s.clauses.vars], slices.Grow(t.settled[:0], s.clauses.vars)[:s.clauses.vars]
	for place, l := range s.stack[:s.size] {
		t.places[l.Var()], t.settled[l.Var()] = int32(place), false
	}
	for _, l := range s.cube {
		t.settled[l.Var()] = true
	}
	for _, branch := range s.path[:max(depth-len(s.cube), 0)] {
		t.settled[branch.literal.Var()] = true
	}
	t.look, t.spelled = s.size, t.spelled[:0]
	for _, place := range looks {
		t.settled[s.stack[place].Var()], t.look = true, min(t.look, place)
	}
	if conflict := s.clauseWith(s.stack[s.head-1].Not(), s.size); conflict != nil {
		s.trace(conflict)
	}
}

// trace cites the reasons of a clause's false literals, and then the clause.
func (s *Solver) trace(c cnf.Clause) {
	t := &s.tracer
	for _, l := range c {
		if t.settled[l.Var()] {
			continue
		}
		t.settled[l.Var()] = true
		place := int(t.places[l.Var()])
		if reason := s.clauseWith(l.Not(), place); reason != nil {
			s.trace(reason)
		} else if place >= s.rootSize {
			s.trace(s.lemmaFor(place))
		}
	}
	t.hints = t.hints.Append(c...)
}

// clauseWith returns a clause of l whose other literals were false before a place on the trail, or nil.
func (s *Solver) clauseWith(l cnf.Lit, before int) cnf.Clause {
	t, lists := &s.tracer, &s.clauses.of[l]
	wasFalse := func(other cnf.Lit) bool { return s.values[other] == isFalse && int(t.places[other.Var()]) < before }
	for _, other := range lists.binary {
		if wasFalse(other) {
			return t.spell(l, other)
		}
	}
	for _, p := range lists.ternary {
		if s.values[p.a]+s.values[p.b] == 2*isFalse && wasFalse(p.a) && wasFalse(p.b) {
			return t.spell(l, p.a, p.b)
		}
	}
	for _, id := range lists.long {
		c := s.clauses.long[id]
		if s.open[id] <= 1 && !slices.ContainsFunc(c, func(other cnf.Lit) bool { return other != l && !wasFalse(other) }) {
			return c
		}
	}
	return nil
}

// lemmaFor returns the one by which the literal at a place was assumed: it follows from the position as it was then.
func (s *Solver) lemmaFor(place int) cnf.Clause {
	t := &s.tracer
	begin := len(t.spelled)
	t.spelled = append(t.spelled, s.stack[place])
	for _, l := range s.cube {
		t.spelled = append(t.spelled, l.Not())
	}
	for _, branch := range s.path {
		if branch.start < place {
			t.spelled = append(t.spelled, branch.literal.Not())
		}
	}
	if t.look < place {
		t.spelled = append(t.spelled, s.stack[t.look].Not())
	}
	return t.spelled[begin:]
}

func (t *tracer) spell(c ...cnf.Lit) cnf.Clause {
	t.spelled = append(t.spelled, c...)
	return t.spelled[len(t.spelled)-len(c):]
}
