package inprocess

import "github.com/magpie-sat/magpie/solver/internal/store"

// neighbourhood is a few clauses in a solver of their own, with their variables numbered anew.
type neighbourhood struct {
	solver     miniSolver
	local      []variable // by the store's variable: its number here, or NoVar
	members    []sweepMember
	clauses    []store.Ref
	logged     int // clauses of the solver that the proof has
	equalities []store.BinaryClause
}

// sweepMember is a variable of the neighbourhood.
type sweepMember struct {
	literal   lit    // true in the first model
	signature uint64 // a hash of the models in which it is false; equal literals have the same
	settled   bool   // it is known to be fixed, equal to another, or neither
	needed    bool   // it is the only true literal of some clause in the latest model
}

// fill takes the clauses near the centre, breadth first.
func (w *sweeping) fill(centre variable) {
	s := w.store
	w.solver.reset()
	w.members, w.clauses, w.equalities = w.members[:0], w.clauses[:0], w.equalities[:0]
	depth := min(sweepDepth+w.rounds, maxSweepDepth)
	room := sweepVars << (depth - sweepDepth)
	w.toLocal(centre.Pos())
	for i, ring := 0, 1; i < len(w.members) && len(w.members) < room; i++ {
		if i == ring {
			ring, depth = len(w.members), depth-1
			if depth == 0 {
				break
			}
		}
		v := w.members[i].literal.Var()
		for _, l := range [...]lit{v.Pos(), v.Neg()} {
			for _, o := range s.Watches.Of(l) {
				if len(w.members) >= room || len(w.clauses) >= clausesPerVar*room {
					break
				}
				w.takeClause(o.Clause)
			}
		}
	}
	for _, r := range w.clauses {
		s.Arena.Header(r).Flags &^= store.Picked
	}
	w.logged = w.solver.given
	s.Spend(0)
}

func (w *sweeping) takeClause(r store.Ref) {
	s := w.store
	h := s.Arena.Header(r)
	s.Stats.Ticks++
	if h.Is(store.Garbage|store.Picked) || h.Size > maxSweptSize {
		return
	}
	h.Flags |= store.Picked
	c := s.Scratch[:0]
	for _, l := range h.Literals() {
		c = append(c, w.toLocal(l))
	}
	s.Scratch, w.clauses = c, append(w.clauses, r)
	w.solver.add(c)
}

func (w *sweeping) toLocal(l lit) lit {
	s := w.store
	if w.local[l.Var()] == store.NoVar {
		w.local[l.Var()], w.members = variable(len(w.members)), append(w.members, sweepMember{literal: l})
		w.solver.addVariable(s.Random.Uint32()&1 == 0)
	}
	return l.On(w.local[l.Var()])
}

func (w *sweeping) fromLocal(c []lit) []lit {
	s := w.store
	s.Scratch = s.Scratch[:0]
	for _, l := range c {
		s.Scratch = append(s.Scratch, l.On(w.members[l.Var()].literal.Var()))
	}
	return s.Scratch
}

func (w *sweeping) findFixedAndEqual() {
	s := w.store
	found := w.firstModel()
	if !found {
		return
	}
	for i := range w.members {
		m := &w.members[i]
		if m.settled || m.signature != 0 {
			continue
		}
		fixed := w.prove(m.literal)
		if fixed {
			m.settled = true
			s.LearnUnit(m.literal)
			w.finds++
		}
	}
	for i := range w.members {
		for j, m := 0, &w.members[i]; j < i && !m.settled; j++ {
			other := &w.members[j]
			if other.settled || other.signature != m.signature {
				continue
			}
			equal := w.prove(m.literal, other.literal.Not())
			if equal {
				equal = w.prove(m.literal.Not(), other.literal)
			}
			if equal {
				m.settled = true
				w.equalities = append(w.equalities, store.BinaryClause{max(m.literal, other.literal), min(m.literal, other.literal)})
			}
		}
	}
}

func (w *sweeping) firstModel() bool {
	s := w.store
	answer := w.solve()
	if answer == noModel {
		w.logLearned()
		s.LearnEmpty()
	}
	if answer != hasModel {
		return false
	}
	for v := range w.members {
		m := &w.members[v]
		m.literal = m.literal.Var().Lit(w.solver.Value(variable(v).Pos()) == store.True)
	}
	w.tellApart()
	return true
}

func (w *sweeping) solve(assumptions ...lit) miniAnswer {
	s := w.store
	p := &w.solver
	answer := p.solve(sweepConflicts, assumptions...)
	work := p.work
	p.work = 0
	s.Spend(work)
	return answer
}

// prove reports whether the neighbourhood implies a clause of one or two literals, and logs it if so.
func (w *sweeping) prove(c ...lit) bool {
	s := w.store
	var assumptions [2]lit
	for i, l := range c {
		assumptions[i] = w.toLocal(l.Not())
	}
	switch w.solve(assumptions[:len(c)]...) {
	case noModel:
		w.logLearned()
		s.Proof.Add(c)
		return true
	case hasModel:
		w.tellApart()
	default:
		w.members[assumptions[0].Var()].settled = true
	}
	return false
}

func (w *sweeping) logLearned() {
	s := w.store
	for ; w.logged < len(w.solver.clauses); w.logged++ {
		s.Proof.Add(w.fromLocal(w.solver.clause(store.Reason(w.logged))))
	}
}

// tellApart uses the solver's model. A variable that no clause needs there can flip by
// itself, so it is neither fixed nor equal to another.
func (w *sweeping) tellApart() {
	s := w.store
	p := &w.solver
	for r := range store.Reason(p.given) {
		holding, last := 0, lit(0)
		for _, l := range p.clause(r) {
			if p.Value(l) == store.True {
				holding, last = holding+1, l
			}
		}
		if holding == 1 {
			w.members[last.Var()].needed = true
		}
	}
	coins := s.Random.Uint64()
	for v := range variable(len(w.members)) {
		m := &w.members[v]
		m.signature *= 0x9e3779b97f4a7c15
		if p.Value(m.literal.On(v)) != store.True {
			m.signature++
		}
		m.settled, m.needed = m.settled || !m.needed, false
		p.phases[v] = coins>>(v%64)&1 == 0
	}
	s.Spend(ticks(p.given / 2))
}
