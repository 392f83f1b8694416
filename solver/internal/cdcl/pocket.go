package cdcl

import "slices"

// pocket is a bare CDCL solver for the many tiny problems of sweeping. It never
// restarts and never forgets, and starts anew without allocating.
type pocket struct {
	trail
	literals []lit
	clauses  []pocketClause // a reason is an index here
	given    int            // clauses; the rest are learned
	watches  [][]reason     // by literal
	queue    queue
	phases   []bool
	learned  []lit
	bumped   []variable
	empty    bool
	work     ticks
}

type pocketClause struct{ begin, end uint32 }

type pocketAnswer uint8

const (
	undecided pocketAnswer = iota
	hasModel
	noModel
)

func (p *pocket) reset() {
	p.trail = trail{values: p.values[:0], vars: p.vars[:0], stack: p.stack[:0], frames: append(p.frames[:0], frame{})}
	p.literals, p.clauses, p.watches, p.phases = p.literals[:0], p.clauses[:0], p.watches[:0], p.phases[:0]
	p.queue, p.given, p.empty = queue{links: p.queue.links[:0], newest: noVar}, 0, false
}

func (p *pocket) addVariable(phase bool) {
	p.values, p.vars, p.stack = append(p.values, unassigned, unassigned), append(p.vars, varState{}), append(p.stack, 0)
	p.phases = append(p.phases, phase)
	p.queue.add()
	n := len(p.values)
	p.watches = slices.Grow(p.watches, 2)[:n]
	p.watches[n-2], p.watches[n-1] = p.watches[n-2][:0], p.watches[n-1][:0]
}

func (p *pocket) clause(r reason) []lit { return p.literals[p.clauses[r].begin:p.clauses[r].end] }

// add takes a clause of two or more literals, before the first solve.
func (p *pocket) add(c []lit) {
	p.store(c)
	p.given++
}

func (p *pocket) store(c []lit) reason {
	r, begin := reason(len(p.clauses)), uint32(len(p.literals))
	p.literals = append(p.literals, c...)
	p.clauses = append(p.clauses, pocketClause{begin, uint32(len(p.literals))})
	if len(c) > 1 {
		p.watches[c[0]], p.watches[c[1]] = append(p.watches[c[0]], r), append(p.watches[c[1]], r)
	}
	p.work++
	return r
}

// solve leaves a model on the trail. After noModel, the negation of the assumptions
// follows from the clauses by unit propagation.
func (p *pocket) solve(conflicts int, assumptions ...lit) pocketAnswer {
	for p.backtrack(root); !p.empty; {
		conflict := p.propagate()
		switch {
		case conflict != noReason && p.level == root:
			p.empty = true
		case conflict != noReason:
			p.analyze(conflict)
			if conflicts--; conflicts < 0 {
				return undecided
			}
		case int(p.level) < len(assumptions):
			switch l := assumptions[p.level]; p.value(l) {
			case isFalse:
				return noModel
			case isTrue:
				p.openLevel(l)
			default:
				p.decide(l)
			}
		case int(p.size) == len(p.vars):
			return hasModel
		default:
			v := p.queue.next(p.values)
			p.decide(v.Lit(p.phases[v]))
		}
	}
	return noModel
}

func (p *pocket) backtrack(to level) {
	for _, l := range p.cut(to) {
		p.unassign(l)
		p.queue.release(l.Var())
	}
}

func (p *pocket) propagate() reason {
	for ; p.head < p.size; p.head++ {
		falsified := p.stack[p.head].Not()
		list := p.watches[falsified]
		p.work += ticks(1 + len(list)/2)
		for i := 0; i < len(list); i++ {
			r := list[i]
			c := p.clause(r)
			other := c[0] ^ c[1] ^ falsified
			if p.value(other) == isTrue {
				continue
			}
			k := 2
			for k < len(c) && p.value(c[k]) == isFalse {
				k++
			}
			switch {
			case k < len(c):
				c[0], c[1], c[k] = other, c[k], falsified
				p.watches[c[1]] = append(p.watches[c[1]], r)
				list[i] = list[len(list)-1]
				list, i = list[:len(list)-1], i-1
				p.watches[falsified] = list
			case p.value(other) == isFalse:
				return r
			default:
				p.assign(other, r)
			}
		}
	}
	return noReason
}

func (p *pocket) analyze(why reason) {
	p.learned = append(p.learned[:0], 0)
	c, jump := p.learned, root
	p.bumped = p.bumped[:0]
	for open, position := 0, p.size; ; why = p.state(c[0]).reason {
		for _, l := range p.clause(why) {
			v := p.state(l)
			if v.marks != 0 || v.level == root {
				continue
			}
			v.marks, p.bumped = seen, append(p.bumped, l.Var())
			if v.level == p.level {
				open++
			} else if c = append(c, l); v.level > jump {
				jump, c[1], c[len(c)-1] = v.level, l, c[1]
			}
		}
		position--
		for p.state(p.stack[position]).marks == 0 {
			position--
		}
		c[0] = p.stack[position].Not()
		if open--; open == 0 {
			break
		}
	}
	for _, v := range p.bumped {
		p.vars[v].marks = 0
		p.queue.moveToFront(v)
	}
	p.work += ticks(len(p.bumped))
	p.backtrack(jump)
	p.learned = c
	p.assign(c[0], p.store(c))
}
