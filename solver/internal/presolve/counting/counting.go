// Package counting refutes formulas by the pigeonhole principle, for which resolution
// needs exponentially many steps (Haken).
//
// It picks clauses that share no literal, and sorts their literals into groups of which
// at most one can be true. Each clause then needs a group of its own. If no matching
// gives each one, there is no model (Hall).
package counting

import (
	"cmp"
	"slices"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/engine"
)

type (
	clauseID int32
	groupID  int32
)

const none = -1

// Problem is what the search for such clauses knows. Its tables are by literal.
type Problem struct {
	Clauses []cnf.Clause
	// Excluded lists the literals that cannot be true together with each, both ways round.
	Excluded [][]cnf.Lit
	Allowed  engine.Ticks
	Spend    func(engine.Ticks)

	uses   [][]clauseID
	picked []bool     // by clause: in this family or an earlier one
	owner  []clauseID // of a literal in the present family
	group  []groupID
	stamps []int
	stamp  int
}

func (p *Problem) spend(work int) {
	p.Allowed -= engine.Ticks(work)
	p.Spend(engine.Ticks(work))
}

// Refute returns nil unless it has shown that there is no model.
func (p *Problem) Refute() Crowd {
	literals := len(p.Excluded)
	p.uses, p.picked, p.stamps = make([][]clauseID, literals), make([]bool, len(p.Clauses)), make([]int, literals)
	p.owner, p.group = slices.Repeat([]clauseID{none}, literals), slices.Repeat([]groupID{none}, literals)
	for id, c := range p.Clauses {
		for _, l := range c {
			p.uses[l] = append(p.uses[l], clauseID(id))
		}
	}
	for seed := range clauseID(len(p.Clauses)) {
		if p.picked[seed] || p.Allowed < 0 {
			continue
		}
		family := p.gather(seed)
		if crowd := p.match(family, p.divide(family)); crowd != nil {
			return crowd
		}
		for _, id := range family {
			for _, l := range p.Clauses[id] {
				p.owner[l], p.group[l] = none, none
			}
		}
	}
	return nil
}

// gather returns a family: clauses that share no literal. It starts with one, and adds those
// that have a literal which some member excludes.
func (p *Problem) gather(seed clauseID) (family []clauseID) {
	pick := func(id clauseID) {
		if p.picked[id] || slices.ContainsFunc(p.Clauses[id], func(l cnf.Lit) bool { return p.owner[l] != none }) {
			return
		}
		p.picked[id], family = true, append(family, id)
		for _, l := range p.Clauses[id] {
			p.owner[l] = id
		}
	}
	pick(seed)
	for i := 0; i < len(family) && p.Allowed >= 0; i++ {
		for _, l := range p.Clauses[family[i]] {
			p.spend(1 + len(p.Excluded[l])/8)
			for _, rival := range p.Excluded[l] {
				if p.owner[rival] == none {
					p.spend(len(p.uses[rival]))
					for _, id := range p.uses[rival] {
						pick(id)
					}
				}
			}
		}
	}
	return family
}

// divide sorts the family's literals greedily into groups that exclude each other, and returns
// the number of groups. It takes the clauses in one fixed order, those with most exclusions
// first, so that literals which play the same part end up in the same group.
func (p *Problem) divide(family []clauseID) (groups groupID) {
	rivals := make(map[clauseID]int, len(family))
	for _, id := range family {
		for _, l := range p.Clauses[id] {
			rivals[id] += len(p.Excluded[l])
		}
	}
	order := func(a, b clauseID) int { return cmp.Or(rivals[b]-rivals[a], int(a-b)) }
	slices.SortFunc(family, order)
	var candidates []cnf.Lit
	for _, id := range family {
		for _, l := range p.Clauses[id] {
			if p.group[l] != none {
				continue
			}
			candidates = candidates[:0]
			for _, rival := range p.Excluded[l] {
				if p.Allowed >= 0 && p.owner[rival] != none && p.owner[rival] != id && p.group[rival] == none {
					candidates = append(candidates, rival)
				}
			}
			slices.SortFunc(candidates, func(a, b cnf.Lit) int { return order(p.owner[a], p.owner[b]) })
			for p.group[l] = groups; len(candidates) > 0; {
				member := candidates[0]
				p.group[member], candidates = groups, p.keepRivals(member, candidates)
			}
			groups++
		}
	}
	return groups
}

// keepRivals keeps the candidates of other clauses that l excludes.
func (p *Problem) keepRivals(l cnf.Lit, candidates []cnf.Lit) []cnf.Lit {
	p.stamp++
	for _, rival := range p.Excluded[l] {
		p.stamps[rival] = p.stamp
	}
	p.spend(1 + (len(p.Excluded[l])+len(candidates))/8)
	return slices.DeleteFunc(candidates, func(c cnf.Lit) bool { return p.stamps[c] != p.stamp || p.owner[c] == p.owner[l] })
}

// match looks for augmenting paths (Kuhn). If a clause can get no group, then it and the
// holders of the groups that it has tried are a crowd in those. Otherwise it returns nil.
func (p *Problem) match(family []clauseID, groups groupID) Crowd {
	holder, visited := slices.Repeat([]clauseID{none}, int(groups)), make([]int, groups)
	var place func(id clauseID, round int) bool
	place = func(id clauseID, round int) bool {
		c := p.Clauses[id]
		p.spend(1 + len(c)/4)
		if i := slices.IndexFunc(c, func(l cnf.Lit) bool { return holder[p.group[l]] == none }); i >= 0 {
			holder[p.group[c[i]]] = id
			return true
		}
		for _, l := range c {
			if g := p.group[l]; visited[g] != round {
				visited[g] = round
				moved := place(holder[g], round)
				if moved {
					holder[g] = id
					return true
				}
			}
		}
		return false
	}
	for i := 0; i < len(family) && p.Allowed >= 0; i++ {
		if placed := place(family[i], i+1); placed {
			continue
		}
		pigeons, holes := []clauseID{family[i]}, make([]int, groups)
		for g, round := range visited {
			if round == i+1 {
				holes[g], pigeons = len(pigeons)-1, append(pigeons, holder[g])
			}
		}
		return p.crowdOf(pigeons, holes)
	}
	return nil
}

// crowdOf takes the number of each group among the holes.
func (p *Problem) crowdOf(pigeons []clauseID, holes []int) (crowd Crowd) {
	for _, id := range pigeons {
		seats := slices.Repeat([]cnf.Lit{never}, len(pigeons)-1)
		for _, l := range p.Clauses[id] {
			seats[holes[p.group[l]]] = l
		}
		crowd = append(crowd, seats)
	}
	return crowd
}
