package master

import (
	"github.com/magpie-sat/magpie/actors/internal/actor"
	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/runconfig"
	"github.com/magpie-sat/magpie/messages"
)

// cubesPerGrant bounds the size of one Grant.
const cubesPerGrant = 256

// plan is the part of the master that depends on the strategy: it decides which worker gets
// which cube. A plan cannot make an answer wrong, since only the ledger and the check of the
// model decide that. It must see to it that every open cube reaches some worker in the end.
type plan interface {
	// advance is called after each new report from w. It is also called when w has been
	// retired, and then the report may be empty.
	advance(out actor.Outbox, w *member, report *messages.Report)
	// lose takes back the cubes of a worker that has failed or left. It is also called, with
	// no cubes, when a host has joined.
	lose(cubes []cnf.Cube)
}

// detectingPlan is the plan of a strategy that steals, and so has a detector.
type detectingPlan interface {
	plan
	// resendWatch is called at each tick, in case the detector has missed its Watch.
	resendWatch(out actor.Outbox)
	// onQuiet is called when the detector has found all workers idle.
	onQuiet(watch messages.Serial)
}

// planContext is the parts of the master that a plan works with.
type planContext struct {
	config  *runconfig.Config
	members *membership
	orders  *dispatcher
	tree    *cubeTree
}

// planFactory makes a plan, once the first host is a member and any checkpoint is in the ledger.
type planFactory func(planContext) plan
