package proof

import "github.com/magpie-sat/magpie/internal/cnf"

// maxHeld bounds the table. A clause that it forgets is never deleted, which is safe.
const maxHeld = 1 << 22

// digest is 96 bits of hash of a clause, whatever the order of its literals.
type digest [3]uint32

type hasher struct{ sum, mixed uint64 }

func (h *hasher) add(n number) {
	x := cnf.Scramble(uint64(n))
	h.sum += x
	h.mixed += x * (x>>32 | 1)
}

func (h *hasher) digest() digest {
	return digest{uint32(h.sum), uint32(h.sum >> 32), uint32(h.mixed >> 32)}
}

// holders counts, for each derived clause in the proof, those who still need it. So a
// clause stands there once, and leaves with its last holder, as in Gimsatul (Fleury and Biere).
type holders map[digest]uint32

// hold reports whether the clause is new.
func (h holders) hold(d digest) bool {
	n := h[d]
	if n == 0 && len(h) >= maxHeld {
		clear(h)
	}
	if n+1 != 0 { // A count that would overflow stays.
		h[d] = n + 1
	}
	return n == 0
}

// release reports whether that was the last holder.
func (h holders) release(d digest) bool {
	n := h[d]
	if n == 1 {
		delete(h, d)
	} else if n > 1 && n+1 != 0 {
		h[d] = n - 1
	}
	return n == 1
}
