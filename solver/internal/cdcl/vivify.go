package cdcl

import (
	"cmp"
	"math"
	"slices"

	"github.com/magpie-sat/magpie/internal/host/memory"
)

// Vivification falsifies a clause's literals one by one, and propagates. A
// conflict, or a value for a later literal, shows that fewer literals do (Piette,
// Hamadi and Saïs; Luo et al.). Frequent literals go first, and the clauses are
// sorted by them, so that neighbours share their decisions.

const (
	vivifyShare = 0.25
	vivifyFloor = 300_000
)

// vivifyClass is a set of clauses with its share of the effort.
type vivifyClass struct {
	learned          bool
	minGlue, maxGlue glue
	share            float64
}

type vivifyCandidate struct {
	clause     ref
	begin, end uint32 // in vivifier.sorted
}

type vivifier struct {
	counts     []uint32 // by literal
	candidates []vivifyCandidate
	sorted     []lit
}

func (s *Solver) vivify() {
	allowed := s.allowance(&s.efforts.vivify, vivifyShare, vivifyFloor)
	if !s.hasRoom(footprint{perVariable: 8, extra: min(memory.Size(allowed), 64*memory.Size(s.irredundant))}) {
		return
	}
	t := &s.tiers[s.mode.index()]
	end := s.stats.Ticks // What one class leaves over goes to the next.
	for _, class := range [...]vivifyClass{
		{true, 0, t.first, 0.3},
		{true, t.first + 1, t.second, 0.35},
		{true, t.second + 1, math.MaxUint16, 0.1},
		{false, 0, math.MaxUint16, 0.25},
	} {
		end += ticks(class.share * float64(allowed))
		s.scheduleVivify(class, int(max(end-s.stats.Ticks, 0)/10))
		for _, c := range s.vivifier.candidates {
			if s.inconsistent || s.stats.Ticks > end {
				break
			}
			s.vivifyClause(c.clause, s.vivifier.sorted[c.begin:c.end])
		}
		s.undo(root)
	}
	if !s.inconsistent {
		s.collect()
	}
}

// scheduleVivify picks at most limit clauses that were not tried yet. When none
// is left, the class starts over.
func (s *Solver) scheduleVivify(class vivifyClass, limit int) {
	v := &s.vivifier
	v.candidates, v.sorted = v.candidates[:0], v.sorted[:0]
	v.counts = slices.Grow(v.counts[:0], len(s.values))[:len(s.values)]
	clear(v.counts)
	first := ref(0)
	if class.learned {
		first = s.arena.learned
	}
	member := func(h *header) bool {
		return !h.is(garbage) && h.is(redundant) == class.learned &&
			class.minGlue <= glue(h.glue) && glue(h.glue) <= class.maxGlue
	}
	for r, h := range s.arena.from(first) {
		if len(v.candidates) >= limit {
			break
		}
		if !member(h) || h.is(vivified) {
			continue
		}
		begin := len(v.sorted)
		v.sorted = append(v.sorted, h.literals()...)
		v.candidates = append(v.candidates, vivifyCandidate{r, uint32(begin), uint32(len(v.sorted))})
		for _, l := range h.literals() {
			v.counts[l]++
		}
		s.spend(1)
	}
	if len(v.candidates) == 0 && limit > 0 {
		for _, h := range s.arena.from(first) {
			if member(h) {
				h.flags &^= vivified
			}
		}
	}
	s.sortCandidates()
}

func (s *Solver) sortCandidates() {
	v := &s.vivifier
	frequentFirst := func(a, b lit) int {
		return cmp.Compare(makeKey(^v.counts[a], uint32(a)), makeKey(^v.counts[b], uint32(b)))
	}
	for _, c := range v.candidates {
		slices.SortFunc(v.sorted[c.begin:c.end], frequentFirst)
		s.spend(1)
	}
	slices.SortFunc(v.candidates, func(a, b vivifyCandidate) int {
		s.spend(0)
		return slices.CompareFunc(v.sorted[a.begin:a.end], v.sorted[b.begin:b.end], frequentFirst)
	})
}

