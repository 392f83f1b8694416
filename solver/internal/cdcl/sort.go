package cdcl

// sortKey is an item under its rank, so that sorting needs no callback.
type sortKey uint64

func makeKey(rank, item uint32) sortKey { return sortKey(rank)<<32 | sortKey(item) }

func (k sortKey) item() uint32 { return uint32(k) }

const insertionSortUpTo = 40

// sortKeys sorts by ascending rank, and keeps the order of equal ranks. Conflict
// analysis sorts twice for each conflict, where a radix sort is the fastest.
func sortKeys(keys []sortKey, spare *[]sortKey) {
	if len(keys) <= insertionSortUpTo {
		for i := 1; i < len(keys); i++ {
			key, j := keys[i], i
			for ; j > 0 && *at(keys, j-1)>>32 > key>>32; j-- {
				*at(keys, j) = *at(keys, j-1)
			}
			*at(keys, j) = key
		}
		return
	}
	if len(*spare) < len(keys) {
		*spare = make([]sortKey, 2*len(keys))
	}
	var varying sortKey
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
			*at(to, *start) = key
			*start++
		}
		from, to = to, from
	}
	if &from[0] != &keys[0] {
		copy(keys, from)
	}
}
