package exchange

import (
	"slices"
	"testing"
	"time"

	"github.com/magpie-sat/magpie/actors/internal/actor"
	"github.com/magpie-sat/magpie/actors/internal/clausepool"
	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/runconfig"
	"github.com/magpie-sat/magpie/messages"
)

// harness drives an exchange, and lets the time of a round pass before each offer.
type harness struct {
	exchange *exchange
	now      time.Duration
	reply    *messages.Delivery
}

func newHarness() *harness { return &harness{exchange: New(&runconfig.Config{Workers: 3}).(*exchange)} }

func (c *harness) Send(_ actor.Address, m messages.Message) { c.reply = m.(*messages.Delivery) }
func (*harness) After(time.Duration, messages.Message)      { panic("the exchange needs no timer") }
func (c *harness) Now() time.Duration                       { return c.now }

func (c *harness) offer(worker messages.WorkerID, m messages.Offer) cnf.Batch {
	c.now += roundEvery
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

func TestExchangePassesTheBestAndAllUnits(t *testing.T) {
	var next cnf.Var
	longer := distinct(nil, &next, 500, 6, 2)
	best := distinct(nil, &next, roundSize/6, 4, 2)
	best = distinct(best, &next, 1000, 1, 9)
	shorterButLoose := distinct(nil, &next, 500, 3, 3)
	c := newHarness()
	c.offer(0, messages.Offer{Clauses: slices.Concat(longer, best, shorterButLoose)})
	if got := c.offer(1, messages.Offer{}); !slices.Equal(got, best) {
		t.Errorf("got %d words, want the best %d", len(got), len(best))
	}
}

func TestExchangeIsBoundedAndRestoresUnitsFirst(t *testing.T) {
	var next cnf.Var
	c := newHarness()
	unit := distinct(nil, &next, 1, 1, 5)
	c.offer(0, messages.Offer{Clauses: unit})
	for range 2 * keptRounds {
		c.offer(0, messages.Offer{Clauses: distinct(nil, &next, 200, 8, 2)})
		if size := c.exchange.store.Size(); size > 2*storeSize {
			t.Fatalf("the store holds %d words", size)
		}
	}
	if got := c.offer(1, messages.Offer{}); len(got) > clausepool.MaxBatch || len(got) < clausepool.MaxBatch/2 {
		t.Errorf("a slow worker got %d words", len(got))
	}
	got := c.offer(0, messages.Offer{Restore: true})
	if len(got) > storeSize || len(got) < storeSize/2 || !slices.Equal(got[:len(unit)], unit) {
		t.Errorf("a restarted worker got %d words, from %d on", len(got), got[:len(unit)])
	}
}
