package cdcl

import (
	"slices"

	"github.com/magpie-sat/magpie/internal/host/memory"
)

// Sweeping solves the clauses around a variable by themselves, to find literals that
// are fixed (backbones) or equal there, and so in the whole formula (Biere, Fazekas,
// Fleury and Froleyks). Each model tells some candidates apart, until the rest are proved.

const (
	sweepShare     = 0.05
	sweepFloor     = 500_000
	sweepDepth     = 2
	maxSweepDepth  = 4
	sweepVars      = 128 // at the least depth; each further step doubles it
	clausesPerVar  = 4
	sweepConflicts = 100
	maxSweptSize   = 12
	// The share halves after each turn that spends more than this on a find, so many times at most.
	sweepTicksPerFind = 30_000
	maxSweepRebuffs   = 5
)

type sweeper struct {
	pocket     pocket
	local      []variable // by variable: its number in the pocket, or noVar
	members    []sweepMember
	clauses    []ref
	logged     int // clauses of the pocket that the proof has
	equalities []binaryClause
	urgent     []variable
	rounds     int // over all variables
	rebuffs    int
}

// sweepMember is a variable of the pocket.
type sweepMember struct {
	literal   lit    // true in the first model
	signature uint64 // of the models in which it is false
	settled   bool   // it is known to be fixed, equal to another, or neither
	needed    bool   // by a clause, in the latest model
}

func (s *Solver) sweep() {
	w := &s.sweeper
	if s.profile.modes == onlyStable {
		return // A peer sweeps, and shares what it finds.
	}
	last := s.efforts.sweep
	allowed := s.allowance(&s.efforts.sweep, sweepShare, sweepFloor) >> w.rebuffs
	if allowed < 4*s.rebuilt.cost && !s.config.Eager {
		s.efforts.sweep = last // Save up for a later turn.
		return
	}
	if !s.hasRoomToConnect() {
		return
	}
	before := s.fired.swept
	s.connect()
	w.local, w.urgent = slices.Repeat([]variable{noVar}, len(s.vars)), w.urgent[:0]
	end, next := s.stats.Ticks+allowed, variable(0)
	for !s.inconsistent && s.stats.Ticks < end && int(next) < len(s.vars) {
		if top := len(w.urgent) - 1; top >= 0 {
			v := w.urgent[top]
			w.urgent = w.urgent[:top]
			s.sweepAround(v)
		} else if next++; s.vars[next-1].flags&swept == 0 {
			s.sweepAround(next - 1)
		}
	}
	if int(next) == len(s.vars) {
		w.rounds++
		for v := range s.vars {
			s.vars[v].flags &^= swept
		}
	}
	if w.local, w.rebuffs = nil, min(w.rebuffs+1, maxSweepRebuffs); ticks(s.fired.swept-before)*sweepTicksPerFind > allowed {
		w.rebuffs = 0
	}
	s.disconnect()
}

func (s *Solver) sweepAround(centre variable) {
	w := &s.sweeper
	if s.vars[centre].flags |= swept; s.value(centre.Pos()) != unassigned {
		return
	}
	s.fillPocket(centre)
	s.findFixedAndEqual()
	for r := w.pocket.given; r < w.logged; r++ {
		if c := s.fromPocket(w.pocket.clause(reason(r))); len(c) > 1 && s.config.Proof != nil && !s.inconsistent {
			s.config.Proof.Delete(s.names.external(c))
		}
	}
	for _, m := range w.members {
		w.local[m.literal.Var()] = noVar
	}
	for _, pair := range w.equalities {
		s.replaceListed(pair[0], pair[1])
	}
	s.propagateOccurrences()
}

// fillPocket takes the clauses near the centre, breadth first.
func (s *Solver) fillPocket(centre variable) {
	w := &s.sweeper
	w.pocket.reset()
	w.members, w.clauses, w.equalities = w.members[:0], w.clauses[:0], w.equalities[:0]
	depth := min(sweepDepth+w.rounds, maxSweepDepth)
	room := sweepVars << (depth - sweepDepth)
	s.toPocket(centre.Pos())
	for i, ring := 0, 1; i < len(w.members) && len(w.members) < room; i++ {
		if i == ring {
			if ring, depth = len(w.members), depth-1; depth == 0 {
				break
			}
		}
		v := w.members[i].literal.Var()
		for _, l := range [...]lit{v.Pos(), v.Neg()} {
			for _, o := range s.watches.of(l) {
				if len(w.members) >= room || len(w.clauses) >= clausesPerVar*room {
					break
				}
				s.pocketClause(o.clause)
			}
		}
	}
	for _, r := range w.clauses {
		s.arena.header(r).flags &^= gate
	}
	w.logged = w.pocket.given
	s.spend(0)
}

func (s *Solver) pocketClause(r ref) {
	w, h := &s.sweeper, s.arena.header(r)
	if s.stats.Ticks++; h.is(garbage|gate) || h.size > maxSweptSize {
		return
	}
	h.flags |= gate
	c := s.clause[:0]
	for _, l := range h.literals() {
		c = append(c, s.toPocket(l))
	}
	s.clause, w.clauses = c, append(w.clauses, r)
	w.pocket.add(c)
}

