// Package spool holds the steps of all workers with their hints, until the run is over and they can be trimmed
// and numbered as LRAT. Checkpoints keep a spool, so its format may never change.
//
// A spool is a sequence of blocks, each by one worker. A block is its steps, then their length as 4 bytes,
// little-endian, so that the spool can be read from its end. A step is:
//
//	its kind         one byte
//	its clause       the number of literals, then their names, all as varints
//	its hashes       their number as a varint, then that of the clause itself and those of its hints
//
// A hash takes 8 bytes, little-endian, and is odd. Neighbouring conflicts have most of their hints in common. So the
// block remembers the last hash in each of 4,096 slots, and repeats that as an even number of 2 bytes: the slot's, doubled.
package spool

import (
	"encoding/binary"
	"errors"
	"slices"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/format/proof/clausehash"
)

// Kind says what a step's hints mean.
type Kind byte

const (
	// Lemma has hints that propagate to a conflict.
	Lemma Kind = 'a'
	// Definition is RAT on its first literal. Its hints are pairs: a clause to resolve with, and then the resolvent, or Tautology.
	Definition Kind = 'r'
	// lastUses has no clause, and its hints are those that no later step needs. Only trimming writes it.
	lastUses Kind = 'd'
)

// Tautology stands in place of a resolvent that needs no hint.
const Tautology clausehash.Hash = 3

const (
	slots         = 1 << 12
	trailerLength = 4
)

// recent has the last hash of each slot.
type recent [slots]clausehash.Hash

func slotOf(h clausehash.Hash) uint16 { return uint16(h>>16) % slots }

// Encoder makes one block after another. The zero value is ready for the first.
type Encoder struct {
	block  []byte
	recent *recent
}

// Len returns the bytes of the present block.
func (e *Encoder) Len() int { return len(e.block) }

// Add appends a step, whose literals are names.
func (e *Encoder) Add(kind Kind, c cnf.Clause, own clausehash.Hash, hints []clausehash.Hash) {
	if e.recent == nil {
		e.recent = new(recent)
	}
	e.block = binary.AppendUvarint(append(e.block, byte(kind)), uint64(len(c)))
	for _, l := range c {
		e.block = binary.AppendUvarint(e.block, uint64(l))
	}
	e.block = slices.Grow(binary.AppendUvarint(e.block, uint64(1+len(hints))), 8*(1+len(hints)))
	e.addHash(own)
	for _, h := range hints {
		e.addHash(h)
	}
}

// addHash needs room for 8 bytes. Half of all hashes are repeated, so it has no branch on that.
func (e *Encoder) addHash(h clausehash.Hash) {
	slot, end := slotOf(h), len(e.block)
	code, length := uint64(h), 8
	if e.recent[slot] == h {
		code, length = uint64(slot)<<1, 2
	}
	e.recent[slot] = h
	binary.LittleEndian.PutUint64(e.block[end:end+8], code)
	e.block = e.block[:end+length]
}

// Finish returns the block, which is valid until the next Add. It is empty if there was no step.
func (e *Encoder) Finish() []byte {
	if len(e.block) == 0 {
		return nil
	}
	block := binary.LittleEndian.AppendUint32(e.block, uint32(len(e.block)))
	e.block, *e.recent = block[:0], recent{}
	return block
}

var errDamaged = errors.New("its steps are damaged")

type step struct {
	kind   Kind
	clause cnf.Clause
	own    clausehash.Hash
	hints  []clausehash.Hash
}

// decoder reads blocks. The steps of each are valid until the next.
type decoder struct {
	recent   recent
	steps    []step
	literals []cnf.Lit
	hashes   []clausehash.Hash
}

// decode takes a block without its trailer.
func (d *decoder) decode(b []byte) ([]step, error) {
	// With room for the most that the block can hold, the steps never point into an outgrown slice.
	d.steps, d.literals, d.hashes = d.steps[:0], slices.Grow(d.literals[:0], len(b)), slices.Grow(d.hashes[:0], len(b)/2)
	for len(b) > 0 {
		s := step{kind: Kind(b[0])}
		var hashes []clausehash.Hash
		if s.clause, b = d.decodeClause(b[1:]); b != nil {
			hashes, b = d.decodeHashes(b)
		}
		if b == nil || len(hashes) == 0 || s.kind == Definition && len(hashes)%2 == 0 {
			return nil, errDamaged
		}
		s.own, s.hints = hashes[0], hashes[1:]
		d.steps = append(d.steps, s)
	}
	return d.steps, nil
}

// decodeClause returns the rest of the block, or nil if that is damaged.
func (d *decoder) decodeClause(b []byte) (c cnf.Clause, rest []byte) {
	count, size := binary.Uvarint(b)
	begin := len(d.literals)
	for ; count > 0 && size > 0; count-- {
		var l uint64
		b = b[size:]
		l, size = binary.Uvarint(b)
		d.literals = append(d.literals, cnf.Lit(l))
	}
	if size <= 0 {
		return nil, nil
	}
	return d.literals[begin:], b[size:]
}

// decodeHashes returns the rest of the block, or nil if that is damaged.
func (d *decoder) decodeHashes(b []byte) (hashes []clausehash.Hash, rest []byte) {
	count, size := binary.Uvarint(b)
	if size <= 0 {
		return nil, nil
	}
	begin := len(d.hashes)
	for b = b[size:]; count > 0; count-- {
		var h clausehash.Hash
		switch {
		case len(b) >= 2 && b[0]&1 == 0:
			h, b = d.recent[binary.LittleEndian.Uint16(b)>>1%slots], b[2:]
		case len(b) >= 8:
			h, b = clausehash.Hash(binary.LittleEndian.Uint64(b)), b[8:]
			d.recent[slotOf(h)] = h
		}
		if h == 0 {
			return nil, nil
		}
		d.hashes = append(d.hashes, h)
	}
	return d.hashes[begin:], b
}

// IsBlock reports whether b is empty, or has the frame of exactly one block.
func IsBlock(b []byte) bool {
	steps := len(b) - trailerLength
	return len(b) == 0 || steps > 0 && binary.LittleEndian.Uint32(b[steps:]) == uint32(steps)
}
