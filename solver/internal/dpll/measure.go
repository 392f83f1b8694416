package dpll

import (
	"math"
	"slices"

	"github.com/magpie-sat/magpie/internal/cnf"
)

// A literal is valuable if it occurs in clauses whose other literals are costly
// to make true, and costly if its negation is valuable. A few rounds of that
// recursion give the weights (Mijnders, de Wilde and Heule). A look-ahead is then
// measured by the weight of the clauses that it shortens.

const (
	measureRounds  = 2
	coldRounds     = 4   // at a cube's first node, which has no earlier weights to start from
	binaryBonus    = 3.3 // a binary clause counts so much more than a ternary one
	longDecay      = 0.2 // each literal past the third divides a clause's weight so
	longestWeighed = 7
	leastValue     = 0.1
	greatestValue  = 20

	// Preselection keeps this share of the free variables, and more near the root.
	candidateShare  = 0.1
	leastCandidates = 10
	mostCandidates  = 400
	rootCandidates  = 300
)

type measure struct {
	worth []float32 // by literal
	// cost is the worth of the negation for a free literal, and 0 for any other.
	cost []float32
	free []cnf.Var
	keys []uint64
	cold bool
}

func newMeasure(vars int) measure {
	return measure{worth: make([]float32, 2*vars), cost: make([]float32, 2*vars)}
}

// reweigh renews the weights. It reports false if all clauses are satisfied.
func (s *Solver) reweigh() bool {
	m := &s.measure
	m.free = m.free[:0]
	for v := range cnf.Var(s.clauses.vars) {
		pos, neg := v.Pos(), v.Neg()
		switch s.values[pos] {
		case unassigned:
			m.free = append(m.free, v)
			if m.cold || m.worth[pos] == 0 {
				m.worth[pos], m.worth[neg] = 1, 1
			}
			m.cost[pos], m.cost[neg] = m.worth[neg], m.worth[pos]
		case isTrue: // Products of costs then tell satisfied and shortened clauses apart.
			m.cost[pos], m.cost[neg] = 0, binaryBonus
		case isFalse:
			m.cost[pos], m.cost[neg] = binaryBonus, 0
		}
	}
	s.spend(s.clauses.vars / 2)
	rounds := measureRounds
	if m.cold {
		rounds, m.cold = coldRounds, false
	}
	for range rounds {
		total := s.sumWorth()
		if total == 0 {
			return false
		}
		m.normalize(float32(2 * float64(len(m.free)) / total))
	}
	m.forget(s.stack[:s.size])
	return true
}

// sumWorth sets the worth of the free literals from the costs, and returns the sum.
func (s *Solver) sumWorth() float64 {
	m := &s.measure
	cost, total := m.cost, 0.0
	for _, v := range m.free {
		work := 0
		for _, l := range [...]cnf.Lit{v.Pos(), v.Neg()} {
			o := &s.clauses.of[l]
			var worth float32
			for _, other := range o.binary {
				worth += binaryBonus * cost[other]
			}
			for _, p := range o.ternary {
				worth += cost[p.a] * cost[p.b]
			}
			m.worth[l] = worth
			total += float64(worth)
			work += len(o.binary) + len(o.ternary)
		}
		s.spend(1 + work/(2*entriesPerTick))
	}
	for id, c := range s.clauses.long {
		if weight := s.longWeight(longID(id)); weight > 0 {
			for _, l := range c {
				if s.values[l] == unassigned {
					m.worth[l] += binaryBonus * weight / cost[l]
					total += float64(binaryBonus * weight / cost[l])
				}
			}
		}
		s.spend(1 + len(c)/entriesPerTick)
	}
	return total
}

// longWeight returns the weight of what is left of a clause, which is 0 only if
// that is satisfied.
func (s *Solver) longWeight(id longID) float32 {
	weight, free := float32(1/(longDecay*longDecay)), 0
	for _, l := range s.clauses.long[id] {
		if v := s.values[l]; v == isTrue {
			return 0
		} else if v == unassigned && free < longestWeighed {
			weight *= longDecay * s.measure.cost[l]
			free++
		}
	}
	return weight
}

func (m *measure) normalize(scale float32) {
	bounded := func(worth float32) float32 {
		worth = leastValue + worth*scale
		if worth < greatestValue {
			return worth
		}
		return greatestValue
	}
	for _, v := range m.free {
		pos, neg := bounded(m.worth[v.Pos()]), bounded(m.worth[v.Neg()])
		m.worth[v.Pos()], m.worth[v.Neg()] = pos, neg
		m.cost[v.Pos()], m.cost[v.Neg()] = neg, pos
	}
}

// forget takes assigned variables out of the measure.
func (m *measure) forget(assigned []cnf.Lit) {
	cost := m.cost
	for _, l := range assigned {
		cost[l], cost[l.Not()] = 0, 0
	}
}

// weigh returns the weight of the clauses that the trail from start on has
// shortened, and not satisfied.
func (s *Solver) weigh(start int) float32 {
	m, implied := &s.measure, s.stack[start:s.size]
	m.forget(implied)
	cost, work := m.cost, 0
	var sum float32
	for _, l := range implied {
		o := &s.clauses.of[l.Not()]
		for _, p := range o.ternary {
			sum += cost[p.a] * cost[p.b]
		}
		for _, id := range o.long {
			if s.open[id] <= longestWeighed {
				sum += s.longWeight(id)
			}
		}
		work += len(o.ternary) + 2*entriesPerTick*len(o.long)
	}
	for _, l := range implied {
		cost[l], cost[l.Not()] = m.worth[l.Not()], m.worth[l]
	}
	s.spend(work / (2 * entriesPerTick))
	// Where all clauses are binary none is shortened, and only the implications tell.
	return sum + leastValue*float32(len(implied))
}

// preselect returns the free variables that are worth a look-ahead, best first.
func (s *Solver) preselect(to []candidate) []candidate {
	m := &s.measure
	wanted := max(int(candidateShare*float64(len(m.free))), leastCandidates, rootCandidates/(1+s.depth()))
	wanted = min(wanted, mostCandidates)
	keys := m.keys[:0]
	for _, v := range m.free {
		rank := m.worth[v.Pos()] * m.worth[v.Neg()]
		keys = append(keys, uint64(math.Float32bits(rank))<<32|uint64(v))
	}
	m.keys = keys
	if len(keys) > wanted {
		s.fired.preselected++
	}
	keys = dropBelowMean(keys, wanted)
	slices.Sort(keys)
	s.spend(len(m.free))
	for _, key := range slices.Backward(keys[max(len(keys)-wanted, 0):]) {
		to = append(to, candidate{variable: cnf.Var(key)})
	}
	return to
}

// dropBelowMean thins the keys out, to make sorting cheap, and keeps the highest n.
func dropBelowMean(keys []uint64, n int) []uint64 {
	for len(keys) > 2*n {
		var sum uint64
		for _, key := range keys {
			sum += key >> 32
		}
		mean, above := sum/uint64(len(keys)), 0
		for _, key := range keys {
			if key>>32 > mean {
				above++
			}
		}
		if above < n {
			break
		}
		keys = slices.DeleteFunc(keys, func(key uint64) bool { return key>>32 <= mean })
	}
	return keys
}
