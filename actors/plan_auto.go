package actors

import (
	"math"

	"github.com/magpie-sat/magpie/internal/cnf/shape"
	"github.com/magpie-sat/magpie/messages"
)

// autoPlan is the strategy "auto": stealing, beside which the workers search the whole
// formula by CDCL and by local search. An advisor says how the time is divided, and
// this plan lays that out over the workers, CDCL first.
type autoPlan struct {
	*stealPlan
	advisor advisor
	advice  advice
}

// wholeWorker is the sum of a worker's weights.
const wholeWorker = 64

func newAutoPlan(m *master) *autoPlan {
	p := &autoPlan{stealPlan: newStealPlan(m), advisor: advisor{
		shape: shape.Of(m.config.Formula), scale: float64(sliceTicks) / float64(m.config.slice()), open: m.ledger.OpenShare(),
	}}
	p.takesCubes = func(w *member) bool { return w.mix.Steals }
	return p
}

func (p *autoPlan) advance(out outbox, w *member, report *messages.Report) {
	news := w.mix == messages.Mix{} || w.retired
	if r := report.Reading; r != nil && r.Serial > w.mix.Reading {
		p.advisor.observe(r)
		w.spent = messages.Reading{Learning: w.spent.Learning + r.Learning, Cubes: w.spent.Cubes + r.Cubes, Walking: w.spent.Walking + r.Walking}
		w.mix.Reading, news = r.Serial, true
	}
	if news || len(w.holding) > 0 && w.mix.Cubes == 0 {
		p.layOut(out)
	}
	p.stealPlan.advance(out, w, report)
}

func (p *autoPlan) layOut(out outbox) {
	var own []*member
	for _, w := range p.live {
		if w.host.Engine == ExternalEngine {
			p.setMix(w, messages.Mix{Learning: wholeWorker})
		} else {
			own = append(own, w)
		}
	}
	if len(own) == 0 {
		return
	}
	advice := p.advisor.advise(len(own))
	if advice != p.advice {
		p.advice = advice
		out.Send(toClient, &messages.Choice{Text: advice.describe(len(own))})
	}
	weigh := func(workers float64) int { return int(math.Round(workers * wholeWorker)) }
	cubes := len(own)*wholeWorker - weigh(advice.cubes)
	walking := cubes - weigh(advice.walking)
	for i, w := range own {
		upTo := func(end int) uint32 { return uint32(min(max(end-i*wholeWorker, 0), wholeWorker)) }
		mix := messages.Mix{
			Learning: upTo(walking), Walking: upTo(cubes) - upTo(walking), Cubes: wholeWorker - upTo(cubes), Hybrid: advice.hybrid,
		}
		if mix.Steals = mix.Cubes > 0; !mix.Steals && len(w.work()) > 0 {
			// It finishes what it holds, as fast as any other would.
			mix.Cubes = uint32(min(weigh(advice.cubes), wholeWorker))
		}
		p.setMix(w, mix)
	}
}

func (p *autoPlan) setMix(w *member, mix messages.Mix) {
	if mix.Reading = w.mix.Reading; mix != w.mix {
		w.mix = mix
		p.order(w)
	}
}
