package clausehash

import (
	"iter"
	"math/bits"

	"github.com/magpie-sat/magpie/internal/host/memory"
)

// Map is a hash table with linear probing. Go's own would hash the key again, and could
// not lie outside the heap. The key 0 is not allowed, and V must hold no pointers. The zero Map is empty.
type Map[V any] struct {
	// Tables, if set, holds the memory.
	Tables *memory.Allocator
	slots  []slot[V]
	count  int
}

type slot[V any] struct {
	value V
	key   Hash
}

// Set is a Map without values.
type Set = Map[struct{}]

const fewestSlots = 16

// Len returns the number of keys.
func (m *Map[V]) Len() int { return m.count }

// home keeps the order of the keys, so a walk over one table reads another from front to back.
func (m *Map[V]) home(h Hash) int {
	i, _ := bits.Mul64(uint64(h), uint64(len(m.slots)))
	return int(i)
}

// Expect speeds up a later look-up of h. Most of that is the wait for memory, and so several can wait together.
func (m *Map[V]) Expect(h Hash) {
	if len(m.slots) > 0 {
		memory.Prefetch((*uint64)(&m.slots[m.home(h)].key))
	}
}

// index returns the slot that has h, or else the free one in which h belongs.
func (m *Map[V]) index(h Hash) int {
	for i := m.home(h); ; i++ {
		if i == len(m.slots) {
			i = 0
		}
		if key := m.slots[i].key; key == h || key == 0 {
			return i
		}
	}
}

// Has reports whether h is a key.
func (m *Map[V]) Has(h Hash) bool { return m.count > 0 && m.slots[m.index(h)].key != 0 }

// Find returns the value of h, or nil. It is valid until the next Put or Delete.
func (m *Map[V]) Find(h Hash) *V {
	if m.count == 0 {
		return nil
	}
	if s := &m.slots[m.index(h)]; s.key != 0 {
		return &s.value
	}
	return nil
}

// Put is Find, but adds h with the zero value if it is absent, and reports whether it was.
func (m *Map[V]) Put(h Hash) (value *V, added bool) {
	if 3*m.count >= 2*len(m.slots) {
		m.resize(max(2*len(m.slots), fewestSlots))
	}
	s := &m.slots[m.index(h)]
	if s.key == 0 {
		*s, added = slot[V]{key: h}, true
		m.count++
	}
	return &s.value, added
}

// Delete removes h, and reports whether it was there. It closes the gap with later keys, so no tombstones pile up.
func (m *Map[V]) Delete(h Hash) bool {
	if m.count == 0 {
		return false
	}
	gap := m.index(h)
	if m.slots[gap].key == 0 {
		return false
	}
	for i := gap + 1; ; i++ {
		if i == len(m.slots) {
			i = 0
		}
		if m.slots[i].key == 0 {
			break
		}
		if m.distance(m.home(m.slots[i].key), i) >= m.distance(gap, i) {
			m.slots[gap], gap = m.slots[i], i
		}
	}
	m.slots[gap].key = 0
	m.count--
	return true
}

func (m *Map[V]) distance(from, to int) int {
	if to < from {
		to += len(m.slots)
	}
	return to - from
}

// Reserve makes room for so many keys in all.
func (m *Map[V]) Reserve(keys int) {
	if size := keys + 2*keys/3 + fewestSlots; size > len(m.slots) {
		m.resize(size)
	}
}

func (m *Map[V]) resize(size int) {
	old := m.slots
	m.slots = memory.Zeros[slot[V]](m.Tables, size)
	clear(m.slots) // A fresh page that is read before it is written faults twice.
	for _, s := range old {
		if s.key != 0 {
			m.slots[m.index(s.key)] = s
		}
	}
	memory.Free(m.Tables, old)
}

// Keys yields all keys. The map must not change meanwhile.
func (m *Map[V]) Keys() iter.Seq[Hash] {
	return func(yield func(Hash) bool) {
		for _, s := range m.slots {
			if s.key != 0 && !yield(s.key) {
				return
			}
		}
	}
}
