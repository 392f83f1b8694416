package proof

import "github.com/magpie-sat/magpie/internal/cnf"

// maxHeld limits the number of clauses in the table of holders, which is cleared when it is full. That
// is safe: a forgotten clause is merely never deleted from the proof.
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

// holders is a reference count for each derived clause in the proof. Several workers may derive or
// import the same clause. It is written when the first of them needs it, and deleted when the last has
// finished with it, as in Gimsatul (Fleury and Biere).
type holders map[digest]uint32

// hold counts one more holder of a clause, and reports whether that is the first.
func (h holders) hold(d digest) bool {
	n := h[d]
	if n == 0 && len(h) >= maxHeld {
		clear(h)
	}
	if n+1 != 0 { // A count that has reached its maximum stays there, so the clause is never deleted.
		h[d] = n + 1
	}
	return n == 0
}

// release counts one holder fewer, and reports whether that was the last.
func (h holders) release(d digest) bool {
	n := h[d]
	if n == 1 {
		delete(h, d)
	} else if n > 1 && n+1 != 0 {
		h[d] = n - 1
	}
	return n == 1
}
