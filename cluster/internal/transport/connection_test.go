//go:build !race

package transport

import (
	"io"
	"net"
	"net/netip"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/magpie-sat/magpie/messages"

	"github.com/magpie-sat/magpie/cluster/internal/address"
)

// frozenProxy stands before a host's message port. It accepts connections, as the kernel
// of a frozen process does, and passes nothing on until it is thawed.
type frozenProxy struct {
	address  netip.AddrPort // as a host's: messages go to the next port
	accepted atomic.Int64
	thawed   chan struct{}
}

func newFrozenProxy(t *testing.T, to *host) *frozenProxy {
	t.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { listener.Close() })
	own := netip.MustParseAddrPort(listener.Addr().String())
	p := &frozenProxy{address: netip.AddrPortFrom(own.Addr(), own.Port()-1), thawed: make(chan struct{})}
	go func() {
		for {
			conn, err := listener.Accept()
			if err != nil {
				return
			}
			p.accepted.Add(1)
			go p.forward(conn, address.MessagePort(to.self))
		}
	}()
	return p
}

func (p *frozenProxy) forward(from net.Conn, target netip.AddrPort) {
	defer from.Close()
	<-p.thawed
	to, err := net.Dial("tcp", target.String())
	if err != nil {
		return
	}
	go func() {
		_, _ = io.Copy(to, from)
		to.Close()
	}()
	_, _ = io.Copy(from, to)
}

// The old connection and the new one race, so one round may not show a fault.
func TestAPeerThatThawsIsDialledOnceMore(t *testing.T) {
	for range 10 {
		t.Run("round", thawAPeer)
	}
}

func thawAPeer(t *testing.T) {
	from, to := testHost(t), testHost(t)
	proxy := newFrozenProxy(t, to)
	var sender sync.WaitGroup
	t.Cleanup(sender.Wait)
	sender.Go(func() {
		for ; t.Context().Err() == nil; time.Sleep(time.Millisecond) {
			from.tell(proxy.address.String(), 7, &messages.Invite{})
		}
	})
	awaitDials := func(dials int64) {
		for deadline := time.Now().Add(time.Minute); proxy.accepted.Load() < dials; time.Sleep(time.Millisecond) {
			if time.Now().After(deadline) {
				t.Fatalf("dial %d has not come", dials)
			}
		}
	}
	awaitDials(1)
	from.Disconnect(proxy.address)
	awaitDials(2)
	close(proxy.thawed)
	for range 100 {
		to.next(t)
	}
	if dials := proxy.accepted.Load(); dials > 2 {
		t.Errorf("the peer was dialled %d times", dials)
	}
}
