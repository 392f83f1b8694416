package master

import (
	"github.com/magpie-sat/magpie/actors/internal/actor"
	"github.com/magpie-sat/magpie/actors/internal/auto"
	"github.com/magpie-sat/magpie/internal/runconfig"
	"github.com/magpie-sat/magpie/messages"
)

// autoPlan is the strategy "auto". Some workers steal cubes as under "steal", while the others
// search the whole formula by CDCL and by local search. The policy says how the time is divided
// between these methods, and this plan puts that into each worker's orders.
type autoPlan struct {
	*stealPlan
	policy *auto.Policy
	shares auto.Shares // the latest, of which the client has been told
}

func newAutoPlan(c planContext) plan {
	return &autoPlan{
		stealPlan: stealAmong(c, func(w *member) bool { return w.mix.Steals }),
		policy:    auto.NewPolicy(c.config, c.tree.ledger.OpenShare()),
	}
}

func (p *autoPlan) advance(out actor.Outbox, w *member, report *messages.Report) {
	joinedOrLeft := w.mix == messages.Mix{} || w.retired
	measured := report.Progress != nil && report.Progress.Serial > w.mix.Progress
	if measured {
		p.policy.Observe(report.Progress)
		p.policy.ObserveVariables(report.Counters.Variables)
		w.spent.Learning += report.Progress.Learning
		w.spent.Cubes += report.Progress.Cubes
		w.spent.Walking += report.Progress.Walking
		w.mix.Progress = report.Progress.Serial
	}
	cubesGetNoTime := len(w.holding) > 0 && w.mix.Cubes == 0
	if joinedOrLeft || measured || cubesGetNoTime {
		p.divideWorkers(out)
	}
	p.stealPlan.advance(out, w, report)
}

// divideWorkers gives every worker its mix. An external solver cannot mix methods, so the
// policy divides only the other workers.
func (p *autoPlan) divideWorkers(out actor.Outbox) {
	var mixing []*member
	for _, w := range p.members.live {
		if w.host.Engine == runconfig.ExternalEngine {
			p.setMix(w, messages.Mix{Learning: auto.WholeWorker})
		} else {
			mixing = append(mixing, w)
		}
	}
	if len(mixing) == 0 {
		return
	}
	shares := p.policy.Divide(len(mixing))
	if shares != p.shares {
		p.shares = shares
		out.Send(actor.Client, &messages.Choice{Text: shares.Describe(len(mixing))})
	}
	for i, w := range mixing {
		p.setMix(w, shares.MixOf(i, len(mixing), len(w.cubes()) > 0))
	}
}

func (p *autoPlan) setMix(w *member, mix messages.Mix) {
	mix.Progress = w.mix.Progress
	if mix != w.mix {
		w.mix = mix
		p.orders.markDue(w)
	}
}
