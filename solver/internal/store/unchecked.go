//go:build !checked

package store

// checked is false, so that At has no bounds check.
const checked = false
