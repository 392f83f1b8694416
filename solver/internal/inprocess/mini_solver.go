package inprocess

import (
	"slices"

	"github.com/magpie-sat/magpie/solver/internal/store"
)

// miniSolver is a bare CDCL solver for the many tiny problems of sweeping. It never
// restarts and never forgets, and starts anew without allocating.
type miniSolver struct {
	store.Trail
	words   []lit            // the literals of all clauses
	clauses []miniClause     // a reason is an index here
	given   int              // clauses; the rest are learned
	watches [][]store.Reason // by literal
	queue   store.Queue
	phases  []bool
	learned []lit
	bumped  []variable
	empty   bool
	work    ticks
}

type miniClause struct{ begin, end uint32 }

type miniAnswer uint8

const (
	undecided miniAnswer = iota
	hasModel
	noModel
)

func (p *miniSolver) reset() {
	p.Clear()
	p.queue.Reset()
	p.words, p.clauses, p.watches, p.phases = p.words[:0], p.clauses[:0], p.watches[:0], p.phases[:0]
	p.given, p.empty = 0, false
}

func (p *miniSolver) addVariable(phase bool) {
	p.Extend(0)
	p.phases = append(p.phases, phase)
	p.queue.Add()
	n := len(p.Values)
	p.watches = slices.Grow(p.watches, 2)[:n]
	p.watches[n-2], p.watches[n-1] = p.watches[n-2][:0], p.watches[n-1][:0]
}

func (p *miniSolver) clause(r store.Reason) []lit {
	return p.words[p.clauses[r].begin:p.clauses[r].end]
}

// add takes a clause of two or more literals, before the first solve.
func (p *miniSolver) add(c []lit) {
	p.keep(c)
	p.given++
}

func (p *miniSolver) keep(c []lit) store.Reason {
	r, begin := store.Reason(len(p.clauses)), uint32(len(p.words))
	p.words = append(p.words, c...)
	p.clauses = append(p.clauses, miniClause{begin, uint32(len(p.words))})
	if len(c) > 1 {
		p.watches[c[0]], p.watches[c[1]] = append(p.watches[c[0]], r), append(p.watches[c[1]], r)
	}
	p.work++
	return r
}

// solve leaves a model on the trail. After noModel, the negation of the assumptions
// follows from the clauses by unit propagation.
func (p *miniSolver) solve(conflicts int, assumptions ...lit) miniAnswer {
	for p.backtrack(store.Root); !p.empty; {
		conflict := p.propagate()
		switch {
		case conflict != store.NoReason && p.Level == store.Root:
			p.empty = true
		case conflict != store.NoReason:
			p.analyze(conflict)
			conflicts--
			if conflicts < 0 {
				return undecided
			}
		case int(p.Level) < len(assumptions):
			switch l := assumptions[p.Level]; p.Value(l) {
			case store.False:
				return noModel
			case store.True:
				p.OpenLevel(l)
			default:
				p.Decide(l)
			}
		case int(p.Size) == len(p.Vars):
			return hasModel
		default:
			v := p.queue.Next(p.Values)
			p.Decide(v.Lit(p.phases[v]))
		}
	}
	return noModel
}

func (p *miniSolver) backtrack(to store.Level) {
	for _, l := range p.Cut(to) {
		p.Unassign(l)
		p.queue.Release(l.Var())
	}
}

func (p *miniSolver) propagate() store.Reason {
	for ; p.Head < p.Size; p.Head++ {
		falsified := p.Literals[p.Head].Not()
		list := p.watches[falsified]
		p.work += ticks(1 + len(list)/2)
		for i := 0; i < len(list); i++ {
			r := list[i]
			c := p.clause(r)
			other := c[0] ^ c[1] ^ falsified
			if p.Value(other) == store.True {
				continue
			}
			k := 2
			for k < len(c) && p.Value(c[k]) == store.False {
				k++
			}
			switch {
			case k < len(c):
				c[0], c[1], c[k] = other, c[k], falsified
				p.watches[c[1]] = append(p.watches[c[1]], r)
				list[i] = list[len(list)-1]
				list, i = list[:len(list)-1], i-1
				p.watches[falsified] = list
			case p.Value(other) == store.False:
				return r
			default:
				p.Assign(other, r)
			}
		}
	}
	return store.NoReason
}

func (p *miniSolver) analyze(why store.Reason) {
	p.learned = append(p.learned[:0], 0)
	c, jump := p.learned, store.Root
	p.bumped = p.bumped[:0]
	for open, position := 0, p.Size; ; why = p.State(c[0]).Reason {
		for _, l := range p.clause(why) {
			v := p.State(l)
			if v.Marks != 0 || v.Level == store.Root {
				continue
			}
			v.Marks, p.bumped = store.Seen, append(p.bumped, l.Var())
			if v.Level == p.Level {
				open++
				continue
			}
			c = append(c, l)
			if v.Level > jump {
				jump, c[1], c[len(c)-1] = v.Level, l, c[1]
			}
		}
		position--
		for p.State(p.Literals[position]).Marks == 0 {
			position--
		}
		c[0] = p.Literals[position].Not()
		open--
		if open == 0 {
			break
		}
	}
	for _, v := range p.bumped {
		p.Vars[v].Marks = 0
		p.queue.MoveToFront(v)
	}
	p.work += ticks(len(p.bumped))
	p.backtrack(jump)
	p.learned = c
	p.Assign(c[0], p.keep(c))
}
