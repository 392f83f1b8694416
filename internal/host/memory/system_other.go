//go:build !linux

package memory

import (
	"errors"
	"unsafe"
)

// Off Linux, tables are ordinary slices and the address space counts as unlimited.

const (
	canMap   = false
	pageSize = 4096
)

func mapAt(unsafe.Pointer, int) ([]byte, error) { return nil, errors.ErrUnsupported }

func unmap([]byte) {}

func systemLimits() addressLimits { return addressLimits{Unlimited, Unlimited} }
