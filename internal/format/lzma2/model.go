package lzma2

const (
	// The low bits of a byte's place in the data choose among up to so many probabilities.
	positions = 16
	// These and the high bits of the byte before choose among up to so many for a literal.
	literalContextBits = 4

	shortestMatch = 2
	// A distance starts with its slot, which gives its two highest bits and its size.
	slots          = 64
	firstWideSlot  = 4  // Lower ones are the distance itself.
	firstPlainSlot = 14 // From here on, all but the lowest alignBits have even odds.
	alignBits      = 4
)

// layout says which bits choose the probabilities.
type layout struct {
	previousBits                      uint32
	literalPositionMask, positionMask uint32
}

func layoutOf(b byte) (l layout, ok bool) {
	previous, literalPosition, position := uint32(b%9), uint32(b/9%5), uint32(b/45)
	return layout{previous, 1<<literalPosition - 1, 1<<position - 1}, previous+literalPosition <= literalContextBits && 1<<position <= positions
}

// state sums up the kinds of the last few steps.
type state uint8

const (
	states = 12
	// In the states before this one, the last step was a literal.
	firstAfterMatch state = 7
)

var afterLiteral = [states]state{0, 0, 0, 0, 1, 2, 3, 4, 5, 6, 4, 5}

func (s state) afterMatch() state      { return s.choose(7, 10) }
func (s state) afterRepeat() state     { return s.choose(8, 11) }
func (s state) afterSingleByte() state { return s.choose(9, 11) }

func (s state) choose(ifLiteral, ifMatch state) state {
	if s < firstAfterMatch {
		return ifLiteral
	}
	return ifMatch
}

// model holds all probabilities.
type model struct {
	steps               [states]stepModel
	literals            [1 << literalContextBits]literalModel
	newLength, repeated lengthModel
	slots               [4][slots]probability // by length
	middleBits          [firstPlainSlot][32]probability
	lowBits             [1 << alignBits]probability
}

// stepModel tells a literal from a match, and a new distance from each of the last four.
type stepModel struct {
	isMatch, isLong                     [positions]probability
	isRepeat, past1st, past2nd, past3rd probability
}

// literalModel has a tree of bits, and two more for as long as they agree with the byte at which the last match ended.
type literalModel [3 << 8]probability

type lengthModel struct {
	pastShort, pastMiddle probability
	short, middle         [positions][8]probability
	long                  [256]probability
}

func (m *model) reset() {
	for i := range m.steps {
		s := &m.steps[i]
		s.isRepeat, s.past1st, s.past2nd, s.past3rd = evenOdds, evenOdds, evenOdds, evenOdds
		level(s.isMatch[:], s.isLong[:])
	}
	for i := range m.literals {
		level(m.literals[i][:])
	}
	for _, l := range [...]*lengthModel{&m.newLength, &m.repeated} {
		l.pastShort, l.pastMiddle = evenOdds, evenOdds
		level(l.long[:])
		for i := range positions {
			level(l.short[i][:], l.middle[i][:])
		}
	}
	for i := range m.slots {
		level(m.slots[i][:])
	}
	for i := range m.middleBits {
		level(m.middleBits[i][:])
	}
	level(m.lowBits[:])
}

func level(trees ...[]probability) {
	for _, tree := range trees {
		for i := range tree {
			tree[i] = evenOdds
		}
	}
}
