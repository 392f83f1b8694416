package clausepool

import (
	"github.com/magpie-sat/magpie/internal/cnf"
)

const seenSlots = 1 << 16

// Seen remembers clauses by their hashes, in fixed memory. A newer clause may
// push out an older one, which then counts as new once more.
type Seen [seenSlots]uint64

// Add remembers c, and reports whether it is new, in whatever order its literals stand.
func (s *Seen) Add(c cnf.Clause) bool {
	hash := uint64(1)
	for _, l := range c {
		hash += cnf.Scramble(uint64(l) + 1)
	}
	slot := &s[hash%seenSlots]
	fresh := *slot != hash
	*slot = hash
	return fresh
}
