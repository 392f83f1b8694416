package worker

import (
	"github.com/magpie-sat/magpie/actors/internal/actor"
	"github.com/magpie-sat/magpie/messages"
)

// ringMember is a worker's side of termination detection. The detector in package steal
// explains the algorithm.
type ringMember struct {
	self   messages.WorkerID
	epoch  messages.Epoch
	count  int64 // cubes sent less cubes received, in this epoch
	black  bool  // the worker has received a cube since it last passed the token
	round  messages.Serial
	token  *messages.Token // held while the worker is busy
	passed *messages.Token // kept to be sent again
}

// enter starts to count from 0 if the epoch is new. The worker turns black, since transfers of
// the old epoch may still be under way.
func (r *ringMember) enter(epoch messages.Epoch) {
	if epoch > r.epoch {
		r.epoch, r.count, r.black, r.token = epoch, 0, true, nil
	}
}

func (r *ringMember) countSent() { r.count++ }

func (r *ringMember) countReceived(epoch messages.Epoch) {
	r.enter(epoch)
	r.black = true
	if epoch == r.epoch {
		r.count--
	}
}

// onToken takes each round's token once. Passing on a second copy would turn the worker white,
// and the detector, which ignores that copy, would never learn that it had been black.
func (r *ringMember) onToken(token *messages.Token) {
	r.enter(token.Epoch)
	if token.Epoch == r.epoch && token.Round > r.round {
		r.round, r.token = token.Round, token
	}
}

// passToken sends the token on. The worker must hold it, and be idle.
func (r *ringMember) passToken(out actor.Outbox) {
	token := *r.token
	token.Count += r.count
	token.Black = token.Black || r.black
	r.token, r.passed, r.black = nil, &token, false
	r.resend(out)
}

// resend repeats the token's last hop, or tells the detector that the token waits here.
// Without that, a long ring on a bad network would hardly ever complete two rounds in a row.
func (r *ringMember) resend(out actor.Outbox) {
	if r.token != nil {
		out.Send(actor.Detector, &messages.TokenHeld{Round: r.token.Round})
	} else if r.passed != nil {
		out.Send(actor.NextInRing(r.passed.Ring, r.self+1), r.passed)
	}
}