func (s *Solver) toPocket(l lit) lit {
	w := &s.sweeper
	if w.local[l.Var()] == noVar {
		w.local[l.Var()], w.members = variable(len(w.members)), append(w.members, sweepMember{literal: l})
		w.pocket.addVariable(s.random.Uint32()&1 == 0)
	}
	return l.On(w.local[l.Var()])
}

func (s *Solver) fromPocket(c []lit) []lit {
	s.clause = s.clause[:0]
	for _, l := range c {
		s.clause = append(s.clause, l.On(s.sweeper.members[l.Var()].literal.Var()))
	}
	return s.clause
}

func (s *Solver) findFixedAndEqual() {
	w := &s.sweeper
	if !s.firstModel() {
		return
	}
	for i := range w.members {
		m := &w.members[i]
		if !m.settled && m.signature == 0 && s.holdsInPocket(m.literal) {
			m.settled = true
			s.learnUnit(m.literal)
			s.fired.swept++
		}
	}
	for i := range w.members {
		for j, m := 0, &w.members[i]; j < i && !m.settled; j++ {
			other := &w.members[j]
			if !other.settled && other.signature == m.signature &&
				s.holdsInPocket(m.literal, other.literal.Not()) && s.holdsInPocket(m.literal.Not(), other.literal) {
				m.settled = true
				w.equalities = append(w.equalities, binaryClause{max(m.literal, other.literal), min(m.literal, other.literal)})
			}
		}
	}
}

func (s *Solver) firstModel() bool {
	w := &s.sweeper
	answer := s.solvePocket()
	if answer == noModel {
		s.logPocket()
		s.learnEmpty()
	}
	if answer != hasModel {
		return false
	}
	for v := range w.members {
		m := &w.members[v]
		m.literal = m.literal.Var().Lit(w.pocket.value(variable(v).Pos()) == isTrue)
	}
	s.tellApart()
	return true
}

func (s *Solver) solvePocket(assumptions ...lit) pocketAnswer {
	p := &s.sweeper.pocket
	answer := p.solve(sweepConflicts, assumptions...)
	work := p.work
	p.work = 0
	s.spend(work)
	return answer
}

// holdsInPocket reports whether the pocket implies a clause of one or two literals, and logs it if so.
func (s *Solver) holdsInPocket(c ...lit) bool {
	var assumptions [2]lit
	for i, l := range c {
		assumptions[i] = s.toPocket(l.Not())
	}
	switch s.solvePocket(assumptions[:len(c)]...) {
	case noModel:
		s.logPocket()
		s.logAdd(c)
		return true
	case hasModel:
		s.tellApart()
	default:
		s.sweeper.members[assumptions[0].Var()].settled = true
	}
	return false
}

func (s *Solver) logPocket() {
	for w := &s.sweeper; w.logged < len(w.pocket.clauses); w.logged++ {
		s.logAdd(s.fromPocket(w.pocket.clause(reason(w.logged))))
	}
}

// tellApart uses the pocket's model. A variable that no clause needs there can flip by
// itself, so it is neither fixed nor equal to another.
func (s *Solver) tellApart() {
	w, p := &s.sweeper, &s.sweeper.pocket
	for r := range reason(p.given) {
		holding, last := 0, lit(0)
		for _, l := range p.clause(r) {
			if p.value(l) == isTrue {
				holding, last = holding+1, l
			}
		}
		if holding == 1 {
			w.members[last.Var()].needed = true
		}
	}
	coins := s.random.Uint64()
	for v := range variable(len(w.members)) {
		m := &w.members[v]
		if m.signature *= 0x9e3779b97f4a7c15; p.value(m.literal.On(v)) != isTrue {
			m.signature++
		}
		m.settled, m.needed = m.settled || !m.needed, false
		p.phases[v] = coins>>(v%64)&1 == 0
	}
	s.spend(ticks(p.given / 2))
}

// replaceListed puts kept in the place of its equal in the irredundant clauses, so that
// the next pockets see one variable. Substitution does the rest later.
func (s *Solver) replaceListed(gone, kept lit) {
	if s.propagateOccurrences(); s.inconsistent {
		return
	}
	for sign := range lit(2) {
		from, to := gone^sign, kept^sign
		if s.value(from) != unassigned || s.value(to) != unassigned {
			break
		}
		s.gather(from)
		for _, r := range s.eliminator.sides[from&1] {
			h := s.arena.header(r)
			if h.is(garbage) || !slices.Contains(h.literals(), from) {
				continue // It was listed twice.
			}
			s.clause = append(s.clause[:0], h.literals()...)
			c := s.clause
			had := slices.Contains(c, to)
			c[slices.Index(c, from)] = to
			if c, ok := s.normalize(c); !ok {
				s.discard(h)
			} else if s.rewrite(h, c); !had {
				s.watches.push(to, watch{signatureOf(c), r})
			}
		}
	}
	for _, c := range [...]binaryClause{{gone, kept.Not()}, {gone.Not(), kept}} {
		s.binaries = memory.Append(s.tables, s.binaries, c)
		s.send(c[:], 1)
	}
	s.sweeper.urgent = append(s.sweeper.urgent, kept.Var())
	s.fired.swept++
}
