// Package hosttest lets a test play one side of the pool's protocol, message by message.
package hosttest

import (
	"net/netip"
	"testing"
	"time"

	logtest "github.com/sirupsen/logrus/hooks/test"

	"github.com/magpie-sat/magpie/cluster/internal/host"
	"github.com/magpie-sat/magpie/cluster/internal/loopback"
	"github.com/magpie-sat/magpie/cluster/internal/membership"
	"github.com/magpie-sat/magpie/internal/runconfig"
	"github.com/magpie-sat/magpie/messages"
)

// Start starts a host on loopback that does nothing by itself. It is closed when the test ends.
func Start(t *testing.T, kind membership.Kind) *host.Host {
	t.Helper()
	log, _ := logtest.NewNullLogger()
	h := loopback.Listen(t, func(a netip.AddrPort) (*host.Host, error) {
		return host.Start(runconfig.Pool{Listen: a.String()}, kind, messages.Capacity{}, log)
	})
	t.Cleanup(h.Close)
	return h
}

// Await returns the next message of type M that arrives at h, and drops those before it.
func Await[M messages.Message](t *testing.T, h *host.Host) M {
	t.Helper()
	deadline := time.After(time.Minute)
	for {
		select {
		case envelope := <-h.Inbox():
			if m, ok := envelope.Body.GetValue().(M); ok {
				return m
			}
		case <-deadline:
			t.Fatalf("no %T has arrived", *new(M))
		}
	}
}
