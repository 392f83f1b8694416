package cdcl

import (
	"slices"

	"github.com/magpie-sat/magpie/internal/engine"
)

// Bounded variable elimination replaces the clauses of a variable with their
// resolvents, where that makes few more of them (Eén and Biere). The number of
// extra clauses that it accepts doubles whenever no variable is left to try (Nabeshima,
// Iwanuma and Inoue).

const (
	firstElimination    = 2000
	eliminateInterval   = 5000
	eliminateShare      = 0.1
	eliminateFloor      = 2_000_000
	eliminatePerClause  = 100 // ticks, at the first turn
	eliminateRounds     = 2
	maxExtraClauses     = 16
	maxPivotOccurrences = 2000
	spareListedWords    = 1 << 22
	maxResolventSize    = 100
)

type eliminator struct {
	counts     []uint32 // occurrences by literal; nil unless connected
	order      heap     // cheapest variable first
	extra      int      // clauses that an elimination may add
	subsumers  []ref
	sides      [2][]ref // the pivot's clauses, by its sign
	resolvents []lit    // each is its length, then its literals
	definer    definer
}

func (s *Solver) eliminationDue() bool { return s.stats.Conflicts >= s.eliminations.next }

func (s *Solver) eliminate() {
	floor := ticks(eliminateFloor)
	if s.eliminations.count == 0 {
		floor += eliminatePerClause * ticks(s.irredundant)
	}
	s.eliminateWithin(s.allowance(&s.efforts.eliminate, eliminateShare, floor))
	s.eliminations.count++
	s.eliminations.next = s.stats.Conflicts + s.interval(eliminationInterval(s.eliminations.count))
}

func eliminationInterval(turns int64) float64 {
	if turns == 0 {
		return firstElimination
	}
	return eliminateInterval * growth(turns, 2)
}

func (s *Solver) eliminateWithin(allowed ticks) {
	if !s.hasRoomToConnect() {
		return
	}
	s.connect()
	end := s.stats.Ticks + allowed
	for range eliminateRounds {
		s.enter(engine.Subsume)
		s.subsumeAll(allowed / 4)
		s.enter(engine.Eliminate)
		before := s.fired.eliminated
		complete := s.eliminateRound(end)
		for !complete && !s.inconsistent && s.stats.Ticks <= end {
			// Relisting drops the garbage in place, which costs less than the memory to grow into.
			s.disconnect()
			if s.inconsistent || !s.hasRoomToConnect() {
				break
			}
			s.connect()
			complete = s.eliminateRound(end)
		}
		if !complete {
			break
		}
		if int(s.fired.eliminated-before)*100 <= s.activeVariables() {
			s.raiseExtra()
			break
		}
	}
	if s.eliminator.counts != nil {
		s.disconnect()
	}
}

func (s *Solver) raiseExtra() {
	if e := &s.eliminator; e.extra < maxExtraClauses {
		e.extra = max(1, 2*e.extra)
		s.markAllCandidates()
	}
}

func (s *Solver) markAllCandidates() {
	for v := range s.vars {
		s.vars[v].flags |= lostUse
	}
}

// eliminateRound reports whether it tried all variables before the ticks or the room ran out.
func (s *Solver) eliminateRound(end ticks) bool {
	e := &s.eliminator
	if e.order.scores == nil {
		e.order = newHeap(s.tables, len(s.vars))
		for range s.vars {
			e.order.add(0)
		}
		for v := range variable(len(s.vars)) {
			s.reorder(v)
			s.spend(1)
		}
	}
	room := s.listedWords() + s.grantWords(max(s.listedWords()/2, int(s.interval(spareListedWords))))
	for len(e.order.items) > 0 {
		if s.inconsistent || s.stats.Ticks > end || s.listedWords() > room {
			return false
		}
		v := e.order.pop()
		if s.value(v.Pos()) == unassigned {
			s.tryEliminate(v)
		}
		s.vars[v].flags &^= lostUse
		s.spend(4)
	}
	return true
}

func (s *Solver) listedWords() int { return len(s.arena.words) + 2*len(s.watches.pool) }

