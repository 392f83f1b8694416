package clausepool

import "github.com/magpie-sat/magpie/internal/cnf"

// The table starts small, since most runs are short, and doubles as it fills.
const (
	firstSeenSlots = 1 << 12
	mostSeenSlots  = 1 << 20
)

// Seen remembers clauses by their hashes, in bounded memory. A newer clause may push out an older
// one, which then counts as new once more. That is as it should be: the workers forget clauses too.
// The zero value has seen nothing.
type Seen struct {
	slots []uint64
	added int
}

// Add remembers c, and reports whether it is new, in whatever order its literals stand.
func (s *Seen) Add(c cnf.Clause) bool {
	if s.slots == nil {
		s.slots = make([]uint64, firstSeenSlots)
	}
	hash := uint64(1)
	for _, l := range c {
		hash += cnf.Scramble(uint64(l) + 1)
	}
	slot := &s.slots[hash&uint64(len(s.slots)-1)]
	if *slot == hash {
		return false
	}
	*slot = hash
	s.added++
	if 4*s.added > len(s.slots) && len(s.slots) < mostSeenSlots {
		// Each hash is then in both of the slots that it may have now.
		s.slots = append(s.slots, s.slots...)
	}
	return true
}
