//go:build !unix

package checkpoint

// protectedFromUs is false on systems without sticky directories.
func protectedFromUs(_, _ string) bool { return false }
