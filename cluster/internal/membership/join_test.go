//go:build !race

// These tests start several hosts in one process, where proto.actor's remote races on gRPC's global logger.

package membership

import (
	"cmp"
	"context"
	"net/netip"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/hashicorp/memberlist"
	"github.com/sirupsen/logrus"
	logtest "github.com/sirupsen/logrus/hooks/test"

	"github.com/magpie-sat/magpie/cluster/internal/address"
	"github.com/magpie-sat/magpie/cluster/internal/loopback"
	"github.com/magpie-sat/magpie/cluster/internal/secret"
	"github.com/magpie-sat/magpie/cluster/internal/transport"
	"github.com/magpie-sat/magpie/messages"
)

const testSecret = "a secret for the tests"

// testHost is a member on loopback. It has a transport too, since that answers the handshake of a join.
type testHost struct {
	*List
	logged       *logtest.Hook
	ctx          context.Context
	leave, crash func()
}

// hostOptions has the defaults of a node of the unnamed pool, at a free address.
type hostOptions struct {
	kind                  Kind
	secret, pool, version string
	at                    netip.AddrPort
	tune                  func(*memberlist.Config)
}

// neverProbe keeps the dead on the list, and lets nothing but a join exchange lists.
func neverProbe(c *memberlist.Config) {
	c.ProbeInterval, c.PushPullInterval, c.GossipInterval = time.Hour, 0, 0
}

func startHost(t *testing.T, o hostOptions, seeds ...string) *testHost {
	t.Helper()
	keys, err := secret.DeriveKeys(cmp.Or(o.secret, testSecret), o.pool, cmp.Or(o.version, secret.Protocol))
	if err != nil {
		t.Fatal(err)
	}
	log, logged := logtest.NewNullLogger()
	var port *transport.Transport
	list := loopback.Listen(t, func(a netip.AddrPort) (*List, error) {
		endpoints := address.Endpoints{Listen: cmp.Or(o.at, a), Advertise: cmp.Or(o.at, a)}
		if port, err = transport.Start(endpoints, keys, log, func(*messages.Envelope) {}); err != nil {
			return nil, err
		}
		list, err := Start(Config{
			Kind: cmp.Or(o.kind, Node), Settings: address.Settings{Join: seeds}, Endpoints: endpoints,
			Keys: keys, Log: log, OnLeave: port.Disconnect, tune: o.tune,
		})
		if err != nil {
			port.Close()
		}
		return list, err
	})
	ctx, cancel := context.WithCancel(t.Context())
	var once sync.Once
	endBy := func(end func()) func() {
		return func() { once.Do(func() { cancel(); end(); port.Close() }) }
	}
	h := &testHost{List: list, logged: logged, ctx: ctx, leave: endBy(list.Close)}
	h.crash = endBy(func() { _ = list.gossip.Shutdown(); list.background.Wait() })
	t.Cleanup(h.crash)
	return h
}

func (h *testHost) joined(t *testing.T) *testHost {
	t.Helper()
	if err := h.JoinFirst(h.ctx); err != nil {
		t.Fatal(err)
	}
	h.KeepJoining(h.ctx)
	return h
}

func (h *testHost) warns(t *testing.T, text string) {
	t.Helper()
	await(t, "a warning that "+text, func() bool {
		return slices.ContainsFunc(h.logged.AllEntries(), func(e *logrus.Entry) bool { return strings.Contains(e.Message, text) })
	})
}

// absentee returns a copy of what the host knows of a member that has gone.
func (h *testHost) absentee(peer *testHost) (a absentee) {
	h.mutex.Lock()
	defer h.mutex.Unlock()
	if known := h.absent[peer.self]; known != nil {
		a = *known
	}
	return a
}

func await(t *testing.T, what string, done func() bool) {
	t.Helper()
	for deadline := time.Now().Add(time.Minute); !done(); time.Sleep(5 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("waited in vain for %s", what)
		}
	}
}

