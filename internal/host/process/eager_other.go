//go:build !unix

package process

import (
	"io"
	"os"
)

// EagerInput is plain standard input on this system.
func EagerInput() io.Reader { return os.Stdin }
