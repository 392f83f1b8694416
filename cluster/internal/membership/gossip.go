package membership

import (
	"context"
	"log"
	"net"
	"net/netip"
	"time"

	"github.com/hashicorp/memberlist"
)

// gossipTransport is memberlist's own transport, except that its outgoing connections are closed when
// it is shut down. Otherwise a silent peer would keep a call of Join waiting long after the host has
// closed.
type gossipTransport struct {
	*memberlist.NetTransport
	ctx    context.Context
	cancel context.CancelFunc
}

func listenForGossip(address netip.AddrPort, logger *log.Logger) (*gossipTransport, error) {
	inner, err := memberlist.NewNetTransport(&memberlist.NetTransportConfig{
		BindAddrs: []string{address.Addr().String()}, BindPort: int(address.Port()), Logger: logger,
	})
	if err != nil {
		return nil, err
	}
	t := &gossipTransport{NetTransport: inner}
	t.ctx, t.cancel = context.WithCancel(context.Background())
	return t, nil
}

// DialAddressTimeout implements memberlist.NodeAwareTransport.
func (t *gossipTransport) DialAddressTimeout(to memberlist.Address, timeout time.Duration) (net.Conn, error) {
	conn, err := (&net.Dialer{Timeout: timeout}).DialContext(t.ctx, "tcp", to.Addr)
	if err != nil {
		return nil, err
	}
	return gossipConn{conn, context.AfterFunc(t.ctx, func() { conn.Close() })}, nil
}

// Shutdown implements memberlist.Transport.
func (t *gossipTransport) Shutdown() error {
	t.cancel()
	return t.NetTransport.Shutdown()
}

type gossipConn struct {
	net.Conn
	stopWatching func() bool
}

func (c gossipConn) Close() error {
	c.stopWatching()
	return c.Conn.Close()
}
