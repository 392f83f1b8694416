package lzma2

import (
	"encoding/binary"
	"math"
)

// decoder turns a packed chunk into steps: a literal byte, or a match that repeats earlier ones.
type decoder struct {
	window window
	layout layout
	state  state
	recent [4]distance // of the last matches, the latest first
	owed   int         // bytes of the latest match that have had no room yet

	coder     rangeCoder
	inputSize uint32
	model     model
	input     chunk
}

func (d *decoder) resetState() {
	d.state, d.recent = 0, [4]distance{}
	d.model.reset()
}

// start begins with the chunk in d.input, and reports whether that may be one.
func (d *decoder) start(size int) bool {
	const firstBytes = 5
	d.coder, d.inputSize = rangeCoder{math.MaxUint32, binary.BigEndian.Uint32(d.input[1:]), firstBytes}, uint32(size)
	return size >= firstBytes && d.input[0] == 0
}

// finished reports whether the steps so far have used up the chunk exactly.
func (d *decoder) finished() bool {
	c := d.coder.refill(&d.input)
	return d.owed == 0 && c.code == 0 && c.read == d.inputSize
}

// decode fills the window up to limit. It reports false if the data is damaged.
func (d *decoder) decode(limit int) bool {
	c, w := d.coder, &d.window
	for w.end < limit {
		if d.owed == 0 {
			var isMatch bool
			step, position := &d.model.steps[d.state], uint32(w.end)&d.layout.positionMask%positions
			if c, isMatch = c.refill(&d.input).flag(&step.isMatch[position]); !isMatch {
				c = d.literal(c)
				continue
			}
			c = d.match(c, step, position)
			if !w.reaches(d.recent[0]) {
				return false
			}
		}
		length := min(d.owed, limit-w.end)
		w.repeat(d.recent[0], length)
		d.owed -= length
	}
	d.coder = c
	return c.read <= d.inputSize
}

func (d *decoder) literal(c rangeCoder) rangeCoder {
	w, l := &d.window, &d.layout
	context := uint32(w.end)&l.literalPositionMask<<l.previousBits | uint32(w.last())>>(8-l.previousBits)
	tree := &d.model.literals[context]
	var value uint32
	if d.state < firstAfterMatch {
		c, value = c.number(&d.input, tree[:1<<8])
	} else {
		c, value = c.literalBeside(&d.input, tree, w.ring[w.locate(d.recent[0])])
	}
	w.ring[w.end] = byte(value)
	w.end++
	d.state = afterLiteral[d.state]
	return c
}

// literalBeside decodes a byte with the one that the last match would have copied next.
func (c rangeCoder) literalBeside(in *chunk, tree *literalModel, next byte) (rangeCoder, uint32) {
	node, rival, agreeing := uint32(1), uint32(next), uint32(1<<8)
	for node < 1<<8 {
		rival <<= 1
		var bit uint32
		c, bit = c.refill(in).bit(&tree[agreeing+rival&agreeing+node])
		node += node + bit
		agreeing &^= rival ^ bit<<8
	}
	return c, node
}

// match sets the distance in d.recent[0], and the length in d.owed.
func (d *decoder) match(c rangeCoder, step *stepModel, position uint32) rangeCoder {
	in, r := &d.input, &d.recent
	var yes bool
	if c, yes = c.refill(in).flag(&step.isRepeat); !yes {
		d.state = d.state.afterMatch()
		r[1], r[2], r[3] = r[0], r[1], r[2]
		return d.distance(d.length(c, &d.model.newLength, position))
	}
	if c, yes = c.refill(in).flag(&step.past1st); !yes {
		if c, yes = c.refill(in).flag(&step.isLong[position]); !yes {
			d.state, d.owed = d.state.afterSingleByte(), 1
			return c
		}
	} else if c, yes = c.refill(in).flag(&step.past2nd); !yes {
		r[0], r[1] = r[1], r[0]
	} else if c, yes = c.refill(in).flag(&step.past3rd); !yes {
		r[0], r[1], r[2] = r[2], r[0], r[1]
	} else {
		r[0], r[1], r[2], r[3] = r[3], r[0], r[1], r[2]
	}
	d.state = d.state.afterRepeat()
	return d.length(c, &d.model.repeated, position)
}

func (d *decoder) length(c rangeCoder, m *lengthModel, position uint32) rangeCoder {
	in, least, tree := &d.input, shortestMatch, m.short[position][:]
	var past bool
	if c, past = c.refill(in).flag(&m.pastShort); past {
		least, tree = least+len(tree), m.middle[position][:]
		if c, past = c.refill(in).flag(&m.pastMiddle); past {
			least, tree = least+len(tree), m.long[:]
		}
	}
	c, more := c.number(in, tree)
	d.owed = least + int(more)
	return c
}

// distance decodes that of a new match, whose length is known.
func (d *decoder) distance(c rangeCoder) rangeCoder {
	in, m := &d.input, &d.model
	c, slot := c.number(in, m.slots[min(d.owed-shortestMatch, len(m.slots)-1)][:])
	if slot < firstWideSlot {
		d.recent[0] = distance(slot)
		return c
	}
	bits := slot/2 - 1
	var middle, low uint32
	if slot < firstPlainSlot {
		c, low = c.reversed(in, m.middleBits[slot][:], bits)
	} else {
		c, middle = c.plain(in, bits-alignBits)
		c, low = c.reversed(in, m.lowBits[:], alignBits)
	}
	d.recent[0] = distance((2|slot&1)<<bits | middle<<alignBits | low)
	return c
}
