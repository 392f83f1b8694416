package presolve

import (
	"iter"
	"slices"

	"github.com/magpie-sat/magpie/internal/engine"
	"github.com/magpie-sat/magpie/internal/host/memory"
	"github.com/magpie-sat/magpie/solver/internal/crew"
	"github.com/magpie-sat/magpie/solver/internal/store"
)

// Elimination is the heaviest step, and a local one: it touches only the clauses of one
// variable. So the clauses are divided into parts, and each part eliminates the variables that
// no other part mentions, on a core of its own.

// source is the clauses to divide, in the store's numbering.
type source struct {
	each              iter.Seq[[]lit]
	clauses, literals int
}

func storedClauses(s *store.Store) source {
	return source{s.EachClause, s.Irredundant, s.LiteralCount()}
}

// givenClauses is for a store that has only just got its variables, and so numbers them as the formula does.
func givenClauses(s *store.Store) source {
	each := func(yield func([]lit) bool) {
		for c := range s.Formula.Clauses() {
			s.Spend(1)
			if !yield(c) {
				return
			}
		}
	}
	return source{each, s.Formula.Len(), s.Formula.Literals()}
}

// eliminateInParts leaves the shared variables, and those near them, to a turn of elimination
// on the whole store. It reports false, and does nothing, if the formula is small or does not divide well.
func eliminateInParts(s *store.Store, from source, c *crew.Crew) bool {
	cores := c.Cores()
	fewest, most := partsWanted(s, from.clauses, cores)
	// The parts' clauses, their results and their extensions exist together for a moment.
	if most < 2 || !s.Config.Memory.Allows(40*memory.Size(from.clauses)+16*memory.Size(from.literals)) {
		return false
	}
	division := newSurvey(s, from).bestPartition(fewest, most, cores)
	if division == nil {
		return false
	}
	s.Proof.AddCleaned()
	parts := division.cut(from)
	s.DropIrredundant()
	// The longest start first, so that the cores end together.
	for _, p := range slices.SortedStableFunc(slices.Values(parts), func(a, b *part) int { return len(b.given) - len(a.given) }) {
		c.Start(&p.Task, p.eliminate)
	}
	for _, p := range parts {
		c.Await(&s.Meter, &p.Task)
	}
	for v := range s.Vars {
		if !division.shared(store.Var(v)) {
			s.Vars[v].Flags &^= store.LostClause | store.GainedClause
		}
	}
	for _, p := range parts {
		p.mergeInto(s)
	}
	s.Attach()
	return true
}

// cut copies the clauses into parts.
func (p *partition) cut(from source) []*part {
	s := p.store
	frozen := make([]bool, s.Formula.Vars())
	for v, outer := range s.Names.Outer {
		frozen[outer] = p.shared(store.Var(v)) || s.Vars[v].Flags&store.Frozen != 0
	}
	parts := make([]*part, p.parts())
	for i := range parts {
		parts[i] = newPart(s, frozen, p.words(i))
	}
	for c := range from.each {
		to := parts[p.partOf(c)]
		to.given = to.given.Append(0, s.Names.External(c))
	}
	return parts
}

// mergeInto adds what is left of the part to the store that it came from, while nothing is watched there.
func (p *part) mergeInto(s *store.Store) {
	s.Room.Refused = s.Room.Refused || p.shortOfMemory
	for _, outer := range p.removed {
		s.Remove(s.Names.Inner[outer])
	}
	s.Extension = memory.Append(s.Tables, s.Extension, p.extension...)
	s.Spend(engine.Ticks(len(p.removed)/4 + len(p.extension)/64))
	if p.proof != nil {
		p.proof.Join(p.left.Clauses())
	}
	for left := range p.left.Clauses() {
		if c, ok := s.Internal(left); ok {
			s.Proof.AddCleanedCopy(c, left)
			s.AddDetached(c, store.Pinned)
		}
		s.Spend(1)
	}
	p.tables.Close()
	*p = part{}
}
