package lzma2

// window is a ring of the latest bytes, from which matches copy.
type window struct {
	ring    []byte
	end     int  // where the next byte goes
	wrapped bool // The bytes from end on are in use too.
}

// newWindow rounds the size up, so that a place in the ring has the low bits of its place in the data.
func newWindow(size int) window {
	return window{ring: make([]byte, (max(size, 1)+positions-1)&^(positions-1))}
}

func (w *window) reset() { w.end, w.wrapped = 0, false }

// reserve returns the place of the next bytes. It has fewer than size at the end of the ring.
func (w *window) reserve(size int) []byte {
	if w.end == len(w.ring) {
		w.end, w.wrapped = 0, true
	}
	return w.ring[w.end:min(w.end+size, len(w.ring))]
}

// A distance is the number of bytes between an earlier one and the next.
type distance uint32

func (w *window) reaches(d distance) bool {
	return uint64(d) < uint64(w.end) || w.wrapped && uint64(d) < uint64(len(w.ring))
}

// locate needs a distance that the window reaches.
func (w *window) locate(d distance) int {
	from := w.end - int(d) - 1
	if from < 0 {
		from += len(w.ring)
	}
	return from
}

// last returns the latest byte, and 0 if there is none.
func (w *window) last() byte {
	if w.end == 0 && !w.wrapped {
		return 0
	}
	return w.ring[w.locate(0)]
}

// repeat appends a match, for which the ring must have room before its end.
func (w *window) repeat(d distance, length int) {
	from, to := w.locate(d), w.ring[w.end:w.end+length]
	w.end += length
	if length <= int(d)+1 && from+length <= len(w.ring) {
		copy(to, w.ring[from:])
		return
	}
	for i := range to {
		to[i] = w.ring[from]
		if from++; from == len(w.ring) {
			from = 0
		}
	}
}
