//go:build amd64 || arm64

package memory

// Prefetch has the processor load a word's cache line, and does not wait for that.
//
//go:noescape
func Prefetch(word *uint64)
