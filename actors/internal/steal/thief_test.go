package steal

import (
	"testing"

	"github.com/magpie-sat/magpie/actors/internal/actor"
	"github.com/magpie-sat/magpie/actors/internal/actor/actortest"
	"github.com/magpie-sat/magpie/internal/runconfig"
	"github.com/magpie-sat/magpie/messages"
)

func TestAThiefStealsFromTheWorkerWithMostWork(t *testing.T) {
	out, thief := &actortest.Outbox{}, NewThief(&runconfig.Config{Workers: 4}, 0).(*thief)
	thief.Receive(out, &messages.Load{Serial: 1, Depth: messages.NoWork, IdlePeriod: 1})
	for worker, depth := range map[messages.WorkerID]messages.Depth{1: 7, 2: 3, 3: messages.NoWork} {
		thief.Receive(out, &messages.Estimate{Worker: worker, Serial: thief.serial, Depth: depth})
	}
	last := out.Sent[len(out.Sent)-1]
	if _, ok := last.Message.(*messages.Steal); !ok || last.To != actor.Worker(2) {
		t.Errorf("sent %v to %v", last.Message, last.To)
	}
}
