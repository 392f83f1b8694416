//go:build !unix

package checkpoint

// protectedFromUs is false on systems without sticky directories.
func protectedFromUs(_, _ string) bool { return false }

// shareLike has nothing to do where a directory inherits its parent's rights.
func shareLike(_, _ string) {}

func deviceOf(string) string { return "" }
