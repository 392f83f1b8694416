package store

import (
	"unsafe"

	"github.com/magpie-sat/magpie/internal/engine"
)

// The assembler knows the offsets only of this package's fields.
//
//nolint:unused // The assembly uses them.
const (
	statsTicksOffset = unsafe.Offsetof(engine.Stats{}.Ticks)
	endTicksOffset   = unsafe.Offsetof(engine.Slicer{}.EndTicks)
)

func (s *Store) visitWatches() bool {
	if checked {
		return s.visitPortably()
	}
	return visitWithPrefetches(s)
}

// visitWithPrefetches leaves the store exactly as visitPortably does, so a seed gives the same search on every processor.
//
//go:noescape
func visitWithPrefetches(s *Store) bool
