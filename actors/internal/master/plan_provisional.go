package master

import (
	"github.com/magpie-sat/magpie/actors/internal/actor"
	"github.com/magpie-sat/magpie/internal/engine"
	"github.com/magpie-sat/magpie/internal/runconfig"
	"github.com/magpie-sat/magpie/messages"
)

// provisionalPlan is for the time in which one worker simplifies the formula, whatever the
// strategy. The others search the whole formula meanwhile, which settles it if it is easy.
// While the simplifier has work for more cores, those on its host pause and lend it theirs.
type provisionalPlan struct {
	plan
	planContext
	wantsCores bool
	// result is the incarnation of the simplifier that has finished, if one has.
	result *messages.Origin
}

func newProvisionalPlan(c planContext) *provisionalPlan {
	return &provisionalPlan{plan: newPortfolioPlan(c), planContext: c}
}

func (p *provisionalPlan) simplifier() *member { return p.members.byID(runconfig.Simplifier) }

func (p *provisionalPlan) advance(out actor.Outbox, w *member, report *messages.Report) {
	p.plan.advance(out, w, report)
	if w == p.simplifier() {
		p.wantsCores = report.WantsCores
		if report.Simplified {
			p.result = &report.From
		}
	}
	p.lendCores()
}

// over reports whether the simplifier is through, with a result or without.
func (p *provisionalPlan) over() bool { return p.result != nil || p.simplifier().retired }

// lendCores has a worker pause only when it has had its trial. Some large formulas need few
// conflicts, and those take less time than simplifying does.
func (p *provisionalPlan) lendCores() {
	quota, lent := int64(runconfig.NoQuota), uint32(p.config.SpareCores)
	searchers := p.members.all[1:p.config.Workers]
	if p.wantsCores {
		quota = trialConflicts(len(searchers))
	}
	for _, w := range searchers {
		if spent := w.summary.Counters; w.retired || p.config.QuotaLeft(quota, spent.Conflicts, spent.Ticks) <= 0 {
			lent++
		}
		if w.quota != quota {
			w.quota = quota
			p.orders.markDue(w)
		}
	}
	if simplifier := p.simplifier(); simplifier.lentCores != lent {
		simplifier.lentCores = lent
		p.orders.markDue(simplifier)
	}
}

// trialConflicts returns what each of so many workers gets. They share their clauses, so each needs fewer.
func trialConflicts(workers int) int64 { return engine.TrialConflicts/int64(max(workers, 1)) + 1 }
