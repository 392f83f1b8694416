package drat

import "github.com/magpie-sat/magpie/internal/cnf"

type value int8

const (
	isFalse value = iota - 1
	unassigned
	isTrue
)

// origin tells why and when a variable got its value.
type origin struct {
	reason   ref // none for an assumption; else its first literal is the one implied
	position trailIndex
}

type trailIndex uint32

// watch is an entry in a watch list. The blocker is a literal of the clause. While it is true,
// propagation skips the clause without reading it.
type watch struct {
	blocker cnf.Lit
	clause  ref
}

// tier selects one of a literal's two watch lists: that for clauses of the core, or that for the rest.
type tier uint8

const (
	coreTier tier = iota
	restTier
	tiers
)

// propagator does unit propagation with two watched literals. The trail starts with the facts, which
// are the literals that follow from the present clauses without any assumption.
//
// If a fact falsifies a watched literal, then the clause also has a true literal from the same step of
// the proof or an earlier one. The watches therefore stay valid when the backward pass undoes the
// steps in reverse order.
type propagator struct {
	arena   arena
	values  []value          // by literal
	watches [][tiers][]watch // by literal
	origins []origin         // by variable
	trail   []cnf.Lit
}

func (p *propagator) assign(l cnf.Lit, reason ref) {
	p.values[l], p.values[l.Not()] = isTrue, isFalse
	p.origins[l.Var()] = origin{reason, p.height()}
	p.trail = append(p.trail, l)
}

func (p *propagator) height() trailIndex { return trailIndex(len(p.trail)) }

func (p *propagator) backtrack(height trailIndex) {
	for _, l := range p.trail[height:] {
		p.values[l], p.values[l.Not()] = unassigned, unassigned
	}
	p.trail = p.trail[:height]
}

// isReason reports whether a literal on the trail rests on r.
func (p *propagator) isReason(r ref) bool {
	c := p.arena.literals(r)
	return len(c) > 0 && p.values[c[0]] == isTrue && p.origins[c[0].Var()].reason == r
}

func (p *propagator) tierOf(r ref) tier {
	if p.arena.has(r, inCore) {
		return coreTier
	}
	return restTier
}

func (p *propagator) attach(r ref) {
	c, t := p.arena.literals(r), p.tierOf(r)
	p.watches[c[0]][t] = append(p.watches[c[0]][t], watch{c[1], r})
	p.watches[c[1]][t] = append(p.watches[c[1]][t], watch{c[0], r})
	p.arena.set(r, watched)
}

// detach removes the watches of r, and reports whether it had any.
func (p *propagator) detach(r ref) bool {
	if !p.arena.has(r, watched) {
		return false
	}
	t := p.tierOf(r)
	for _, l := range p.arena.literals(r)[:2] {
		list := p.watches[l][t]
		last := len(list) - 1
		at := last
		for list[at].clause != r {
			at--
		}
		list[at] = list[last]
		p.watches[l][t] = list[:last]
	}
	p.arena.unset(r, watched)
	return true
}

// propagate does unit propagation for the literals on the trail from start on, and returns a falsified
// clause or none. It prefers clauses of the core, which keeps the core small: it turns to the other
// clauses only when the core implies nothing more, and returns to the core after each literal that
// they imply.
func (p *propagator) propagate(start trailIndex) ref {
	core, rest, resume := start, start, 0
	for {
		for ; core < p.height(); core++ {
			conflict, _ := p.visit(p.trail[core].Not(), coreTier, 0)
			if conflict != none {
				return conflict
			}
		}
		for core == p.height() {
			if rest == core {
				return none
			}
			var conflict ref
			conflict, resume = p.visit(p.trail[rest].Not(), restTier, resume)
			if conflict != none {
				return conflict
			}
			if resume == 0 {
				rest++
			}
		}
	}
}

// visit goes through one watch list of a false literal, starting at index at. For the clauses outside
// the core it stops at the first implied literal, and returns the index at which to resume. It returns
// 0 for that index when it has reached the end of the list.
func (p *propagator) visit(falsified cnf.Lit, t tier, at int) (conflict ref, resume int) {
	list, values := p.watches[falsified][t], p.values
watches:
	for at < len(list) {
		w := &list[at]
		if values[w.blocker] == isTrue {
			at++
			continue
		}
		c := p.arena.literals(w.clause)
		other := c[0] ^ c[1] ^ falsified
		if values[other] == isTrue {
			w.blocker = other
			at++
			continue
		}
		for i := 2; i < len(c); i++ {
			l := c[i]
			if values[l] == isFalse {
				continue
			}
			if values[l] == isTrue {
				w.blocker = l
				at++
				continue watches
			}
			c[0], c[1], c[i] = other, l, falsified
			p.watches[l][t] = append(p.watches[l][t], watch{other, w.clause})
			*w, list = list[len(list)-1], list[:len(list)-1]
			continue watches
		}
		if values[other] == isFalse {
			conflict = w.clause
			break
		}
		c[0], c[1] = other, falsified
		p.assign(other, w.clause)
		at++
		if t == restTier {
			resume = at
			break
		}
	}
	p.watches[falsified][t] = p.watches[falsified][t][:len(list)]
	return conflict, resume
}
