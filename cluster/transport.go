package cluster

import (
	"context"
	"fmt"
	"log/slog"
	"net"
	"net/netip"
	"slices"
	"strings"
	"sync/atomic"
	"time"

	"github.com/asynkron/protoactor-go/actor"
	"github.com/asynkron/protoactor-go/remote"
	"github.com/sirupsen/logrus"
	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/credentials"
	"google.golang.org/grpc/keepalive"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/types/known/wrapperspb"

	"github.com/magpie-sat/magpie/internal/host/logging"
	"github.com/magpie-sat/magpie/messages"
)

const (
	gatewayName = "gateway"
	// remote serialises only google.golang.org/protobuf, so an envelope goes as its bytes.
	wireType = "google.protobuf.BytesValue"

	maxEnvelope = 8 << 20
	// gRPC's limit applies to a whole batch.
	batchSize = 8
	maxBatch  = batchSize * (maxEnvelope + 1<<10)
	// remote queues without bound for a frozen peer, until this cuts the connection.
	keepAlive = 10 * time.Second
	// gRPC uses ackWithin as TCP_USER_TIMEOUT too, which must stay below a master's patience.
	// TCP doubles its pause between retransmissions, so after an outage of three seconds it
	// would not try again before the sixth. A new connection gets through sooner, and
	// connectWithin keeps its own retransmissions from backing off in the same way.
	ackWithin     = 2500 * time.Millisecond
	connectWithin = 1500 * time.Millisecond
)

// transport carries envelopes between the gateway actors of hosts, at most once.
type transport struct {
	self   netip.AddrPort
	system *actor.ActorSystem
	remote *remote.Remote
	peers  *peers
	log    *logrus.Logger
	// abortHandshakes keeps a peer that is silent from holding up the server's stop.
	abortHandshakes context.CancelFunc
}

// startTransport calls receive with each envelope, one at a time.
func startTransport(a addresses, k keys, log *logrus.Logger, receive func(*messages.Envelope)) (t *transport, err error) {
	t = &transport{self: a.advertise, log: log}
	t.system = actor.NewActorSystem(
		actor.WithLoggerFactory(func(*actor.ActorSystem) *slog.Logger { return logging.ForRemote(log) }),
		actor.WithDeadLetterThrottleInterval(time.Millisecond),
	)
	t.peers = newPeers(t.system)
	serving, abort := context.WithCancel(context.Background())
	t.abortHandshakes = abort
	listen := messagePort(a.listen)
	host := listen.Addr().String()
	if listen.Addr().Is6() {
		host = "[" + host + "]"
	}
	config := remote.Configure(host, int(listen.Port()),
		remote.WithAdvertisedHost(messagePort(a.advertise).String()),
		remote.WithEndpointWriterQueueSize(64),
		remote.WithEndpointWriterBatchSize(batchSize),
		remote.WithDialOptions(
			grpc.WithTransportCredentials(credentials.NewTLS(k.tls)),
			grpc.WithKeepaliveParams(keepalive.ClientParameters{Time: keepAlive, Timeout: ackWithin}),
			grpc.WithContextDialer(dialPeer),
			grpc.WithStreamInterceptor(t.peers.intercept),
		),
		remote.WithServerOptions(
			grpc.Creds(&tellingCredentials{TransportCredentials: credentials.NewTLS(k.tls), serving: serving, log: log}),
			grpc.WaitForHandlers(true),
			grpc.MaxRecvMsgSize(maxBatch),
			grpc.ConnectionTimeout(keepAlive),
			grpc.KeepaliveParams(keepalive.ServerParameters{Time: keepAlive, Timeout: ackWithin}),
			grpc.KeepaliveEnforcementPolicy(keepalive.EnforcementPolicy{MinTime: keepAlive / 2, PermitWithoutStream: true}),
			grpc.UnaryInterceptor(refuseCall),
			grpc.StreamInterceptor(guardStream),
		),
	)
	config.MaxRetryCount = 1 // Our protocols repeat what matters.
	t.remote = remote.NewRemote(t.system, config)
	defer func() {
		if reason := recover(); reason != nil { // Start panics if it cannot listen.
			t.system.Shutdown()
			t, err = nil, listenError(a.listen, fmt.Errorf("%v", reason))
		}
	}()
	t.remote.Start()
	t.peers.watchWriters()
	// The gateway runs on the connection's goroutine, which wakes no other.
	props := actor.PropsFromFunc(func(c actor.Context) { t.unwrap(c, receive) },
		actor.WithDispatcher(actor.NewSynchronizedDispatcher(batchSize)), actor.WithGuardian(actor.NewRestartingStrategy()))
	_, err = t.system.Root.SpawnNamed(props, gatewayName)
	return t, err
}

