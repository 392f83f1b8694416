package fraig

import "github.com/magpie-sat/magpie/solver/internal/store"

const (
	scoreDecay       = 0.92
	maxScore         = 1e100
	maxMinimizeDepth = 30
)

type mark uint8

const (
	unmarked mark = iota
	seen          // It is in the learned clause, or follows from that.
	needed        // It is known not to follow.
)

// analysis is the prover's state for turning a conflict into a clause.
type analysis struct {
	// The conflict is a reason for an edge that is false.
	conflict     reason
	conflictEdge edge

	learned []edge
	marked  []node
	bumped  []node // since the last reset
	spelled []edge // a stack of the reasons of wide gates
}

// antecedents returns the false edges of a reason, and perhaps the one that it implies.
func (p *prover) antecedents(why *reason) []edge {
	switch why[0] {
	case byLearned:
		p.meter.Stats.Ticks++
		return p.lemma(lemmaRef(why[1]))
	case byWideGate:
		begin := len(p.spelled)
		p.spelled = append(p.spelled, why[1])
		for _, e := range p.circuit.inputs(&p.circuit.gates[why[1].Var()]) {
			p.spelled = append(p.spelled, e.Not())
		}
		return p.spelled[begin:]
	default:
		return why[:]
	}
}

// analyze returns the clause of the first unique implication point, with that first and an edge
// of the next highest level second.
func (p *prover) analyze() []edge {
	p.learned, p.spelled = append(p.learned[:0], 0), p.spelled[:0]
	open, position := 0, len(p.trail)
	see := func(e edge) {
		state := p.state(e)
		if state.mark != unmarked || state.level == store.Root {
			return
		}
		state.mark, p.marked = seen, append(p.marked, e.Var())
		p.bump(e.Var())
		if state.level == p.level() {
			open++
		} else {
			p.learned = append(p.learned, e)
		}
	}
	see(p.conflictEdge)
	for why := &p.conflict; ; why = &p.state(p.learned[0]).reason {
		for _, e := range p.antecedents(why) {
			see(e)
		}
		position--
		for p.state(p.trail[position]).mark == unmarked {
			position--
		}
		p.learned[0] = p.trail[position].Not()
		if open--; open == 0 {
			break
		}
	}
	p.minimize()
	for _, n := range p.marked {
		p.nodes[n].mark = unmarked
	}
	p.meter.Stats.Ticks += ticks(len(p.marked))
	p.marked = p.marked[:0]
	p.decay()
	return p.learned
}

func (p *prover) minimize() {
	kept := p.learned[:1]
	for _, e := range p.learned[1:] {
		if p.follows(e, 0) {
			continue
		}
		kept = append(kept, e)
		if p.state(e).level > p.state(kept[1]).level {
			kept[1], kept[len(kept)-1] = e, kept[1]
		}
	}
	p.learned = kept
}

// follows reports whether the value of e follows from the other edges of the learned clause.
func (p *prover) follows(e edge, depth int) bool {
	why := &p.state(e).reason
	if why[0] == decided || depth > maxMinimizeDepth {
		return false
	}
	for _, other := range p.antecedents(why) {
		state := p.state(other)
		if other.Var() == e.Var() || state.level == store.Root {
			continue
		}
		if state.mark == unmarked {
			verdict := needed
			if p.follows(other, depth+1) {
				verdict = seen
			}
			state.mark, p.marked = verdict, append(p.marked, other.Var())
		}
		if state.mark == needed {
			return false
		}
	}
	return true
}

func (p *prover) bump(n node) {
	score := p.order.Scores[n]
	if score == firstScore(n) {
		p.bumped = append(p.bumped, n)
	}
	p.order.Update(n, score+p.step)
}

func (p *prover) decay() {
	p.step /= scoreDecay
	if p.step > maxScore {
		for _, n := range p.bumped {
			p.order.Update(n, p.order.Scores[n]/maxScore)
		}
		p.step /= maxScore
	}
}
