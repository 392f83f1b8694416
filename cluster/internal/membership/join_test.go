//go:build !race

// These tests start several hosts in one process, where proto.actor's remote races on gRPC's global logger.

package membership

import (
	"errors"
	"net/netip"
	"slices"
	"strings"
	"testing"

	logtest "github.com/sirupsen/logrus/hooks/test"

	"github.com/magpie-sat/magpie/cluster/internal/address"
	"github.com/magpie-sat/magpie/cluster/internal/loopback"
	"github.com/magpie-sat/magpie/cluster/internal/secret"
	"github.com/magpie-sat/magpie/cluster/internal/transport"
	"github.com/magpie-sat/magpie/messages"
)

const testSecret = "a secret for the tests"

// testMember starts a node on loopback. It has a transport too, since that answers the handshake of a join.
func testMember(t *testing.T, text, version string, seeds ...string) *List {
	t.Helper()
	keys, err := secret.DeriveKeys(text, version)
	if err != nil {
		t.Fatal(err)
	}
	log, _ := logtest.NewNullLogger()
	list := loopback.Listen(t, func(a netip.AddrPort) (*List, error) {
		endpoints := address.Endpoints{Listen: a, Advertise: a}
		port, err := transport.Start(endpoints, keys, log, func(*messages.Envelope) {})
		if err != nil {
			return nil, err
		}
		t.Cleanup(port.Close)
		return Start(Config{Kind: Node, Settings: address.Settings{Join: seeds}, Endpoints: endpoints, Keys: keys, Log: log, OnLeave: port.Disconnect})
	})
	t.Cleanup(list.Close)
	return list
}

func TestJoiningNamesWhatIsWrong(t *testing.T) {
	seed := testMember(t, testSecret, secret.Protocol)
	for _, text := range []string{"", testSecret + "!"} {
		if err := testMember(t, text, secret.Protocol, seed.self.String()).JoinFirst(t.Context()); !errors.Is(err, secret.ErrMismatch) {
			t.Errorf("got %v", err)
		}
	}
	err := testMember(t, testSecret, secret.Protocol+"+", seed.self.String()).JoinFirst(t.Context())
	if err == nil || !strings.Contains(err.Error(), "protocol version") {
		t.Errorf("got %v", err)
	}
	if len(seed.Nodes()) > 0 {
		t.Error("a stranger got in")
	}
	member := testMember(t, testSecret, secret.Protocol, seed.self.String())
	if err := member.JoinFirst(t.Context()); err != nil {
		t.Error(err)
	}
	if got := member.Nodes(); !slices.Equal(got, []Lender{{Address: seed.self.String()}}) {
		t.Errorf("the pool has the nodes %v", got)
	}
}
