package cdcl

import (
	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/engine"
)

const (
	maxSharedSize = 40
	maxBatchWords = 1 << 18 // clauses beyond it are dropped, both ways
	exportShare   = 0.75    // of the uses of learned clauses go to glues that are exported
	importedLife  = maxLife - 1
)

type sharing struct {
	inbox  cnf.Batch
	read   int // words of the inbox
	outbox cnf.Batch
}

// Import queues clauses for the next quiet moment of the search.
func (s *Solver) Import(clauses cnf.Batch) {
	for g, c := range clauses.All() {
		if len(s.sharing.inbox) < maxBatchWords {
			s.sharing.inbox = s.sharing.inbox.Append(g, c)
		} else {
			s.config.GiveBack(c)
		}
	}
}

// Export returns the clauses collected since the last call.
func (s *Solver) Export() cnf.Batch {
	batch := s.sharing.outbox
	s.sharing.outbox = batch[:0]
	return batch
}

// export offers a learned clause to the peers. Units go by exportUnit.
func (s *Solver) export(c []lit, g glue) {
	switch {
	case len(c) == 2:
		s.send(c, 1)
	case len(c) == 1, len(c) > maxSharedSize:
	case g <= s.tiers[s.mode.index()].exported:
		s.send(c, g)
	}
}

// exportUnit leaves out what the first propagation fixes, which every peer finds too.
func (s *Solver) exportUnit(unit []lit) {
	if s.stats.Phase != engine.Load {
		s.send(unit, 0)
	}
}

func (s *Solver) send(c []lit, g glue) {
	if s.config.Share && len(s.sharing.outbox) < maxBatchWords {
		s.sharing.outbox = s.sharing.outbox.Append(g, s.names.external(c))
		s.stats.Exported++
	}
}

func (s *Solver) importDue() bool { return len(s.sharing.inbox) > 0 }

// importClauses takes in clauses until one implies a literal. It needs no restart.
func (s *Solver) importClauses() {
	s.enter(engine.Import)
	in := &s.sharing
	for g, shared := range in.inbox[in.read:].All() {
		in.read += cnf.BatchOverhead + len(shared)
		s.stats.Ticks += ticks(len(shared))
		c, ok := s.internal(shared)
		whole := ok && len(c) == len(shared) // The proof's copy then serves as ours.
		if ok {
			s.stats.Imported++
			if !whole {
				s.logAdd(c)
			}
			s.insert(c, g)
		}
		if !whole {
			s.config.GiveBack(shared)
		}
		if s.head < s.size || s.inconsistent {
			break
		}
	}
	if in.read == len(in.inbox) {
		in.inbox, in.read = in.inbox[:0], 0
	}
	s.enter(engine.Search)
}

// insert adds a clause in the middle of the search, and jumps back as far as it must.
// The proof has it already.
func (s *Solver) insert(c []lit, g glue) {
	if len(c) < 2 {
		s.backtrack(root)
		s.addDetached(c, 0)
		return
	}
	s.pickWatches(c)
	first, second := s.state(c[0]).level, s.state(c[1]).level
	switch {
	case s.value(c[1]) != isFalse || s.value(c[0]) == isTrue:
		s.store(c, g, importedLife)
	case s.value(c[0]) == isFalse && first == second:
		s.backtrack(first - 1)
		s.store(c, g, importedLife)
	default:
		s.backtrack(second)
		s.assign(c[0], s.store(c, g, importedLife))
	}
}

// pickWatches moves the two literals that stay false the least long to the front.
func (s *Solver) pickWatches(c []lit) {
	rank := func(l lit) level {
		if s.value(l) != isFalse {
			return s.level + 1
		}
		return s.state(l).level
	}
	for front := range 2 {
		for i := front + 1; i < len(c); i++ {
			if rank(c[i]) > rank(c[front]) {
				c[i], c[front] = c[front], c[i]
			}
		}
	}
}
