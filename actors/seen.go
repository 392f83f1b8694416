package actors

import "github.com/magpie-sat/magpie/internal/cnf"

// seen remembers clauses by their hashes, in fixed memory. A newer clause may
// push out an older one, which then passes once more.
type seen [seenSlots]uint64

// add reports whether c is new, in whatever order its literals stand.
func (s *seen) add(c cnf.Clause) bool {
	hash := uint64(1)
	for _, l := range c {
		hash += cnf.Scramble(uint64(l) + 1)
	}
	slot := &s[hash%seenSlots]
	fresh := *slot != hash
	*slot = hash
	return fresh
}
