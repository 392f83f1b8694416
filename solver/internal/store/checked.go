//go:build checked

package store

// checked puts the bounds checks back and verifies the invariants, for tests.
const checked = true
