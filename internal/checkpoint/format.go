package checkpoint

import (
	"bytes"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"
	"slices"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/messages"
)

// A file is the magic, the version as 4 bytes big-endian, a body, and the SHA-256 of
// all before. Every version keeps that frame, so that damage is never taken for a
// newer format. The body of version 1 is the formula's fingerprint, then a
// messages.Checkpoint. Version 2 has between them a varint, and so many bytes of the
// cnf.Reduction that the workers solve, or none if they solve the formula itself.
const (
	magic   = "magpie checkpoint\n"
	version = 2
)

// Saved is what a checkpoint holds.
type Saved struct {
	*messages.Checkpoint
	Reduction []byte // encoded
}

var errDamaged = errors.New("it is damaged")

func encode(formula cnf.Fingerprint, state Saved) ([]byte, error) {
	payload, err := state.Marshal()
	if err != nil {
		return nil, err
	}
	file := binary.BigEndian.AppendUint32([]byte(magic), version)
	file = binary.AppendUvarint(append(file, formula[:]...), uint64(len(state.Reduction)))
	file = append(append(slices.Grow(file, len(state.Reduction)+len(payload)+sha256.Size), state.Reduction...), payload...)
	sum := sha256.Sum256(file)
	return append(file, sum[:]...), nil
}

func decode(file []byte, formula cnf.Fingerprint) (*Saved, error) {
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
	if found >= 2 {
		length, n := binary.Uvarint(payload)
		if n <= 0 || length > uint64(len(payload)-n) {
			return nil, errDamaged
		}
		state.Reduction, payload = payload[n:][:length], payload[n:][length:]
	}
	if state.Unmarshal(payload) != nil {
		return nil, errDamaged
	}
	return &state, nil
}
