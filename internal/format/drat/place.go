package drat

import (
	"encoding/binary"
	"fmt"
)

// Place is where a step starts, in the proof as it is when unpacked.
type Place struct {
	Step   int64 // from 1, deletions included
	Line   int64 // from 1; 0 in a binary proof
	Offset int64 // in bytes, from 0
}

func (p Place) String() string {
	if p.Line == 0 {
		return fmt.Sprintf("step %d (byte offset %d)", p.Step, p.Offset)
	}
	return fmt.Sprintf("step %d (line %d)", p.Step, p.Line)
}

// places remembers where in the proof each lemma stood, since a proof from a pipe cannot be read
// again. Only a rejection looks one up, so they are stored compactly, as varint differences.
type places struct {
	packed []byte
	last   Place
	count  int
}

func (p *places) add(next Place) {
	for _, difference := range [...]int64{next.Step - p.last.Step, next.Line - p.last.Line, next.Offset - p.last.Offset} {
		p.packed = binary.AppendUvarint(p.packed, uint64(difference))
	}
	p.last = next
	p.count++
}

func (p *places) at(index int) (place Place) {
	rest := p.packed
	for range index + 1 {
		for _, field := range [...]*int64{&place.Step, &place.Line, &place.Offset} {
			difference, size := binary.Uvarint(rest)
			*field, rest = *field+int64(difference), rest[size:]
		}
	}
	return place
}
