package transport

import (
	"context"
	"io"
	"net/netip"
	"sync"
	"time"

	"github.com/asynkron/protoactor-go/remote"
	"google.golang.org/grpc"
)

// redialPause is the least time between two dials of a peer that refuses connections.
const redialPause = 100 * time.Millisecond

// connection is the gRPC stream that one of remote's writers sends on. It dials once, when the first
// batch comes. After a failure it drops all batches and asks peers to end it, so that the next message
// gets a new connection.
type connection struct {
	grpc.ClientStream // nil until the dial has succeeded

	peers  *peers
	to     netip.AddrPort
	ctx    context.Context
	cancel context.CancelFunc
	queued sync.WaitGroup // envelopes that the writer has not passed on yet

	client  *grpc.ClientConn
	dial    func() (grpc.ClientStream, error)
	greeted bool
	reader  sync.WaitGroup
}

func newConnection(p *peers, to netip.AddrPort) *connection {
	c := &connection{peers: p, to: to}
	c.ctx, c.cancel = context.WithCancel(context.Background())
	return c
}

// RecvMsg answers the writer's ConnectRequest in place of the peer, and after that returns io.EOF. The
// writer would take any other error, or any further message, as a reason to end the endpoint.
func (c *connection) RecvMsg(m any) error {
	if c.greeted {
		return io.EOF
	}
	c.greeted = true
	m.(*remote.RemoteMessage).MessageType = &remote.RemoteMessage_ConnectResponse{ConnectResponse: &remote.ConnectResponse{}}
	return nil
}

// SendMsg forwards batches of envelopes. It drops the writer's ConnectRequest, which the peer does not
// need.
func (c *connection) SendMsg(m any) error {
	envelopes := len(m.(*remote.RemoteMessage).GetMessageBatch().GetEnvelopes())
	defer c.queued.Add(-envelopes)
	if envelopes == 0 || c.ctx.Err() != nil {
		return nil
	}
	if c.ClientStream == nil {
		c.connect()
	}
	if c.ClientStream != nil {
		_ = c.ClientStream.SendMsg(m) // The goroutine that connect started sees a failure too, and handles it.
	}
	return nil
}

func (c *connection) connect() {
	stream, err := c.dial()
	if err != nil {
		select {
		case <-time.After(redialPause):
		case <-c.ctx.Done():
		}
		c.peers.drop(c)
		return
	}
	c.ClientStream = stream
	c.reader.Go(func() {
		_ = stream.RecvMsg(&remote.RemoteMessage{}) // The peer sends nothing, so this waits for the stream's end.
		c.peers.drop(c)
	})
}

// CloseSend is the writer's last call. Unless the connection is cancelled, it waits until the peer has read everything.
func (c *connection) CloseSend() error {
	defer c.peers.open.Done()
	defer c.cancel()
	if c.ClientStream != nil {
		_ = c.ClientStream.CloseSend() // It never fails.
	}
	c.reader.Wait()
	return c.client.Close()
}