// reorder keeps a variable's place in the order of elimination up to date.
func (s *Solver) reorder(v variable) {
	e := &s.eliminator
	if e.order.scores == nil || s.vars[v].flags&(lostUse|frozen|unlisted) != lostUse || s.value(v.Pos()) != unassigned {
		return
	}
	pos, neg := float64(e.counts[v.Pos()]), float64(e.counts[v.Neg()])
	e.order.update(v, -(pos*neg + pos + neg))
	if !e.order.contains(v) {
		e.order.push(v)
	}
}

func (s *Solver) tryEliminate(v variable) {
	e := &s.eliminator
	pos, neg := e.counts[v.Pos()], e.counts[v.Neg()]
	if pos > 0 && neg > 0 && pos+neg > maxPivotOccurrences {
		return
	}
	s.gather(v.Pos())
	s.gather(v.Neg())
	defined := s.findDefinition(v)
	bounded := s.resolveAll(v, defined)
	if defined {
		s.forgetDefinition()
	}
	if !bounded {
		return
	}
	s.remove(v)
	for rest := e.resolvents; len(rest) > 0; rest = rest[1+rest[0]:] {
		s.addResolvent(rest[1 : 1+rest[0]])
	}
	for sign, side := range e.sides {
		for _, r := range side {
			h := s.arena.header(r)
			s.setAsideClause(v.Pos()|lit(sign), h.literals())
			h.flags |= pinned
			s.discard(h)
			s.spend(ticks(h.size))
		}
	}
	s.fired.eliminated++
	if defined {
		s.fired.gates++
	}
	s.subsumeQueued()
}

// gather collects the clauses of l in its side, and drops its stale entries.
func (s *Solver) gather(l lit) {
	side, list := s.eliminator.sides[l&1][:0], s.watches.of(l)
	for _, o := range list {
		if h := s.arena.header(o.clause); !h.is(garbage) && slices.Contains(h.literals(), l) {
			list[len(side)] = o
			side = append(side, o.clause)
		}
	}
	s.watches.truncate(l, len(side))
	s.eliminator.sides[l&1] = side
	s.spend(ticks(1 + len(list)))
}

// resolveAll collects the resolvents on v, and reports whether they are within the
// bounds. With a definition, those of two clauses outside it follow from the rest.
func (s *Solver) resolveAll(v variable, defined bool) bool {
	e := &s.eliminator
	e.resolvents = e.resolvents[:0]
	room := len(e.sides[0]) + len(e.sides[1]) + e.extra
	for _, p := range e.sides[0] {
		pos := s.arena.header(p)
		s.markClause(pos.literals(), true)
		for _, n := range e.sides[1] {
			neg := s.arena.header(n)
			if defined && (pos.flags|neg.flags)&gate == 0 {
				continue
			}
			if size := s.resolve(v, pos.literals(), neg.literals()); size > maxResolventSize {
				room = -1
			} else if size > 0 {
				room--
			}
			if room < 0 {
				break
			}
		}
		s.markClause(pos.literals(), false)
		s.spend(ticks(pos.size / 4))
		if room < 0 {
			return false
		}
	}
	return true
}

// resolve appends the resolvent of pos, which is marked, and neg. It returns its
// size, or 0 for a tautology.
func (s *Solver) resolve(v variable, pos, neg []lit) int {
	s.stats.Ticks += ticks(1 + len(neg)/8)
	e := &s.eliminator
	begin := len(e.resolvents)
	out := append(e.resolvents, 0) //nolint:gocritic // Kept only if it is no tautology.
	for _, l := range neg {
		if l == v.Neg() || *at(s.inClause, l) {
			continue
		}
		if *at(s.inClause, l.Not()) {
			return 0
		}
		out = append(out, l)
	}
	for _, l := range pos {
		if l != v.Pos() {
			out = append(out, l)
		}
	}
	size := len(out) - begin - 1
	out[begin], e.resolvents = lit(size), out
	return size
}

func (s *Solver) addResolvent(c []lit) {
	if len(c) == 1 {
		s.learnUnit(c[0])
		return
	}
	s.logAdd(c)
	r := s.arena.add(c, 0)
	s.list(r, c)
	s.gain(c)
	s.eliminator.subsumers = append(s.eliminator.subsumers, r)
}
