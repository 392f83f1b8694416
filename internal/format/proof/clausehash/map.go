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
	keys   []Hash
	values []V
	count  int
}

// Set is a Map without values.
type Set = Map[struct{}]

const fewestSlots = 16

// Len returns the number of keys.
func (m *Map[V]) Len() int { return m.count }

// home keeps the order of the keys, so a walk over one table reads another from front to back.
func (m *Map[V]) home(h Hash) int {
	slot, _ := bits.Mul64(uint64(h), uint64(len(m.keys)))
	return int(slot)
}

// slot returns the one that has h, or else the free one in which h belongs.
func (m *Map[V]) slot(h Hash) int {
	for i := m.home(h); ; i++ {
		if i == len(m.keys) {
			i = 0
		}
		if key := m.keys[i]; key == h || key == 0 {
			return i
		}
	}
}

// Has reports whether h is a key.
func (m *Map[V]) Has(h Hash) bool { return m.count > 0 && m.keys[m.slot(h)] != 0 }

// Find returns the value of h, or nil. It is valid until the next Put or Delete.
func (m *Map[V]) Find(h Hash) *V {
	if m.count == 0 {
		return nil
	}
	if i := m.slot(h); m.keys[i] != 0 {
		return &m.values[i]
	}
	return nil
}

// Put is Find, but adds h with the zero value if it is absent, and reports whether it was.
func (m *Map[V]) Put(h Hash) (value *V, added bool) {
	if 3*m.count >= 2*len(m.keys) {
		m.resize(max(2*len(m.keys), fewestSlots))
	}
	i := m.slot(h)
	if m.keys[i] == 0 {
		var zero V
		m.keys[i], m.values[i], added = h, zero, true
		m.count++
	}
	return &m.values[i], added
}

// Delete removes h, and reports whether it was there. It closes the gap with later keys, so no tombstones pile up.
func (m *Map[V]) Delete(h Hash) bool {
	if m.count == 0 {
		return false
	}
	gap := m.slot(h)
	if m.keys[gap] == 0 {
		return false
	}
	for i := gap + 1; ; i++ {
		if i == len(m.keys) {
			i = 0
		}
		if m.keys[i] == 0 {
			break
		}
		if m.distance(m.home(m.keys[i]), i) >= m.distance(gap, i) {
			m.keys[gap], m.values[gap], gap = m.keys[i], m.values[i], i
		}
	}
	m.keys[gap] = 0
	m.count--
	return true
}

func (m *Map[V]) distance(from, to int) int {
	if to < from {
		to += len(m.keys)
	}
	return to - from
}

// Reserve makes room for so many keys in all.
func (m *Map[V]) Reserve(keys int) {
	if slots := keys + 2*keys/3 + fewestSlots; slots > len(m.keys) {
		m.resize(slots)
	}
}

func (m *Map[V]) resize(slots int) {
	keys, values := m.keys, m.values
	m.keys, m.values = memory.Zeros[Hash](m.Tables, slots), memory.Zeros[V](m.Tables, slots)
	for old, h := range keys {
		if h != 0 {
			i := m.slot(h)
			m.keys[i], m.values[i] = h, values[old]
		}
	}
	memory.Free(m.Tables, keys)
	memory.Free(m.Tables, values)
}

// Keys yields all keys. The map must not change meanwhile.
func (m *Map[V]) Keys() iter.Seq[Hash] {
	return func(yield func(Hash) bool) {
		for _, h := range m.keys {
			if h != 0 && !yield(h) {
				return
			}
		}
	}
}
