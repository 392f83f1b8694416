//go:build !race

// These tests start several hosts in one process, where proto.actor's remote races on gRPC's global logger.

package transport

import (
	"context"
	"net/netip"
	"reflect"
	"testing"
	"time"

	"github.com/asynkron/protoactor-go/actor"
	"github.com/asynkron/protoactor-go/remote"
	logtest "github.com/sirupsen/logrus/hooks/test"
	"google.golang.org/grpc"
	"google.golang.org/grpc/credentials"
	"google.golang.org/grpc/credentials/insecure"
	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/types/known/wrapperspb"

	"github.com/magpie-sat/magpie/messages"

	"github.com/magpie-sat/magpie/cluster/internal/address"
	"github.com/magpie-sat/magpie/cluster/internal/loopback"
	"github.com/magpie-sat/magpie/cluster/internal/secret"
)

const testSecret = "a secret for the tests"

// host is a transport on loopback, with the envelopes that it has received.
type host struct {
	*Transport
	keys  secret.Keys
	inbox chan *messages.Envelope
}

func testHost(t *testing.T) *host {
	t.Helper()
	keys, err := secret.DeriveKeys(testSecret, "", secret.Protocol)
	if err != nil {
		t.Fatal(err)
	}
	h := &host{keys: keys, inbox: make(chan *messages.Envelope, 256)}
	receive := func(envelope *messages.Envelope) {
		select {
		case h.inbox <- envelope:
		default:
		}
	}
	log, _ := logtest.NewNullLogger()
	h.Transport = loopback.Listen(t, func(a netip.AddrPort) (*Transport, error) {
		return Start(address.Endpoints{Listen: a, Advertise: a}, keys, log, receive)
	})
	t.Cleanup(h.Close)
	return h
}

func (h *host) address() string { return h.self.String() }

func (h *host) tell(to string, run messages.RunID, m messages.Message) {
	envelope := &messages.Envelope{Run: run}
	envelope.Body.SetValue(m)
	h.Send(to, envelope)
}

func (h *host) next(t *testing.T) *messages.Envelope {
	t.Helper()
	select {
	case envelope := <-h.inbox:
		return envelope
	case <-time.After(time.Minute):
		t.Fatal("nothing has arrived")
		return nil
	}
}

func TestEveryMessageCrossesAConnection(t *testing.T) {
	from, to := testHost(t), testHost(t)
	for field := range reflect.TypeFor[messages.Body]().Fields() {
		sent := reflect.New(field.Type.Elem()).Interface().(messages.Message)
		from.tell(to.address(), 7, sent)
		if got := to.next(t); got.Run != 7 || got.From != from.address() || !reflect.DeepEqual(got.Body.GetValue(), sent) {
			t.Errorf("sent a %T, got %v", sent, got)
		}
	}
	// Together these are past gRPC's own limit, and the one too large is dropped alone.
	for _, size := range []int{maxEnvelope / 2, maxEnvelope / 2, maxEnvelope + 1, 1} {
		from.tell(to.address(), 7, &messages.Chunk{Data: make([]byte, size)})
	}
	for _, size := range []int{maxEnvelope / 2, maxEnvelope / 2, 1} {
		if got := len(to.next(t).Body.Chunk.Data); got != size {
			t.Errorf("got %d bytes, want %d", got, size)
		}
	}
}

// sendRaw returns once the host has dealt with the batch.
func sendRaw(ctx context.Context, to *host, security credentials.TransportCredentials, batch *remote.MessageBatch) {
	conn, err := grpc.NewClient(address.MessagePort(to.self).String(), grpc.WithTransportCredentials(security), grpc.WithNoProxy())
	if err != nil {
		return
	}
	defer conn.Close()
	client := remote.NewRemotingClient(conn)
	_, _ = client.ListProcesses(ctx, &remote.ListProcessesRequest{})
	if stream, err := client.Receive(ctx); err == nil {
		_ = stream.Send(&remote.RemoteMessage{MessageType: &remote.RemoteMessage_MessageBatch{MessageBatch: batch}})
		_ = stream.CloseSend()
		_, _ = stream.Recv()
	}
}

func TestNonsenseAndStrangersStopNothing(t *testing.T) {
	h := testHost(t)
	batch := func(typeName, target string, typeID int32, data []byte) *remote.MessageBatch {
		return &remote.MessageBatch{
			TypeNames: []string{typeName}, Targets: []*actor.PID{{Id: target}},
			Envelopes: []*remote.MessageEnvelope{{TypeId: typeID, MessageData: data}},
		}
	}
	wrap := func(content []byte) []byte {
		wrapped, _ := proto.Marshal(wrapperspb.Bytes(content))
		return wrapped
	}
	envelope := func(run messages.RunID) []byte {
		encoded, _ := (&messages.Envelope{Run: run}).Marshal()
		return wrap(encoded)
	}
	ours := credentials.NewTLS(h.keys.TLS)
	for _, b := range []*remote.MessageBatch{
		batch("no.such.Type", gatewayName, 0, nil), batch("actor.Stop", gatewayName, 0, nil), batch(wireType, "activator", 0, nil),
		batch(wireType, gatewayName, 9, nil), batch(wireType, gatewayName, 0, []byte{0xff}), batch(wireType, gatewayName, 0, wrap([]byte{0xff})),
		batch(wireType, gatewayName, 0, make([]byte, maxBatch+1)),
	} {
		sendRaw(t.Context(), h, ours, b)
	}
	for text, pool := range map[string]string{"another secret": "", testSecret: "another-pool"} {
		stranger, _ := secret.DeriveKeys(text, pool, secret.Protocol)
		stranger.TLS.VerifyConnection = nil
		sendRaw(t.Context(), h, credentials.NewTLS(stranger.TLS), batch(wireType, gatewayName, 0, envelope(1)))
	}
	sendRaw(t.Context(), h, insecure.NewCredentials(), batch(wireType, gatewayName, 0, envelope(2)))
	sendRaw(t.Context(), h, ours, batch(wireType, gatewayName, 0, envelope(3)))
	if got := h.next(t); got.Run != 3 {
		t.Errorf("got %v", got)
	}
}
