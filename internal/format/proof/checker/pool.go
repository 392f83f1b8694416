package checker

import (
	"math"
	"sync"

	"github.com/magpie-sat/magpie/internal/format/proof/clausehash"
)

// Many workers use the pool at once, so it is divided, and each part has a cache line and a lock of its own.
const shards = 64

// Pool has the clauses that workers share, each for as long as it has a holder, as in Gimsatul (Fleury and
// Biere). It is safe for concurrent use, and the zero Pool is empty.
type Pool struct{ shards [shards]shard }

type shard struct {
	sync.Mutex
	holders clausehash.Map[holders]
	_       [56]byte
}

// holders stays at its maximum once it is there, so that the clause is never dropped.
type holders uint32

func (p *Pool) lock(h clausehash.Hash) *shard {
	s := &p.shards[h>>1%shards]
	s.Lock()
	return s
}

// Has implements Source.
func (p *Pool) Has(h clausehash.Hash) bool {
	s := p.lock(h)
	defer s.Unlock()
	return s.holders.Has(h)
}

// Put counts one more holder of a clause, and reports whether that is the first. It panics if the source lacks the clause.
func (p *Pool) Put(h clausehash.Hash, from Source) (first bool) {
	if !from.Has(h) {
		panic("a clause was shared that is not established")
	}
	s := p.lock(h)
	defer s.Unlock()
	count, first := s.holders.Put(h)
	*count = max(*count, *count+1)
	return first
}

// Retain counts one more holder of a clause if the pool has it, and reports whether it does.
func (p *Pool) Retain(h clausehash.Hash) bool {
	s := p.lock(h)
	defer s.Unlock()
	count := s.holders.Find(h)
	if count != nil {
		*count = max(*count, *count+1)
	}
	return count != nil
}

// Release counts one holder fewer, and reports whether that was the last.
func (p *Pool) Release(h clausehash.Hash) (last bool) {
	s := p.lock(h)
	defer s.Unlock()
	switch count := s.holders.Find(h); {
	case count == nil || *count == math.MaxUint32:
	case *count == 1:
		return s.holders.Delete(h)
	default:
		*count--
	}
	return false
}

// OnTrust has every clause. It stands for the checkers of another host, and for a proof that is not checked at all.
var OnTrust Source = everything{}

type everything struct{}

func (everything) Has(clausehash.Hash) bool { return true }
