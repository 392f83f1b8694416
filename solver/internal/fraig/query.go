package fraig

const (
	// Nodes up to so many gates above an undecided one are nearly always undecided for the same reason, so they get few ticks.
	doubtReach   = 6
	doubtedQuery = 100_000
	alikeQuery   = 50_000
)

// query asks whether a node equals an edge.
type query struct {
	node    node
	rival   edge
	allowed ticks
}

func (w *sweep) queryOf(n, rival node, most ticks) query {
	leaders := w.simulator.leaders
	if w.doubts[n] > 0 {
		most = min(most, doubtedQuery)
	}
	return query{n, rival.Pos() ^ (leaders[n]^leaders[rival])&1, min(most, w.budget.forQuery())}
}

// advance settles a rebuilt node, or has it held.
func (w *sweep) advance(n node) {
	leader := w.simulator.leaders[n].Var()
	first, latest := w.first[leader], w.latest[leader]
	if latest == 0 && leader != 0 {
		w.settle(n, n.Pos())
		return
	}
	if equal := w.findTwin(n, latest); equal != noEdge {
		w.logByGate(n, equal)
		w.settle(n, equal)
		return
	}
	if latest != first {
		for _, rival := range w.mostAlike(n, latest) {
			q := w.queryOf(n, rival, alikeQuery)
			result := w.prover.answer(q)
			if result.verdict != undecided {
				w.conclude(q, result)
				return
			}
			w.budget.chargeMiss(result.spent)
		}
	}
	whole, quick := w.queryOf(n, first, maxQuery), w.queryOf(n, first, w.helpers.beforeHandingOver())
	if result := w.prover.answer(quick); result.verdict != undecided || quick == whole {
		w.conclude(quick, result)
	} else {
		w.budget.left -= result.spent
		w.stages[n] = held
		w.helpers.take(whole)
	}
	w.helpers.catchUp(false)
}

func (w *sweep) conclude(q query, result answer) {
	w.budget.charge(result)
	switch result.verdict {
	case holds:
		w.settle(q.node, q.rival)
	case fails:
		w.stages[q.node] = held
		w.refuted, w.examples = append(w.refuted, q.node), append(w.examples, result.example)
	default:
		w.doubts[q.node] = doubtReach
		w.settle(q.node, q.node.Pos())
	}
}
