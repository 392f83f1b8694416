package inprocess

import (
	"math"

	"github.com/magpie-sat/magpie/internal/engine"
	"github.com/magpie-sat/magpie/internal/host/memory"
	"github.com/magpie-sat/magpie/solver/internal/store"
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
	spareListedWords    = 1 << 19
	roomyFactor         = 3
	maxCost             = maxPivotOccurrences * maxPivotOccurrences / 4
	lastBound           = 3 * maxCost // leaves a few passes that take every candidate
)

// elimination has a schedule of its own, since it costs more than the techniques of a round.
type elimination struct {
	store       *store.Store
	occurrences occurrences
	subsumption subsumption
	definer     definer

	turns           store.Schedule
	effort          store.Effort
	extraClauses    int  // that the elimination of one variable may add
	roomy           bool // The lists may grow further before they are rebuilt.
	sparesEncodings bool // A variable stays if its clauses would swell.

	sides      [2][]store.Ref // the clauses of the variable that is being tried, by its sign
	resolvents []lit          // each is its length, then its literals
	parents    []store.Ref    // two for each resolvent, if the proof takes hints

	tally         // of eliminated variables
	defined int64 // counts for tests those of them that had a definition
}

func newElimination(s *store.Store) *elimination {
	e := &elimination{store: s, occurrences: occurrences{store: s}, definer: definer{store: s}}
	e.subsumption = subsumption{store: s, occurrences: &e.occurrences}
	return e
}

func (e *elimination) start() {
	s := e.store
	if s.Config.Simplified {
		e.turns.Count = 1 // The simplifier has taken the first turn.
	}
	e.turns.Next = s.Interval(e.interval(e.turns.Count))
}

func (e *elimination) resume(conflicts int64) {
	if later := store.ScheduleAfter(conflicts, e.interval); later.Count >= e.turns.Count {
		e.turns = later
	}
	for range min(e.turns.Count/2, maxExtraClauses) {
		e.allowMoreClauses()
	}
}

func (e *elimination) takeTurn() {
	s := e.store
	floor := ticks(eliminateFloor)
	e.sparesEncodings = e.turns.Count == 0
	if e.turns.Count == 0 {
		floor += eliminatePerClause * ticks(s.Irredundant)
	} else {
		markBusy(s)
	}
	e.eliminateWithin(e.effort.Take(s, eliminateShare, floor))
	e.sparesEncodings = false
	e.turns.Count++
	e.turns.Next = s.Stats.Conflicts + s.Interval(e.interval(e.turns.Count))
}

func (e *elimination) eliminateWithin(allowed ticks) {
	s := e.store
	if !e.occurrences.fit() {
		return
	}
	e.occurrences.connect()
	end := s.Stats.Ticks + allowed
	for range eliminateRounds {
		s.Enter(engine.Subsume)
		e.subsumption.subsumeAll(allowed / 4)
		s.Enter(engine.Eliminate)
		eliminated, complete := e.eliminateRound(end)
		if !complete {
			break
		}
		if eliminated*100 <= s.ActiveVariables() {
			e.allowMoreClauses()
			break
		}
	}
	if e.occurrences.counts != nil {
		e.occurrences.disconnect()
	}
}

// eliminateRound reports whether it tried all candidates. When the lists have grown too much
// it builds them anew, which drops the garbage and costs less than the memory to grow into.
func (e *elimination) eliminateRound(end ticks) (eliminated int, complete bool) {
	s := e.store
	for {
		more, complete := e.tryCandidates(end)
		eliminated += more
		if complete || s.Inconsistent || s.Stats.Ticks > end {
			return eliminated, complete
		}
		if connected := e.occurrences.reconnect(); !connected {
			return eliminated, false
		}
	}
}

func (e *elimination) allowMoreClauses() {
	if e.extraClauses < maxExtraClauses {
		e.extraClauses = max(1, 2*e.extraClauses)
		e.markAllCandidates()
	}
}

func (e *elimination) interval(turns int64) float64 {
	if turns == 0 {
		return firstElimination
	}
	interval := eliminateInterval * store.Growth(turns, 2)
	return portionOf(e.store).eliminationInterval(interval)
}

