package fraig

import (
	"slices"

	"github.com/magpie-sat/magpie/solver/internal/store"
)

// A gate has no watches. It is examined whenever its node or one of its inputs gets a value, so
// it can wake at any level: what that misses at lower levels is found late, but is found.

// propagate reports false at a conflict.
func (p *prover) propagate() bool {
	for ; p.head < len(p.trail); p.head++ {
		e := p.trail[p.head]
		state := p.state(e)
		if !state.awake {
			p.wake(e.Var())
		}
		p.meter.Stats.Ticks++
		if !p.examine(e.Var()) {
			return false
		}
		for link := state.readers; link != 0; {
			r := store.At(p.readers, link)
			if !p.examine(r.gate) {
				return false
			}
			link = r.next
			p.meter.Stats.Ticks++
		}
		if !p.visitWatches(e.Not()) {
			return false
		}
	}
	return true
}

func (p *prover) wake(n node) {
	p.nodes[n].awake, p.awake = true, append(p.awake, n)
	for _, e := range p.circuit.inputs(&p.circuit.gates[n]) {
		input := p.state(e)
		p.readers = append(p.readers, reader{n, input.readers})
		input.readers = uint32(len(p.readers) - 1)
	}
	p.meter.Stats.Ticks += 2
}

// imply makes e true, because the edges of the reason are false. It reports false if e is false too.
func (p *prover) imply(e edge, why reason) bool {
	switch p.value(e) {
	case store.Unassigned:
		p.assign(e, why)
	case store.False:
		p.conflict, p.conflictEdge = why, e
		return false
	}
	return true
}

// examine propagates the clauses of a gate, and offers its inputs for decisions if it is not justified.
func (p *prover) examine(n node) bool {
	g := store.At(p.circuit.gates, n)
	x := g.output(n)
	switch g.kind {
	case free:
		return true
	case choice:
		return p.examineChoice(x, g.in[0], g.in[1], g.in[2])
	case wide:
		return p.examineWide(x, p.circuit.inputs(g))
	}
	a, b := g.in[0], g.in[1]
	switch output, first, second := p.value(x), p.value(a), p.value(b); {
	case output == store.True:
		return p.imply(a, reason{x.Not(), x.Not()}) && p.imply(b, reason{x.Not(), x.Not()})
	case first == store.False:
		return p.imply(x.Not(), reason{a, a})
	case second == store.False:
		return p.imply(x.Not(), reason{b, b})
	case first == store.True && second == store.True:
		return p.imply(x, reason{a.Not(), b.Not()})
	case output == store.Unassigned:
	case first == store.True:
		p.assign(b.Not(), reason{x, a.Not()})
	case second == store.True:
		p.assign(a.Not(), reason{x, b.Not()})
	default:
		p.offer(a)
		p.offer(b)
	}
	return true
}

// falseOf returns the edge of the same node that is false. The node must have a value.
func (p *prover) falseOf(e edge) edge {
	if p.value(e) == store.True {
		return e.Not()
	}
	return e
}

func (p *prover) examineChoice(x, condition, then, otherwise edge) bool {
	output := p.value(x)
	if p.value(condition) == store.Unassigned {
		switch {
		case output == store.Unassigned:
		case p.value(then) == -output:
			p.assign(condition.Not(), reason{p.falseOf(x), p.falseOf(then)})
		case p.value(otherwise) == -output:
			p.assign(condition, reason{p.falseOf(x), p.falseOf(otherwise)})
		default:
			p.offer(condition)
		}
		return true
	}
	if p.value(condition) == store.False {
		condition, then = condition.Not(), otherwise
	}
	switch {
	case output != store.Unassigned:
		falsified := p.falseOf(x)
		return p.imply(then^(falsified^x)^1, reason{condition.Not(), falsified})
	case p.value(then) != store.Unassigned:
		falsified := p.falseOf(then)
		p.assign(x^(falsified^then)^1, reason{condition.Not(), falsified})
	}
	return true
}

func (p *prover) examineWide(x edge, inputs []edge) bool {
	p.meter.Stats.Ticks += ticks(len(inputs) / 8)
	if p.value(x) == store.True {
		return !slices.ContainsFunc(inputs, func(e edge) bool { return !p.imply(e, reason{x.Not(), x.Not()}) })
	}
	open, last := 0, x
	for _, e := range inputs {
		switch p.value(e) {
		case store.False:
			return p.imply(x.Not(), reason{e, e})
		case store.Unassigned:
			open, last = open+1, e.Not()
		}
	}
	switch {
	case open == 0 || open == 1 && p.value(x) == store.False:
		return p.imply(last, reason{byWideGate, x})
	case p.value(x) == store.False:
		for _, e := range inputs {
			if p.value(e) == store.Unassigned {
				p.offer(e)
			}
		}
	}
	return true
}
