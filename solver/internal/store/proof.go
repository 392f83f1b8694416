package store

import (
	"slices"

	"github.com/magpie-sat/magpie/internal/cnf"
)

// ProofLog writes the store's steps to Config.Proof, in the formula's numbering. A step's antecedents
// are cited before it, and go with the next clause that is added. None of this counts ticks, so hints do not change the search.
type ProofLog struct {
	store *Store
	// Hinted says that the proof has a use for antecedents. Without that, citing does nothing.
	Hinted bool
	hints  cnf.Hints
	traced []Var
}

// Wanted reports whether there is a proof, and it is not complete yet.
func (p *ProofLog) Wanted() bool { return p.store.Config.Proof != nil && !p.store.Inconsistent }

// Add logs a clause that follows by unit propagation.
func (p *ProofLog) Add(c []Lit) {
	if p.Wanted() {
		p.store.Config.Proof.Add(p.store.Names.External(c), p.hints)
	}
	p.hints = p.hints[:0]
}

// Forget logs that a clause which Add has logged is needed no more.
func (p *ProofLog) Forget(c []Lit) {
	if p.Wanted() {
		p.store.Config.Proof.Delete(p.store.Names.External(c))
	}
}

// delete spares pinned clauses. It spares binary ones too, as they lose their header, and with it the pin.
func (p *ProofLog) delete(h *Header) {
	if !h.Is(Pinned) && h.Size > 2 {
		p.Forget(h.Literals())
	}
}

// Cite names the next antecedent.
func (p *ProofLog) Cite(c ...Lit) {
	if p.Hinted {
		p.cite(c)
	}
}

func (p *ProofLog) cite(c []Lit) {
	end, names := len(p.hints), &p.store.Names
	p.hints = slices.Grow(p.hints, 1+len(c))[:end+1+len(c)]
	p.hints[end] = Lit(len(c))
	for i, to := 0, p.hints[end+1:]; i < len(to); i++ {
		to[i] = c[i].On(*At(names.Outer, c[i].Var()))
	}
}

// CiteOuter is Cite for a clause in the formula's numbering.
func (p *ProofLog) CiteOuter(c cnf.Clause) {
	if p.Hinted {
		p.hints = p.hints.Append(c...)
	}
}

// CiteConflict names the reasons on the trail by which the negation of a lemma leads to the store's conflict. The
// lemma's literals must be false, and no variable may have marks.
func (p *ProofLog) CiteConflict(lemma []Lit) {
	if p.Hinted {
		p.CiteTrail(lemma, p.store.ConflictLiterals())
	}
}

// CiteTrail is CiteConflict for any clause that is false but for literals of the lemma.
func (p *ProofLog) CiteTrail(lemma, last []Lit) {
	if !p.Hinted {
		return
	}
	s := p.store
	p.traced = p.traced[:0]
	for _, l := range lemma {
		s.State(l).Marks, p.traced = Seen, append(p.traced, l.Var())
	}
	p.trace(last)
	for _, v := range p.traced {
		At(s.Vars, v).Marks = 0
	}
}

// CiteImplied is CiteTrail for a lemma whose one true literal follows from the negations of the others.
func (p *ProofLog) CiteImplied(lemma []Lit, implied Lit) {
	if p.Hinted {
		var spelled [3]Lit
		p.CiteTrail(lemma, p.store.reasonOf(implied, &spelled))
	}
}

// trace cites the reasons of a clause's literals, and then the clause.
func (p *ProofLog) trace(c []Lit) {
	s := p.store
	for _, l := range c {
		if v := s.State(l); v.Marks == 0 && v.Position >= s.Published && v.Reason != NoReason {
			var spelled [3]Lit
			v.Marks, p.traced = Seen, append(p.traced, l.Var())
			p.trace(s.reasonOf(l.Not(), &spelled))
		}
	}
	p.cite(c)
}

// reasonOf returns the whole clause that has implied a true literal, or nil. One that is not in the arena is spelled out in the given room.
func (s *Store) reasonOf(l Lit, room *[3]Lit) []Lit {
	switch r := s.State(l).Reason; {
	case r.InArena():
		return s.Arena.Literals(Ref(r))
	case r.Binary():
		room[0], room[1] = l, r.Other()
		return room[:2]
	case r == NoReason:
		return nil
	default:
		others := s.ternaryReasons[r&^ternaryReason]
		*room = [3]Lit{l, others[0], others[1]}
		return room[:]
	}
}

// addUnit logs a literal that is fixed at the root, where all before it are logged.
func (p *ProofLog) addUnit(unit []Lit) {
	if p.Hinted && p.store.State(unit[0]).Reason != NoReason {
		var spelled [3]Lit
		p.cite(p.store.reasonOf(unit[0], &spelled))
	}
	p.Add(unit)
}

// AddCleaned logs what EachIrredundant yields for the clauses that have a false literal. It is for a
// caller that hands those on, to where the units are not known.
func (p *ProofLog) AddCleaned() {
	s := p.store
	if !p.Hinted || s.Size == 0 {
		return
	}
	for _, h := range s.Arena.From(0) {
		if h.Is(Garbage|Redundant) || s.satisfied(h.Literals()) {
			continue
		}
		if s.Scratch = s.appendUnassigned(s.Scratch[:0], h.Literals()); len(s.Scratch) < int(h.Size) {
			p.cite(h.Literals())
			p.Add(s.Scratch)
		}
	}
}

// AddCleanedCopy logs c if it lacks some false literals of a given clause, which is in the formula's numbering.
func (p *ProofLog) AddCleanedCopy(c []Lit, given cnf.Clause) {
	if p.Hinted && len(c) < len(given) {
		p.CiteOuter(given)
		p.Add(c)
	}
}
