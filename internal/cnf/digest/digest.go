// Package digest hashes formulas. It stands apart from package cnf, so that a program that
// only solves does not link the cryptography.
package digest

import (
	"context"
	"crypto/sha256"

	"github.com/magpie-sat/magpie/internal/cnf"
)

// Fingerprint is a hash of a formula's clauses, in their order and after renumbering. Checkpoints
// store it, so a change to the encoding or to the renumbering would make all existing checkpoints unusable.
type Fingerprint [sha256.Size]byte

// OfClauses returns the hash of what the formula's Encode writes.
func OfClauses(ctx context.Context, f *cnf.Formula) (Fingerprint, error) {
	hash := sha256.New()
	err := f.Encode(ctx, hash)
	return Fingerprint(hash.Sum(nil)), err
}

// OfNames returns a hash of how the input numbered and declared its variables. A proof depends
// on that, and the Fingerprint does not cover it.
func OfNames(f *cnf.Formula) []byte {
	sum := sha256.Sum256(f.EncodedNames())
	return sum[:]
}
