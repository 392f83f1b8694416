package gen

import (
	"math/bits"
	"math/rand/v2"
)

// newRand uses PCG, whose output is the same on every platform and Go release.
func newRand(seed uint64) *rand.Rand { return rand.New(rand.NewPCG(seed, 0x6d6167706965)) }

func coin(r *rand.Rand) bool { return r.Uint64()&1 == 1 }

// shuffle is a random permutation of 0 … n-1 that needs no table: a Feistel
// network permutes a power of four, and is applied until it lands below n.
type shuffle struct {
	n    uint64
	half int // bits in each half
	keys [6]uint64
}

func newShuffle(n uint64, r *rand.Rand) shuffle {
	s := shuffle{n: n, half: (bits.Len64(n) + 1) / 2}
	for i := range s.keys {
		s.keys[i] = r.Uint64()
	}
	return s
}

func (s *shuffle) at(i uint64) uint64 {
	mask := uint64(1)<<s.half - 1
	for {
		left, right := i>>s.half, i&mask
		for _, key := range s.keys {
			high, low := bits.Mul64(right^key, 0x9e3779b97f4a7c15)
			left, right = right, left^(high^low>>32)&mask
		}
		i = left<<s.half | right
		if i < s.n {
			return i
		}
	}
}
