package exchange

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/magpie-sat/magpie/actors/internal/actor"
	"github.com/magpie-sat/magpie/actors/internal/clausepool"
	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/runconfig"
	"github.com/magpie-sat/magpie/messages"
)

// harness drives an exchange.
type harness struct {
	exchange *exchange
	reply    *messages.Delivery
}

func newHarness() *harness {
	return &harness{exchange: New(&runconfig.Config{Workers: 3}, nil).(*exchange)}
}

func (c *harness) Send(_ actor.Address, m messages.Message) { c.reply = m.(*messages.Delivery) }
func (*harness) After(time.Duration, messages.Message)      { panic("the exchange needs no timer") }
func (*harness) Now() time.Duration                         { return 0 }

func (c *harness) offer(worker messages.WorkerID, m messages.Offer) cnf.Batch {
	m.From.Worker = worker
	c.exchange.Receive(c, &m)
	return c.reply.Clauses
}

// distinct appends clauses of fresh variables.
func distinct(b cnf.Batch, next *cnf.Var, count, length int, glue cnf.Glue) cnf.Batch {
	c := make(cnf.Clause, length)
	for range count {
		for i := range c {
			c[i] = next.Pos()
			*next++
		}
		b = b.Append(glue, c)
	}
	return b
}

func TestExchangeDropsDuplicates(t *testing.T) {
	c := newHarness()
	first := cnf.Batch{}.Append(2, cnf.Clause{2, 4, 7})
	c.offer(0, messages.Offer{Clauses: first})
	c.offer(1, messages.Offer{Clauses: cnf.Batch{}.Append(2, cnf.Clause{7, 2, 4}).Append(2, cnf.Clause{3, 4, 6})})
	if got, want := c.offer(2, messages.Offer{}), first.Append(2, cnf.Clause{3, 4, 6}); !slices.Equal(got, want) {
		t.Errorf("got %d, want %d", got, want)
	}
	if got := c.offer(2, messages.Offer{Round: c.reply.Round}); len(got) > 0 {
		t.Errorf("got %d again", got)
	}
}

func TestAWorkerGetsTheClausesOfOthersOnceAndNeverItsOwn(t *testing.T) {
	var next cnf.Var
	var read [3]messages.Round
	var want, got [3]cnf.Batch
	var deliveries [3][]cnf.Batch
	c, random := newHarness(), rand.New(rand.NewPCG(1, 2))
	offer := func(worker int, clauses cnf.Batch) {
		news := c.offer(messages.WorkerID(worker), messages.Offer{Clauses: clauses, Round: read[worker]})
		deliveries[worker], read[worker] = append(deliveries[worker], news), c.reply.Round
		for other := range want {
			if other != worker {
				want[other] = append(want[other], clauses...)
			}
		}
	}
	for c.exchange.log.end() < 3*fullLog {
		offer(random.IntN(len(read)), distinct(nil, &next, random.IntN(200), 1+random.IntN(20), 2))
	}
	for worker := range read {
		offer(worker, nil)
		// The deliveries are read only now, since none may change while the log grows and moves.
		if got[worker] = slices.Concat(deliveries[worker]...); !slices.Equal(got[worker], want[worker]) {
			t.Errorf("worker %d got %d words, and want %d", worker, len(got[worker]), len(want[worker]))
		}
	}
}

func TestALostDeliveryLosesNoClause(t *testing.T) {
	var next cnf.Var
	c := newHarness()
	first, second := distinct(nil, &next, 3, 4, 2), distinct(nil, &next, 3, 4, 2)
	c.offer(0, messages.Offer{Clauses: first})
	c.offer(1, messages.Offer{})
	c.offer(0, messages.Offer{Clauses: second})
	if got := c.offer(1, messages.Offer{}); !slices.Equal(got, slices.Concat(first, second)) {
		t.Errorf("got %d", got)
	}
}

func TestExchangeIsBoundedAndRestoresUnitsFirst(t *testing.T) {
	var next cnf.Var
	c := newHarness()
	unit := distinct(nil, &next, 1, 1, 5)
	c.offer(0, messages.Offer{Clauses: unit})
	for range 1000 {
		c.offer(0, messages.Offer{Clauses: distinct(nil, &next, 200, 8, 2)})
		if size := c.exchange.store.Size(); size > 2*storeSize {
			t.Fatalf("the store holds %d words", size)
		}
		if size := len(c.exchange.log.words); size > fullLog+clausepool.MaxBatch {
			t.Fatalf("the log holds %d words", size)
		}
	}
	if got := c.offer(1, messages.Offer{}); len(got) > keptWords || len(got) < keptWords/2 {
		t.Errorf("a slow worker got %d words", len(got))
	}
	got := c.offer(0, messages.Offer{Restore: true})
	if len(got) > storeSize || len(got) < storeSize/2 || !slices.Equal(got[:len(unit)], unit) {
		t.Errorf("a restarted worker got %d words, from %d on", len(got), got[:len(unit)])
	}
}

// BenchmarkOffer gives the costs that the simulator charges for an offer and for its words.
func BenchmarkOffer(b *testing.B) {
	for _, clauses := range []int{0, 100} {
		b.Run(fmt.Sprint(clauses*(cnf.BatchOverhead+10), " words"), func(b *testing.B) {
			var next cnf.Var
			var batch cnf.Batch
			c := newHarness()
			c.offer(0, messages.Offer{})
			for b.Loop() {
				batch, next = distinct(batch[:0], &next, clauses, 10, 4), next%(1<<28)
				c.offer(0, messages.Offer{Clauses: batch, Round: c.reply.Round})
			}
		})
	}
}
