package lzma2

// A probability says how likely a bit is 0, in parts of 1<<probabilityBits. It adapts to each bit that it decodes.
type probability uint16

const (
	probabilityBits = 11
	evenOdds        = 1 << (probabilityBits - 1)
	adaptationBits  = 5
	// After a 0 a probability moves towards this, and after a 1 towards zero. It allows for the rounding.
	ceiling = 1<<probabilityBits - 1<<adaptationBits + 1
	// A narrower range takes in another byte.
	leastWidth = 1 << 24
)

// chunk holds the packed bytes. Its index wraps, so damaged data cannot read outside of it.
type chunk [1 << 16]byte

// rangeCoder is passed by value, which keeps it in registers.
type rangeCoder struct {
	width, code uint32
	read        uint32 // bytes of the chunk
}

// refill must come before each bit. It is apart from them so that the compiler inlines both.
func (c rangeCoder) refill(in *chunk) rangeCoder {
	if c.width < leastWidth {
		return rangeCoder{c.width << 8, c.code<<8 | uint32(in[uint16(c.read)]), c.read + 1}
	}
	return c
}

// flag decodes a bit on which the caller branches.
func (c rangeCoder) flag(p *probability) (rangeCoder, bool) {
	bound := c.width >> probabilityBits * uint32(*p)
	if c.code < bound {
		*p += (1<<probabilityBits - *p) >> adaptationBits
		return rangeCoder{bound, c.code, c.read}, false
	}
	*p -= *p >> adaptationBits
	return rangeCoder{c.width - bound, c.code - bound, c.read}, true
}

// bit decodes one without a branch, since the processor cannot predict the bits of a number.
func (c rangeCoder) bit(p *probability) (_ rangeCoder, bit uint32) {
	bound := c.width >> probabilityBits * uint32(*p)
	zero := uint32((uint64(c.code) - uint64(bound)) >> 32) // all ones if the bit is 0
	*p -= probability(int32(uint32(*p)-zero&ceiling) >> adaptationBits)
	return rangeCoder{bound + (c.width-2*bound)&^zero, c.code - bound&^zero, c.read}, zero + 1
}

// number decodes a value below len(tree), a power of two, from its highest bit on.
func (c rangeCoder) number(in *chunk, tree []probability) (rangeCoder, uint32) {
	node := uint32(1)
	for uint(node) < uint(len(tree)) {
		var bit uint32
		c, bit = c.refill(in).bit(&tree[node])
		node += node + bit
	}
	return c, node - uint32(len(tree))
}

// reversed decodes a number from its lowest bit on. Like number, it leaves tree[0] unused.
func (c rangeCoder) reversed(in *chunk, tree []probability, bits uint32) (_ rangeCoder, value uint32) {
	node := uint32(1)
	for place := range bits {
		var bit uint32
		c, bit = c.refill(in).bit(&tree[node])
		node += node + bit
		value |= bit << (place & 31)
	}
	return c, value
}

// plain decodes bits that have even odds.
func (c rangeCoder) plain(in *chunk, bits uint32) (_ rangeCoder, value uint32) {
	for range bits {
		c = c.refill(in)
		c.width >>= 1
		zero := uint32(int32(c.code-c.width) >> 31)
		c.code -= c.width &^ zero
		value += value + zero + 1
	}
	return c, value
}