// dialPeer also keeps gRPC from using a proxy.
func dialPeer(ctx context.Context, address string) (net.Conn, error) {
	return (&net.Dialer{Timeout: connectWithin}).DialContext(ctx, "tcp", address)
}

func listenError(a netip.AddrPort, err error) error {
	return fmt.Errorf("cannot listen on %v and the next port: %w; choose an address of this host with two free ports", a, err)
}

func (t *transport) unwrap(c actor.Context, receive func(*messages.Envelope)) {
	if wrapped, ok := c.Message().(*wrapperspb.BytesValue); ok {
		var envelope messages.Envelope
		if len(wrapped.Value) > maxEnvelope || envelope.Unmarshal(wrapped.Value) != nil {
			t.log.Warn("a malformed message was dropped")
			return
		}
		receive(&envelope)
	}
}

// send takes the address by which the peer gossips.
func (t *transport) send(address string, envelope *messages.Envelope) {
	to, err := netip.ParseAddrPort(address)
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

// close stops remote's server at once: a graceful shutdown can block and panic.
func (t *transport) close() {
	t.peers.close()
	t.abortHandshakes()
	t.remote.Shutdown(false)
	t.system.Shutdown()
}

// tellingCredentials warn of a peer that has turned our certificate down. Otherwise a
// master with the wrong secret would only see that no node comes.
type tellingCredentials struct {
	credentials.TransportCredentials
	serving context.Context
	log     *logrus.Logger
	told    atomic.Int64 // the minute of the last warning
}

func (c *tellingCredentials) ServerHandshake(raw net.Conn) (net.Conn, credentials.AuthInfo, error) {
	stop := context.AfterFunc(c.serving, func() { raw.Close() })
	defer stop()
	conn, info, err := c.TransportCredentials.ServerHandshake(raw)
	if minute := time.Now().Unix() / 60; err != nil && strings.Contains(err.Error(), "bad certificate") && c.told.Swap(minute) != minute {
		c.log.Warnf("a host at %v has another secret, or speaks another protocol version", raw.RemoteAddr())
	}
	return conn, info, err
}

// refuseCall stands before remote's diagnostic calls, which panic.
func refuseCall(context.Context, any, *grpc.UnaryServerInfo, grpc.UnaryHandler) (any, error) {
	return nil, status.Error(codes.Unimplemented, "Magpie takes only streams")
}

// guardStream ends a connection, and not the process, when remote cannot digest a message.
func guardStream(server any, stream grpc.ServerStream, _ *grpc.StreamServerInfo, handler grpc.StreamHandler) (err error) {
	defer func() {
		if reason := recover(); reason != nil {
			err = status.Errorf(codes.InvalidArgument, "malformed message: %v", reason)
		}
	}()
	return handler(server, envelopesOnly{stream})
}

// envelopesOnly keeps peers from remote's own actors, and from stopping ours.
type envelopesOnly struct{ grpc.ServerStream }

func (s envelopesOnly) RecvMsg(m any) error {
	if err := s.ServerStream.RecvMsg(m); err != nil {
		return err
	}
	batch := m.(*remote.RemoteMessage).GetMessageBatch()
	if slices.ContainsFunc(batch.GetTypeNames(), func(name string) bool { return name != wireType }) ||
		slices.ContainsFunc(batch.GetTargets(), func(pid *actor.PID) bool { return pid.GetId() != gatewayName }) {
		return status.Error(codes.InvalidArgument, "not an envelope for the gateway")
	}
	for _, pid := range batch.GetTargets() {
		pid.Address = "nonhost" // This host, so that remote forwards nothing.
	}
	return nil
}
