package transport

import (
	"context"
	"net/netip"
	"sync"
	"time"

	"github.com/asynkron/protoactor-go/actor"
	"github.com/asynkron/protoactor-go/remote"
	"google.golang.org/grpc"
	"google.golang.org/protobuf/types/known/wrapperspb"

	"github.com/magpie-sat/magpie/cluster/internal/address"
)

// flushTimeout is how long a host that closes waits for its last messages to arrive.
const flushTimeout = 25 * time.Millisecond

// peers holds the connections to other hosts, and alone decides when they begin and end.
//
// remote has one writer actor for each peer. Left to itself, it never closes their connections when it
// is shut down, and it sleeps for two seconds after a failed dial. It also lets the end of an old
// connection end the new one to the same address, over and over. So we give each writer a connection
// of our own making, which never reports a failure to it.
type peers struct {
	// A new writer takes its connection from starting, and is announced on started.
	starting chan *connection
	started  chan struct{}
	open     sync.WaitGroup // connections that their writers have not closed yet

	mutex     sync.Mutex
	system    *actor.ActorSystem // nil once closed
	byAddress map[netip.AddrPort]*connection
}

func newPeers(system *actor.ActorSystem) *peers {
	return &peers{
		starting: make(chan *connection, 1), started: make(chan struct{}, 1),
		system: system, byAddress: map[netip.AddrPort]*connection{},
	}
}

// watchWriters signals on started whenever remote has made a writer. It must be called after remote
// has started, so that remote's own subscriber handles the event before ours.
func (p *peers) watchWriters() {
	p.system.EventStream.Subscribe(func(event any) {
		if _, ok := event.(*remote.EndpointConnectedEvent); ok {
			select {
			case p.started <- struct{}{}:
			default:
			}
		}
	})
}

// intercept is the grpc.StreamClientInterceptor by which a new writer gets its stream.
func (p *peers) intercept(_ context.Context, desc *grpc.StreamDesc, client *grpc.ClientConn, method string,
	streamer grpc.Streamer, options ...grpc.CallOption,
) (grpc.ClientStream, error) {
	c := <-p.starting
	c.client = client
	c.dial = func() (grpc.ClientStream, error) { return streamer(c.ctx, desc, client, method, options...) }
	return c, nil
}

// send queues an envelope, and first has remote make a writer if the peer has none. It never waits for
// the network.
func (p *peers) send(to netip.AddrPort, envelope []byte) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if p.system == nil {
		return
	}
	c, known := p.byAddress[to]
	if !known {
		c = newConnection(p, to)
		p.byAddress[to] = c
		p.open.Add(1)
		p.starting <- c
	}
	c.queued.Add(1)
	p.system.Root.Send(actor.NewPID(address.MessagePort(to).String(), gatewayName), wrapperspb.Bytes(envelope))
	if !known {
		<-p.started // If the writer were ended before this, remote would start it again.
	}
}

// disconnect ends the connection to a peer, and drops what is queued for it.
func (p *peers) disconnect(peer netip.AddrPort) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if c := p.byAddress[peer]; c != nil {
		p.end(c)
	}
}

// drop ends a connection that has failed, and leaves a later one to the same address alone.
func (p *peers) drop(c *connection) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if p.byAddress[c.to] == c {
		p.end(c)
	}
}

// end stops a connection and its writer. The caller must hold the mutex.
func (p *peers) end(c *connection) {
	delete(p.byAddress, c.to)
	c.cancel()
	stopWriter(p.system, c.to)
}

func stopWriter(system *actor.ActorSystem, peer netip.AddrPort) {
	system.EventStream.Publish(&remote.EndpointTerminatedEvent{Address: address.MessagePort(peer).String()})
}

// close gives the connections until flushTimeout to send what is queued, and ends them. It drops the
// reference to the actor system so that this can be collected, since memberlist's timers refer to p
// for a while longer.
func (p *peers) close() {
	p.mutex.Lock()
	system, connections := p.system, p.byAddress
	p.system, p.byAddress = nil, nil
	p.mutex.Unlock()
	deadline := time.AfterFunc(flushTimeout, func() {
		for _, c := range connections {
			c.cancel()
		}
	})
	defer deadline.Stop()
	for _, c := range connections {
		go func() {
			c.queued.Wait() // A writer that is stopped drops the batch that it is making.
			stopWriter(system, c.to)
		}()
	}
	p.open.Wait()
}