func TestJoiningNamesWhatIsWrongOnBothSides(t *testing.T) {
	seed := startHost(t, hostOptions{pool: "red"})
	for _, c := range []struct {
		hostOptions
		ours, seeds string
	}{
		{hostOptions{pool: "red", secret: testSecret + "!"}, "it has another secret", "it has another secret"},
		{hostOptions{version: "2"}, `protocol version "` + secret.Protocol, "it speaks another protocol version"},
		{hostOptions{}, `in the pool "red", and this host is in the unnamed pool`, `in the unnamed pool, and this host is in the pool "red"`},
		{hostOptions{pool: "blue", secret: testSecret + "!"}, `"red", and this host is in the pool "blue"`, `"blue", and this host is in the pool "red"`},
	} {
		stranger := startHost(t, c.hostOptions, seed.self.String())
		if err := stranger.JoinFirst(t.Context()); !IsRefusal(err) || !strings.Contains(err.Error(), c.ours) {
			t.Errorf("got %v, want %q", err, c.ours)
		}
		seed.warns(t, c.seeds)
		if _, err := stranger.gossip.Join([]string{seed.self.String()}); err == nil || seed.size() > 1 {
			t.Errorf("%+v got in by gossip", c.hostOptions)
		}
	}
	member := startHost(t, hostOptions{pool: "red"}, seed.self.String()).joined(t)
	if got := member.Nodes(); !slices.Equal(got, []Lender{{Address: seed.self.String()}}) {
		t.Errorf("the pool has the nodes %v", got)
	}
}

func TestAHostThatHasLeftIsNotDialled(t *testing.T) {
	for _, kind := range []Kind{Node, Master} {
		first := startHost(t, hostOptions{})
		second := startHost(t, hostOptions{}, first.self.String()).joined(t)
		leaver := startHost(t, hostOptions{kind: kind}, first.self.String(), second.self.String()).joined(t)
		await(t, "a pool of three", func() bool { return first.size() == 3 && second.size() == 3 })
		leaver.leave()
		for _, h := range []*testHost{first, second} {
			await(t, "the farewell", func() bool { return h.absentee(leaver).left })
			h.MarkLost(leaver.self.String())
			if a := h.absentee(leaver); a.lost() {
				t.Errorf("a %s that has left is dialled", kind)
			}
		}
	}
}

func TestACrashedHostIsDialledUntilAStrangerHasItsAddress(t *testing.T) {
	quickly := func(c *memberlist.Config) {
		c.ProbeInterval, c.ProbeTimeout, c.GossipToTheDeadTime, c.PushPullInterval = 50*time.Millisecond, 25*time.Millisecond, 0, 0
	}
	node := startHost(t, hostOptions{tune: quickly}).joined(t)
	master := startHost(t, hostOptions{kind: Master}, node.self.String()).joined(t)
	await(t, "the master", func() bool { return node.size() == 2 })
	master.crash()
	await(t, "the master's loss", func() bool { return node.size() == 1 })
	master = startHost(t, hostOptions{kind: Master, at: master.self})
	await(t, "the new master", func() bool { return node.size() == 2 })
	master.crash()
	startHost(t, hostOptions{kind: Master, at: master.self, pool: "blue"})
	await(t, "the end of the dialling", func() bool { return node.absentee(master).replaced })
	node.warns(t, `it is in the pool "blue"`)
}

func TestANewMasterAtASeedIsFoundWhileItsPredecessorIsListed(t *testing.T) {
	master := startHost(t, hostOptions{kind: Master, tune: neverProbe})
	node := startHost(t, hostOptions{tune: neverProbe}, master.self.String()).joined(t)
	for _, crashes := range []bool{false, true, true} {
		if crashes {
			master.crash()
		} else {
			master.leave()
		}
		master = startHost(t, hostOptions{kind: Master, at: master.self, tune: neverProbe})
		await(t, "the new master", func() bool {
			node.mutex.Lock()
			defer node.mutex.Unlock()
			return node.members[master.name].address == master.self
		})
	}
}

func TestASplitPoolHealsWhenItsNameListsBothParts(t *testing.T) {
	var whole atomic.Bool
	hosts := make([]*testHost, 2*sampleSize)
	for i := range hosts {
		hosts[i] = startHost(t, hostOptions{}, "service:7000")
	}
	for i, h := range hosts {
		h.lookUp = func(context.Context, string, netip.Addr) (listed []address.Candidates, _ error) {
			for j, other := range hosts {
				if whole.Load() || i%2 == j%2 {
					listed = append(listed, address.Candidates{other.self})
				}
			}
			return listed, nil
		}
		h.joined(t)
	}
	allCount := func(size int) func() bool {
		return func() bool { return !slices.ContainsFunc(hosts, func(h *testHost) bool { return h.size() != size }) }
	}
	await(t, "two halves", allCount(len(hosts)/2))
	whole.Store(true)
	await(t, "one pool", allCount(len(hosts)))
}
