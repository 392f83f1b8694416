package checkpoint

import (
	"bytes"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/messages"
)

// A file is the magic, the version as 4 bytes big-endian, a body, and the SHA-256 of
// all before. Every version keeps that frame, so that damage is never taken for a
// newer format. The body of version 1 is the formula's fingerprint, then a
// messages.Checkpoint.
const (
	magic   = "magpie checkpoint\n"
	version = 1
)

var errDamaged = errors.New("it is damaged")

func encode(formula cnf.Fingerprint, state *messages.Checkpoint) ([]byte, error) {
	payload, err := state.Marshal()
	if err != nil {
		return nil, err
	}
	file := binary.BigEndian.AppendUint32([]byte(magic), version)
	file = append(append(file, formula[:]...), payload...)
	sum := sha256.Sum256(file)
	return append(file, sum[:]...), nil
}

func decode(file []byte, formula cnf.Fingerprint) (*messages.Checkpoint, error) {
	end := len(file) - sha256.Size
	if end < len(magic)+4 || !bytes.HasPrefix(file, []byte(magic)) || sha256.Sum256(file[:end]) != [sha256.Size]byte(file[end:]) {
		return nil, errDamaged
	}
	if found := binary.BigEndian.Uint32(file[len(magic):]); found != version {
		return nil, fmt.Errorf("its format is version %d, and this Magpie reads only version %d; use a newer one", found, version)
	}
	payload, ours := bytes.CutPrefix(file[len(magic)+4:end], formula[:])
	if !ours {
		return nil, errors.New("it is of another formula; name another directory")
	}
	var state messages.Checkpoint
	if state.Unmarshal(payload) != nil {
		return nil, errDamaged
	}
	return &state, nil
}
