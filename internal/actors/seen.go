package actors

import "github.com/magpie-sat/magpie/internal/cnf"

// seen remembers clauses by their hashes, in fixed memory. A newer clause may
// push out an older one, which then passes once more.
type seen [seenSlots]uint64

// add reports whether c is new, in whatever order its literals stand.
func (s *seen) add(c cnf.Clause) bool {
	hash := uint64(1)
	for _, l := range c {
		hash += scramble(l)
	}
	slot := &s[hash%seenSlots]
	fresh := *slot != hash
	*slot = hash
	return fresh
}

// scramble is the output function of SplitMix64 (Steele, Lea and Flood).
func scramble(l cnf.Lit) uint64 {
	x := (uint64(l) + 1) * 0x9e3779b97f4a7c15
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}
