// Package loopback finds free ports on the loopback interface for tests. A host needs two
// ports in a row, so it cannot simply ask the system for any port.
package loopback

import (
	"math/rand/v2"
	"net/netip"
	"strings"
	"testing"
)

// Listen calls open with random loopback addresses until one is not in use, and returns what it has opened.
func Listen[T any](t *testing.T, open func(netip.AddrPort) (T, error)) T {
	t.Helper()
	for {
		opened, err := open(netip.AddrPortFrom(netip.MustParseAddr("127.0.0.1"), uint16(20000+2*rand.IntN(5000))))
		if err == nil {
			return opened
		}
		if !strings.Contains(err.Error(), "in use") {
			t.Fatal(err)
		}
	}
}
