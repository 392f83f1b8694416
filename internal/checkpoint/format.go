package checkpoint

import (
	"bytes"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"

	"github.com/magpie-sat/magpie/internal/cnf/digest"
	"github.com/magpie-sat/magpie/messages"
)

// A checkpoint file consists of the magic text, the version as 4 bytes big-endian, a body, and the
// SHA-256 of everything before it. Every version keeps this frame, so that a damaged file is never
// mistaken for one of a newer format.
//
// In version 1, the body is the formula's fingerprint and then a messages.Checkpoint. Version 2 puts
// between them the encoded cnf.Reduction that the workers solve, preceded by its length as a varint.
// The length is 0 if they solve the formula itself. Version 3 adds one byte for the Reasoning before
// that length. Version 4 has the same body, but its proof may be a spool, which an earlier Magpie would take for DRAT.
const (
	magic   = "magpie checkpoint\n"
	version = 4
)

// Saved is what a checkpoint holds.
type Saved struct {
	*messages.Checkpoint
	Reduction []byte // as cnf.Reduction.Encode writes it; empty if the formula was not simplified
	Reasoning Reasoning
}

// Reasoning says which steps of the simplifier were applied to the formula. Each level includes those
// before it. Checkpoints store these numbers, so they must not change.
type Reasoning uint8

// The levels of reasoning.
const (
	Unsimplified Reasoning = iota
	// Plain is the techniques of every CDCL engine.
	Plain
	// Provable adds Gaussian elimination, counting and variable addition, which keep all models.
	Provable
	// Full adds symmetry breaking, which drops models.
	Full
	// Unrecorded is the level of a reduction in a checkpoint of version 2. It may be any.
	Unrecorded
)

var errDamaged = errors.New("it is damaged")

// encode returns the file in pieces, which spares a copy of the reduction.
func encode(formula digest.Fingerprint, state Saved) ([][]byte, error) {
	payload, err := state.Marshal()
	if err != nil {
		return nil, err
	}
	head := binary.BigEndian.AppendUint32([]byte(magic), version)
	head = append(append(head, formula[:]...), byte(state.Reasoning))
	head = binary.AppendUvarint(head, uint64(len(state.Reduction)))
	pieces, hash := [][]byte{head, state.Reduction, payload}, sha256.New()
	for _, piece := range pieces {
		hash.Write(piece)
	}
	return append(pieces, hash.Sum(nil)), nil
}

func decode(file []byte, formula digest.Fingerprint) (*Saved, error) {
	end := len(file) - sha256.Size
	if end < len(magic)+4 || !bytes.HasPrefix(file, []byte(magic)) || sha256.Sum256(file[:end]) != [sha256.Size]byte(file[end:]) {
		return nil, errDamaged
	}
	found := binary.BigEndian.Uint32(file[len(magic):])
	if found == 0 || found > version {
		return nil, fmt.Errorf("its format is version %d, and this Magpie reads only up to version %d; use a newer one", found, version)
	}
	payload, ours := bytes.CutPrefix(file[len(magic)+4:end], formula[:])
	if !ours {
		return nil, errors.New("it is of another formula; name another directory")
	}
	state := Saved{Checkpoint: &messages.Checkpoint{}}
	if found >= 3 {
		if len(payload) == 0 || Reasoning(payload[0]) > Unrecorded {
			return nil, errDamaged
		}
		state.Reasoning, payload = Reasoning(payload[0]), payload[1:]
	}
	if found >= 2 {
		length, n := binary.Uvarint(payload)
		if n <= 0 || length > uint64(len(payload)-n) {
			return nil, errDamaged
		}
		state.Reduction, payload = payload[n:][:length], payload[n:][length:]
	}
	if found == 2 && len(state.Reduction) > 0 {
		state.Reasoning = Unrecorded
	}
	if err := state.Unmarshal(payload); err != nil {
		return nil, errDamaged
	}
	return &state, nil
}
