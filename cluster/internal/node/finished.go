package node

import (
	"maps"

	"github.com/magpie-sat/magpie/cluster/internal/host"
	"github.com/magpie-sat/magpie/messages"
)

// rememberFor is how long a node remembers a run after its last invitation.
const rememberFor host.Heartbeats = 240

// finishedRuns are those that a node does not join again.
type finishedRuns map[messages.RunID]*finishedRun

type finishedRun struct {
	failure string // why the node could not take part, if that was so
	age     host.Heartbeats
	retried bool // It is forgotten even if the invitations go on.
}

func (f finishedRuns) add(run messages.RunID, failure string) {
	f[run] = &finishedRun{failure: failure}
}

func (f finishedRuns) retryLater(run messages.RunID) { f[run].retried = true }

func (f finishedRuns) retryNow() {
	maps.DeleteFunc(f, func(_ messages.RunID, r *finishedRun) bool { return r.retried })
}

func (f finishedRuns) recall(run messages.RunID) (failure string, finished bool) {
	r := f[run]
	if r == nil {
		return "", false
	}
	if !r.retried {
		r.age = 0
	}
	return r.failure, true
}

func (f finishedRuns) onHeartbeat() {
	for run, r := range f {
		if r.age++; r.age > rememberFor {
			delete(f, run)
		}
	}
}
