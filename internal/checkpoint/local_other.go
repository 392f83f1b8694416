//go:build !linux

package checkpoint

// isLocal is false where that is not known.
func isLocal(string) bool { return false }