// vivifyClause leaves its decisions on the trail, for the next clause.
func (s *Solver) vivifyClause(r ref, sorted []lit) {
	h := s.arena.header(r)
	h.flags |= vivified
	s.spend(1)
	for _, l := range sorted {
		if s.value(l) != isTrue {
			continue
		}
		if v := s.state(l); v.level == root {
			s.discard(h)
			return
		} else if v.reason == reason(r) {
			s.undo(v.level - 1)
		}
	}
	s.ignored = r
	implied, outcome := s.falsify(sorted)
	s.ignored = noRef

	c, subsumer := s.neededLiterals(h, implied, outcome)
	if outcome == conflicting {
		s.undo(s.level - 1)
	}
	switch {
	case subsumer != nil:
		if !h.is(redundant) {
			subsumer.flags &^= redundant
		}
		subsumer.glue = min(subsumer.glue, h.glue)
		subsumer.life = max(subsumer.life, h.life)
		s.discard(h)
	case len(c) < len(sorted):
		s.replaceVivified(h, c)
	case outcome == satisfying && h.is(redundant) && glue(h.glue) > s.tiers[s.mode.index()].first:
		s.discard(h) // Propagation does its work.
	}
}

type vivifyOutcome uint8

const (
	falsifying  vivifyOutcome = iota // all literals are false
	satisfying                       // the others make one true
	conflicting                      // s.conflict is set
)

// falsify decides the negations of the literals in order, and reuses the
// decisions on the trail as far as they agree.
func (s *Solver) falsify(literals []lit) (implied lit, outcome vivifyOutcome) {
	reused := root
	for _, l := range literals {
		if reused < s.level {
			if s.frames[reused+1].decision == l.Not() {
				reused++
				continue
			}
			if s.value(l) == isFalse && s.state(l).level <= reused {
				continue
			}
			s.undo(reused)
		}
		switch s.value(l) {
		case isTrue:
			return l, satisfying
		case unassigned:
			s.decide(l.Not())
			reused++
			if !s.propagate() {
				return 0, conflicting
			}
		}
	}
	s.undo(reused)
	return 0, falsifying
}

// neededLiterals returns the literals of h that the outcome rests on, and a clause
// on the way that subsumes h, if there is one.
func (s *Solver) neededLiterals(h *header, implied lit, outcome vivifyOutcome) (c []lit, subsumer *header) {
	s.markClause(h.literals(), true)
	visit := func(other *header) {
		if other != h && !other.is(garbage) && s.allMarked(other.literals()) {
			subsumer = other
		}
	}
	c = s.clause[:0]
	switch outcome {
	case falsifying:
		c = s.traceDecisions(h.literals(), c, visit)
	case satisfying:
		c = s.traceDecisions([]lit{implied}, append(c, implied), visit)
	case conflicting:
		if s.conflict.clause != noRef {
			visit(s.arena.header(s.conflict.clause))
		}
		c = s.traceDecisions(s.conflictLiterals(), c, visit)
	}
	s.markClause(h.literals(), false)
	s.clause = c
	return c, subsumer
}

// replaceVivified swaps h for its subset c.
func (s *Solver) replaceVivified(h *header, c []lit) {
	s.fired.vivified++
	s.discard(h)
	if len(c) < 2 {
		s.undo(root)
		s.addDetached(c, 0)
		s.propagateRoot()
		return
	}
	// Both watches must be free.
	s.pickWatches(c)
	for _, l := range c[:2] {
		if s.value(l) != unassigned {
			s.undo(s.state(l).level - 1)
		}
	}
	s.logAdd(c)
	g := min(glue(h.glue), glue(len(c)-1))
	var why reason
	if h.is(redundant) {
		why = s.store(c, g, h.life)
		s.export(c, g)
	} else {
		why = s.storeIrredundant(c)
		s.export(c, glue(len(c)-1))
	}
	if !why.binary() {
		s.arena.header(ref(why)).flags |= vivified
	}
}
