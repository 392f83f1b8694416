package store

import (
	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/engine"
)

const (
	maxSharedSize = 40
	// Clauses up to this glue are shared even if they are above the tiers. The receivers choose among them.
	alwaysShared = 8
	// MaxBatchWords bounds the clauses that wait to be exported or imported. The rest are dropped.
	MaxBatchWords = 1 << 18
)

// Outbox collects the clauses that are good enough for the peers, in the formula's numbering.
type Outbox struct {
	store *Store
	batch cnf.Batch
}

// Take returns the clauses since the last call. They are valid until the next is added.
func (o *Outbox) Take() cnf.Batch {
	batch := o.batch
	o.batch = batch[:0]
	return batch
}

// Offer keeps a derived clause if it is binary, or short and of low glue. Units come by way of the trail.
func (o *Outbox) Offer(c []Lit, g glue) {
	switch {
	case len(c) == 2:
		o.send(c, 1)
	case len(c) == 1, len(c) > maxSharedSize:
	case g <= max(o.store.PresentTiers().exported, alwaysShared):
		o.send(c, g)
	}
}

// offerUnit leaves out what is fixed while the formula is loaded, which every peer finds too.
func (o *Outbox) offerUnit(unit []Lit) {
	if o.store.Stats.Phase != engine.Load {
		o.send(unit, 0)
	}
}

func (o *Outbox) send(c []Lit, g glue) {
	if s := o.store; s.Config.Share && len(o.batch) < MaxBatchWords && !s.IsPrivate(c) {
		o.batch = o.batch.Append(g, s.Names.External(c))
		s.Stats.Exported++
	}
}
