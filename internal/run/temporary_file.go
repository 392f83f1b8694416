package run

import (
	"fmt"
	"os"
)

// temporaryFile is gone when the run is.
type temporaryFile struct {
	*os.File
	// removed is false if the file could not be removed while it was open.
	removed bool
}

func newTemporaryFile() (*temporaryFile, error) {
	file, err := os.CreateTemp("", "magpie-proof-")
	if err != nil {
		return nil, fmt.Errorf("trimming the proof needs a temporary file: %w; set TMPDIR to a directory with room", err)
	}
	// Most systems let an open file be removed, and then not even a kill leaves it behind.
	err = os.Remove(file.Name())
	return &temporaryFile{file, err == nil}, nil
}

func (f *temporaryFile) remove() {
	f.Close()
	if !f.removed {
		os.Remove(f.Name())
	}
}
