package proof

import (
	"encoding/binary"
	"errors"
	"slices"

	"github.com/magpie-sat/magpie/internal/format/proof/checker"
	"github.com/magpie-sat/magpie/internal/format/proof/spool"
)

// A frame carries one batch from a remote log to the master. It starts with six numbers of 4 bytes, little-endian: the lengths of the
// steps, of the gained and the lost clauses and of the fault, the count of lemmas, and 1 if it refutes. Those four parts follow.
const (
	frameParts  = 4
	frameHeader = 4 * (frameParts + 2)
	maxPart     = 1 << 30
)

func (b *batch) appendFrame(frame []byte) []byte {
	refutes := 0
	if b.refutes {
		refutes = 1
	}
	for _, n := range [...]int{len(b.steps), len(b.gained), len(b.lost), len(b.fault), int(b.lemmas), refutes} {
		frame = binary.LittleEndian.AppendUint32(frame, uint32(n))
	}
	return append(append(append(append(frame, b.steps...), b.gained...), b.lost...), b.fault...)
}

var errMalformed = errors.New("malformed steps of a proof")

// cutFrame returns the first frame's batch and length. That is 0 if the frame is not complete.
func cutFrame(data []byte) (b batch, length int, err error) {
	if len(data) < frameHeader {
		return b, 0, nil
	}
	field := func(i int) uint32 { return binary.LittleEndian.Uint32(data[4*i:]) }
	var parts [frameParts][]byte
	length = frameHeader
	for i := range parts {
		if field(i) > maxPart {
			return b, 0, errMalformed
		}
		if len(data)-length < int(field(i)) {
			return b, 0, nil
		}
		parts[i] = data[length:][:field(i)]
		length += len(parts[i])
	}
	b = batch{steps: parts[0], gained: parts[1], lost: parts[2], fault: UnsoundError(parts[3])}
	b.lemmas, b.refutes = int64(field(frameParts)), field(frameParts+1) != 0
	return b, length, nil
}

// Stream receives the frames of one remote log, in pieces of any length.
type Stream struct{ partial []byte }

// Merge adds the next piece of a remote log to that of the master's host. It takes that log's
// checkers at their word. After an error, it must not be called with that Stream again.
func (l *Log) Merge(in *Stream, data []byte) error {
	if len(in.partial) > 0 {
		in.partial = append(in.partial, data...)
		data = in.partial
	}
	for merged := false; ; merged = true {
		b, length, err := cutFrame(data)
		switch {
		case err != nil:
			return err
		case length == 0:
			if merged || len(in.partial) == 0 {
				in.partial = slices.Clone(data)
			}
			return nil
		case !l.wellFormed(b):
			return errMalformed
		}
		l.merge(b)
		data = data[length:]
	}
}

func (l *Log) wellFormed(b batch) bool {
	switch {
	case !wellFormed(b.gained) || !wellFormed(b.lost):
		return false
	case l.mode.Has(DRAT):
		return wellFormed(b.steps)
	case l.mode.Has(Spooled):
		return spool.IsBlock(b.steps)
	default:
		return len(b.steps) == 0
	}
}

// merge shares the gained clauses only once their steps are in the log.
func (l *Log) merge(b batch) {
	l.add(batch{steps: b.steps, lemmas: b.lemmas, refutes: b.refutes, fault: b.fault})
	var surplus []byte
	for step, h := range eachStep(b.gained) {
		if first := l.pool.Put(h, checker.OnTrust); !first && !isUnit(step) {
			surplus = append(surplus, step...)
		}
	}
	l.add(batch{lost: l.release(surplus, b.lost)})
}

// release gives up one hold on the clause of each deletion, and appends the deletions of those that the pool has lost by that.
func (l *Log) release(lost, deletions []byte) []byte {
	for step, h := range eachStep(deletions) {
		if last := l.pool.Release(h); last {
			lost = append(lost, step...)
		}
	}
	return lost
}
