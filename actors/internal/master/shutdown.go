package master

import (
	"slices"
	"time"

	"github.com/magpie-sat/magpie/actors/internal/actor"
	"github.com/magpie-sat/magpie/messages"
)

const (
	// StopTimeout is the longest that the outcome waits for the workers' last reports.
	StopTimeout = 10 * time.Second
	// remoteStopTimeout applies instead once only workers on other hosts are missing, so that
	// a frozen host does not hold up the answer.
	remoteStopTimeout = 200 * time.Millisecond
)

// shutdown is the end of a run. Once the answer is decided, it stops the workers and waits for
// their last reports, which bring the final counters.
type shutdown struct {
	members     *membership
	checkpoints *checkpointer

	decided   bool
	decidedAt time.Duration
	// unsolved says that the answer is Unknown. The run may then be resumed, so the workers'
	// snapshots are worth waiting for.
	unsolved bool
	finished bool // the client has the outcome
}

func (s *shutdown) begin(out actor.Outbox, answer messages.Answer) {
	s.decided, s.decidedAt, s.unsolved = true, out.Now(), answer == messages.Unknown
	if s.unsolved && s.checkpoints.enabled() {
		s.checkpoints.askForSnapshots()
	}
	s.sendStops(out)
}

// sendStops sends Stop to each worker that should have stopped and has not. Before the
// decision, those are the retired ones.
func (s *shutdown) sendStops(out actor.Outbox) {
	for _, w := range s.members.all {
		if !w.stopped && (w.retired || s.decided) {
			stop := &messages.Stop{}
			if s.checkpoints.awaits(w) && (s.unsolved || !s.decided) {
				stop.Snapshot = s.checkpoints.serial
			}
			out.Send(actor.Worker(w.id()), stop)
		}
	}
}

// readyToFinish reports whether the outcome is due because all workers have stopped.
func (s *shutdown) readyToFinish() bool {
	return s.decided && !s.finished && !slices.ContainsFunc(s.members.all, func(w *member) bool { return !w.stopped })
}

// deadline returns when the outcome no longer waits for the workers. It waits longer for those
// on other hosts while their snapshots are still coming in.
func (s *shutdown) deadline() time.Duration {
	latest := s.decidedAt + StopTimeout
	switch {
	case slices.ContainsFunc(s.members.all, func(w *member) bool { return !w.stopped && w.host.ID == 0 }):
		return latest
	case s.checkpoints.gathering && s.unsolved:
		return min(max(s.decidedAt, s.checkpoints.snapshots.latest)+snapshotTimeout, latest)
	default:
		return s.decidedAt + remoteStopTimeout
	}
}
