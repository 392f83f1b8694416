//go:build !amd64

package store

func (s *Store) visitWatches() bool { return s.visitPortably() }
