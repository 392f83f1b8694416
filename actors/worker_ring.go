package actors

import (
	"slices"

	"github.com/magpie-sat/magpie/messages"
)

// ringMember is a worker's side of termination detection. See detector.
type ringMember struct {
	epoch  messages.Epoch
	count  int64 // cubes sent less cubes received, in this epoch
	black  bool  // has received a cube since it last passed the token
	round  messages.Serial
	token  *messages.Token // held while the worker is busy
	passed *messages.Token
}

// enter turns black, since transfers of the old epoch may still be under way.
func (r *ringMember) enter(epoch messages.Epoch) {
	if epoch > r.epoch {
		r.epoch, r.count, r.black, r.token = epoch, 0, true, nil
	}
}

func (r *ringMember) receive(epoch messages.Epoch) {
	r.enter(epoch)
	r.black = true
	if epoch == r.epoch {
		r.count--
	}
}

// onToken ignores a repeated token, which would wipe the colour unseen.
func (w *worker) onToken(token *messages.Token) {
	r := &w.ring
	if r.enter(token.Epoch); token.Epoch == r.epoch && token.Round > r.round {
		r.round, r.token = token.Round, token
	}
}

func (w *worker) passToken(out outbox) {
	r := &w.ring
	if r.token == nil {
		return
	}
	token := *r.token
	token.Count += r.count
	token.Black = token.Black || r.black
	r.token, r.passed, r.black = nil, &token, false
	w.repeatToken(out)
}

// repeatToken makes good a lost hop. Without that, a long ring on a bad network
// would hardly ever complete two rounds in a row.
func (w *worker) repeatToken(out outbox) {
	if r := &w.ring; r.token != nil {
		w.send(out, toDetector, &messages.TokenHeld{Round: r.token.Round})
	} else if r.passed != nil {
		w.send(out, inRing(r.passed.Ring, w.origin.Worker+1), r.passed)
	}
}

// inRing returns the first member of the ring from the given worker on.
func inRing(ring []messages.WorkerID, from messages.WorkerID) address {
	if i, _ := slices.BinarySearch(ring, from); i < len(ring) {
		return toWorker(ring[i])
	}
	return toDetector
}
