// Package transport carries envelopes between hosts, over proto.actor's remote with mutual TLS. It
// delivers each envelope at most once, and never makes the sender wait for the network.
package transport

import (
	"context"
	"fmt"
	"log/slog"
	"net"
	"net/netip"
	"time"

	"github.com/asynkron/protoactor-go/actor"
	"github.com/asynkron/protoactor-go/remote"
	"github.com/sirupsen/logrus"
	"google.golang.org/grpc"
	"google.golang.org/grpc/keepalive"
	"google.golang.org/protobuf/types/known/wrapperspb"

	"github.com/magpie-sat/magpie/internal/host/logging"
	"github.com/magpie-sat/magpie/messages"

	"github.com/magpie-sat/magpie/cluster/internal/address"
	"github.com/magpie-sat/magpie/cluster/internal/secret"
)

const (
	gatewayName = "gateway"
	// Our messages are gogo/protobuf, but remote can serialise only google.golang.org/protobuf. So we
	// encode each envelope ourselves, and send its bytes in this wrapper type.
	wireType = "google.protobuf.BytesValue"

	maxEnvelope = 8 << 20
	// remote sends envelopes in batches, and gRPC's limit on the size of a message applies to a whole
	// batch.
	batchSize = 8
	maxBatch  = batchSize * (maxEnvelope + 1<<10)
	// remote would queue messages for a frozen peer without limit. Keep-alive pings notice such a peer
	// and close the connection.
	keepAlive = 10 * time.Second
	// ackTimeout is how long a ping may go unanswered. gRPC also uses it as TCP_USER_TIMEOUT, and it
	// must be shorter than the five seconds after which a master evicts a node. The reason is that TCP
	// doubles its pause between retransmissions: after an outage of three seconds, it would not try
	// again until the sixth. Dropping the connection and dialling anew gets through sooner.
	// connectTimeout keeps the retransmissions of that dial from backing off in the same way.
	ackTimeout     = 2500 * time.Millisecond
	connectTimeout = 1500 * time.Millisecond
)

// Transport is one host's end of all its connections. Envelopes from other hosts arrive at its gateway
// actor.
type Transport struct {
	self   netip.AddrPort
	system *actor.ActorSystem
	remote *remote.Remote
	peers  *peers
	log    *logrus.Logger
	// abortHandshakes ends the TLS handshakes that are under way, so that a silent peer cannot delay
	// Close.
	abortHandshakes context.CancelFunc
}

// Start opens the message port. It calls receive with each envelope that arrives, one at a time.
func Start(a address.Endpoints, keys secret.Keys, log *logrus.Logger, receive func(*messages.Envelope)) (t *Transport, err error) {
	t = &Transport{self: a.Advertise, log: log}
	t.system = actor.NewActorSystem(
		actor.WithLoggerFactory(func(*actor.ActorSystem) *slog.Logger { return logging.ForRemote(log) }),
		actor.WithDeadLetterThrottleInterval(time.Millisecond),
	)
	t.peers = newPeers(t.system)
	serving, abort := context.WithCancel(context.Background())
	t.abortHandshakes = abort
	security := newPoolCredentials(serving, keys, log)
	listen := address.MessagePort(a.Listen)
	host := listen.Addr().String()
	if listen.Addr().Is6() {
		host = "[" + host + "]"
	}
	config := remote.Configure(host, int(listen.Port()),
		remote.WithAdvertisedHost(address.MessagePort(a.Advertise).String()),
		remote.WithEndpointWriterQueueSize(64),
		remote.WithEndpointWriterBatchSize(batchSize),
		remote.WithDialOptions(
			grpc.WithTransportCredentials(security),
			grpc.WithKeepaliveParams(keepalive.ClientParameters{Time: keepAlive, Timeout: ackTimeout}),
			grpc.WithContextDialer(dialPeer),
			grpc.WithStreamInterceptor(t.peers.intercept),
		),
		remote.WithServerOptions(
			grpc.Creds(security),
			grpc.WaitForHandlers(true),
			grpc.MaxRecvMsgSize(maxBatch),
			grpc.ConnectionTimeout(keepAlive),
			grpc.KeepaliveParams(keepalive.ServerParameters{Time: keepAlive, Timeout: ackTimeout}),
			grpc.KeepaliveEnforcementPolicy(keepalive.EnforcementPolicy{MinTime: keepAlive / 2, PermitWithoutStream: true}),
			grpc.UnaryInterceptor(refuseCall),
			grpc.StreamInterceptor(guardStream),
		),
	)
	config.MaxRetryCount = 1 // The layers above resend every message that matters.
	t.remote = remote.NewRemote(t.system, config)
	defer func() {
		if reason := recover(); reason != nil { // Start panics if it cannot listen.
			t.system.Shutdown()
			t, err = nil, address.ListenError(a.Listen, fmt.Errorf("%v", reason))
		}
	}()
	t.remote.Start()
	t.peers.watchWriters()
	// The synchronized dispatcher runs the gateway on the connection's own goroutine, which saves
	// waking another one for each batch.
	props := actor.PropsFromFunc(func(c actor.Context) { t.unwrap(c, receive) },
		actor.WithDispatcher(actor.NewSynchronizedDispatcher(batchSize)), actor.WithGuardian(actor.NewRestartingStrategy()))
	_, err = t.system.Root.SpawnNamed(props, gatewayName)
	return t, err
}

// dialPeer applies connectTimeout. Having a dialer of our own also keeps gRPC from using a proxy.
func dialPeer(ctx context.Context, peer string) (net.Conn, error) {
	return (&net.Dialer{Timeout: connectTimeout}).DialContext(ctx, "tcp", peer)
}

func (t *Transport) unwrap(c actor.Context, receive func(*messages.Envelope)) {
	wrapped, ok := c.Message().(*wrapperspb.BytesValue)
	if !ok {
		return
	}
	envelope, ok := decode(wrapped.Value)
	if !ok {
		t.log.Warn("a malformed message was dropped")
		return
	}
	receive(envelope)
}

func decode(encoded []byte) (envelope *messages.Envelope, ok bool) {
	if len(encoded) > maxEnvelope {
		return nil, false
	}
	envelope = new(messages.Envelope)
	err := envelope.Unmarshal(encoded)
	return envelope, err == nil
}

// Send queues an envelope for the peer that advertises the given address. The envelope may be lost.
func (t *Transport) Send(peer string, envelope *messages.Envelope) {
	to, err := netip.ParseAddrPort(peer)
	if err != nil || to == t.self || to.Addr().Zone() != "" { // gRPC cannot parse a zone.
		return
	}
	envelope.From = t.self.String()
	encoded, err := envelope.Marshal()
	if err != nil || len(encoded) > maxEnvelope {
		t.log.Warnf("a %T of %d bytes could not be sent", envelope.Body.GetValue(), len(encoded))
		return
	}
	t.peers.send(to, encoded)
}

// Disconnect closes the connection to a peer, and drops the messages that are queued for it.
// The next message to that peer opens a new one.
func (t *Transport) Disconnect(peer netip.AddrPort) { t.peers.disconnect(peer) }

// Close gives queued messages a moment to leave, and then stops remote's server at once, because its
// graceful shutdown can block and panic.
func (t *Transport) Close() {
	t.peers.close()
	t.abortHandshakes()
	t.remote.Shutdown(false)
	t.system.Shutdown()
}