func (e *elimination) markAllCandidates() {
	s := e.store
	for v := range s.Vars {
		s.Vars[v].Flags |= store.LostClause
	}
}

// tryCandidates reports whether it tried all of them before the ticks or the room ran out. The
// cheapest should go first, but a heap of them would jump all over the memory. So it makes passes
// over the variables in their order, each with a bound on the cost that is half as high again.
func (e *elimination) tryCandidates(end ticks) (eliminated int, complete bool) {
	s := e.store
	room := e.listedWords() + e.grantWords(e.spareWords())
	for bound, left := uint64(0), true; left && bound < lastBound; {
		left = false
		cheapestLeft := uint64(math.MaxUint64)
		for v := range variable(len(s.Vars)) {
			if s.Value(v.Pos()) != store.Unassigned || s.Vars[v].Flags&(store.LostClause|store.Frozen|store.Unlisted) != store.LostClause {
				continue
			}
			left = true
			if cost := e.cost(v); cost > bound {
				cheapestLeft = min(cheapestLeft, cost)
				continue
			}
			if s.Inconsistent || s.Stats.Ticks > end || e.listedWords() > room {
				return eliminated, false
			}
			cheapestLeft = 0
			removed := e.tryEliminate(v)
			if removed {
				eliminated++
			}
			s.Vars[v].Flags &^= store.LostClause
			s.Spend(2)
		}
		s.Spend(ticks(len(s.Vars) / 16))
		bound = max(bound+bound/2+1, min(cheapestLeft, maxCost))
	}
	return eliminated, true
}

// cost estimates the work of eliminating v, and how many clauses that makes.
func (e *elimination) cost(v variable) uint64 {
	pos, neg := uint64(e.occurrences.counts[v.Pos()]), uint64(e.occurrences.counts[v.Neg()])
	return min(pos*neg+pos+neg, maxCost)
}

// spareWords is by how much the lists should grow before they are rebuilt.
func (e *elimination) spareWords() int {
	spare := max(e.listedWords()/2, int(e.store.Interval(spareListedWords)))
	if e.roomy {
		spare *= roomyFactor
	}
	return spare
}

func (e *elimination) listedWords() int {
	return len(e.store.Arena.Words) + 2*len(e.store.Watches.Pool)
}

func (e *elimination) tryEliminate(v variable) (removed bool) {
	s := e.store
	pos, neg := e.occurrences.counts[v.Pos()], e.occurrences.counts[v.Neg()]
	if pos > 0 && neg > 0 && pos+neg > maxPivotOccurrences {
		return false
	}
	e.sides[0] = e.occurrences.gather(v.Pos(), e.sides[0])
	e.sides[1] = e.occurrences.gather(v.Neg(), e.sides[1])
	defined := e.definer.findDefinition(v, &e.sides)
	bounded := e.resolveAll(v, defined)
	if !bounded || e.sparesEncodings && e.swells() {
		if defined {
			e.definer.forgetDefinition()
		}
		return false
	}
	s.Remove(v)
	e.addResolvents()
	e.setAside(v, defined && s.NeverRestores)
	e.achieved++
	if defined {
		e.defined++
	}
	e.subsumption.subsumeQueued()
	return true
}

// setAside moves the clauses of v to the extension. Its definition alone gives it a value that satisfies the others too.
func (e *elimination) setAside(v variable, onlyDefinition bool) {
	s := e.store
	for sign, side := range e.sides {
		for _, r := range side {
			h := s.Arena.Header(r)
			if !onlyDefinition || h.Is(store.Picked) {
				s.SetAsideClause(v.Pos()|lit(sign), h.Literals())
			}
			h.Flags &^= store.Picked
			if !s.NeverRestores {
				h.Flags |= store.Pinned
			}
			s.Discard(h)
			s.Spend(ticks(h.Size))
		}
	}
}

// grantWords returns by how many of the wanted words elimination may let its lists grow. It
// leaves as much again for the extension and for what the next rebuild needs.
func (e *elimination) grantWords(wanted int) int {
	s := e.store
	const bytesPerWord = 2 * 4
	return int(s.Room.GrantTables(bytesPerWord*memory.Size(wanted)) / bytesPerWord)
}
