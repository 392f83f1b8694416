package store

// SortKey holds a rank in its upper half and an item in its lower half, so that sorting needs no callback.
type SortKey uint64

// MakeKey packs an item and its rank.
func MakeKey(rank, item uint32) SortKey { return SortKey(rank)<<32 | SortKey(item) }

// Item returns what MakeKey was given.
func (k SortKey) Item() uint32 { return uint32(k) }

const insertionSortUpTo = 40

// SortKeys sorts by ascending rank, and keeps the order of equal ranks. Conflict
// analysis sorts twice for each conflict, where a radix sort is the fastest.
func SortKeys(keys []SortKey, spare *[]SortKey) {
	if len(keys) <= insertionSortUpTo {
		for i := 1; i < len(keys); i++ {
			key, j := keys[i], i
			for ; j > 0 && *At(keys, j-1)>>32 > key>>32; j-- {
				*At(keys, j) = *At(keys, j-1)
			}
			*At(keys, j) = key
		}
		return
	}
	if len(*spare) < len(keys) {
		*spare = make([]SortKey, 2*len(keys))
	}
	var varying SortKey
	for _, key := range keys {
		varying |= key ^ keys[0]
	}
	from, to := keys, (*spare)[:len(keys)]
	for shift := uint(32); shift < 64; shift += 8 {
		if uint8(varying>>shift) == 0 {
			continue
		}
		var starts [256]uint32
		for _, key := range from {
			starts[uint8(key>>(shift&63))]++
		}
		total := uint32(0)
		for digit := range starts {
			starts[digit], total = total, total+starts[digit]
		}
		for _, key := range from {
			start := &starts[uint8(key>>(shift&63))]
			*At(to, *start) = key
			*start++
		}
		from, to = to, from
	}
	if &from[0] != &keys[0] {
		copy(keys, from)
	}
}
