package inprocess

import (
	"slices"

	"github.com/magpie-sat/magpie/internal/engine"
	"github.com/magpie-sat/magpie/internal/host/memory"
	"github.com/magpie-sat/magpie/solver/internal/store"
)

// Sweeping solves the clauses around a variable by themselves, to find literals that
// are fixed (backbones) or equal there, and so in the whole formula (Biere, Fazekas,
// Fleury and Froleyks). Each model of those clauses rules some candidates out, and the rest are proved one by one.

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
	maxSweepMisses    = 5
)

// sweeping looks at one neighbourhood after another: the clauses near a variable, its centre.
type sweeping struct {
	store       *store.Store
	enabled     bool
	occurrences occurrences
	effort      store.Effort
	rounds      int // over all variables
	misses      int // turns in a row that found too little

	finds  int         // of the present turn
	urgent []variable  // centres to try next, since they have just gained an equal
	listed []store.Ref // scratch
	neighbourhood
	tally // of units and equivalences
}

func newSweeping(s *store.Store, enabled bool) *sweeping {
	return &sweeping{store: s, enabled: enabled, occurrences: occurrences{store: s}}
}

func (*sweeping) phase() engine.Phase { return engine.Sweep }

func (w *sweeping) run(int64) bool {
	s := w.store
	allowed := ticks(portionOf(s).effort()*float64(w.effort.Available(s, sweepShare, sweepFloor))) >> w.misses
	// A turn rebuilds the watches twice, so it waits until it has saved up enough to be worth that.
	if !w.enabled || allowed < 4*s.RebuildCost && !s.Config.Eager {
		return false
	}
	w.effort.Take(s, sweepShare, sweepFloor)
	if !w.occurrences.fit() {
		return false
	}
	vars := len(s.Vars)
	w.occurrences.connect()
	w.sweepUntil(s.Stats.Ticks + allowed)
	w.misses = min(w.misses+1, maxSweepMisses)
	if ticks(w.finds)*sweepTicksPerFind > allowed {
		w.misses = 0
	}
	w.occurrences.disconnect()
	w.achieved += int64(w.finds)
	return w.finds > 0 || len(s.Vars) < vars
}

// sweepUntil takes as centres the variables that this round has not had yet.
func (w *sweeping) sweepUntil(end ticks) {
	s := w.store
	w.local, w.urgent, w.finds = slices.Repeat([]variable{store.NoVar}, len(s.Vars)), w.urgent[:0], 0
	first, passed := portionOf(s).start(len(s.Vars)), 0
	for !s.Inconsistent && s.Stats.Ticks < end && passed < len(s.Vars) {
		if top := len(w.urgent) - 1; top >= 0 {
			v := w.urgent[top]
			w.urgent = w.urgent[:top]
			w.sweepAround(v)
			continue
		}
		if next := variable((first + passed) % len(s.Vars)); s.Vars[next].Flags&store.Swept == 0 {
			w.sweepAround(next)
		}
		passed++
	}
	if passed == len(s.Vars) {
		w.rounds++
		for v := range s.Vars {
			s.Vars[v].Flags &^= store.Swept
		}
	}
	w.local = nil
}

func (w *sweeping) sweepAround(centre variable) {
	s := w.store
	s.Vars[centre].Flags |= store.Swept
	if s.Value(centre.Pos()) != store.Unassigned {
		return
	}
	w.fill(centre)
	w.findFixedAndEqual()
	for r := w.solver.given; r < w.logged; r++ {
		if c := w.fromLocal(w.solver.clause(store.Reason(r))); len(c) > 1 {
			s.Proof.Forget(c)
		}
	}
	for _, m := range w.members {
		w.local[m.literal.Var()] = store.NoVar
	}
	for _, pair := range w.equalities {
		w.replaceListed(pair[0], pair[1])
	}
	w.occurrences.propagateUnits()
}

// replaceListed puts kept in the place of its equal in the irredundant clauses, so that
// the next neighbourhoods see one variable. Substitution does the rest later.
func (w *sweeping) replaceListed(gone, kept lit) {
	s := w.store
	w.occurrences.propagateUnits()
	if s.Inconsistent {
		return
	}
	for sign := range lit(2) {
		from, to := gone^sign, kept^sign
		if s.Value(from) != store.Unassigned || s.Value(to) != store.Unassigned {
			break
		}
		w.listed = w.occurrences.gather(from, w.listed)
		for _, r := range w.listed {
			h := s.Arena.Header(r)
			if h.Is(store.Garbage) || !slices.Contains(h.Literals(), from) {
				continue // It was listed twice.
			}
			s.Scratch = append(s.Scratch[:0], h.Literals()...)
			c := s.Scratch
			had := slices.Contains(c, to)
			c[slices.Index(c, from)] = to
			c, ok := s.InClause.Normalize(c)
			if !ok {
				s.Discard(h)
				continue
			}
			s.Proof.Cite(from.Not(), to)
			s.Rewrite(h, c)
			if !had {
				s.Watches.Push(to, store.Watch{Blocker: signatureOf(c), Clause: r})
			}
		}
	}
	for _, c := range [...]store.BinaryClause{{gone, kept.Not()}, {gone.Not(), kept}} {
		s.Binaries = memory.Append(s.Tables, s.Binaries, c)
		s.Outbox.Offer(c[:], 1)
	}
	w.urgent = append(w.urgent, kept.Var())
	w.finds++
}
