package cluster

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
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

	"github.com/magpie-sat/magpie/internal/tools/gen"
	"github.com/magpie-sat/magpie/messages"
)

const testSecret = "a secret for the tests"

// testHost finds two free ports on loopback by trying.
func testHost(t *testing.T, s Settings) *host {
	t.Helper()
	s.Log, _ = logtest.NewNullLogger()
	for {
		s.Listen = fmt.Sprint("127.0.0.1:", 20000+2*rand.IntN(5000))
		h, err := startHost(&s, nodeKind)
		if err == nil {
			t.Cleanup(h.close)
			return h
		} else if !strings.Contains(err.Error(), "in use") {
			t.Fatal(err)
		}
	}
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
	from, to := testHost(t, Settings{}), testHost(t, Settings{})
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

func TestJoiningNamesWhatIsWrong(t *testing.T) {
	seed := testHost(t, Settings{Secret: testSecret})
	join := func(s Settings) error {
		s.Join = []string{seed.address()}
		return testHost(t, s).membership.joinFirst(t.Context())
	}
	for _, secret := range []string{"", testSecret + "!"} {
		if err := join(Settings{Secret: secret}); !errors.Is(err, errWrongSecret) {
			t.Errorf("got %v", err)
		}
	}
	if err := join(Settings{Secret: testSecret, version: protocol + "+"}); err == nil || !strings.Contains(err.Error(), "protocol version") {
		t.Errorf("got %v", err)
	}
	if len(seed.membership.nodes()) > 0 {
		t.Error("a stranger got in")
	}
	if err := join(Settings{Secret: testSecret + "\r\n"}); err != nil {
		t.Error(err)
	}
}

// sendRaw returns once the host has dealt with the batch.
func sendRaw(ctx context.Context, to *host, security credentials.TransportCredentials, batch *remote.MessageBatch) {
	conn, err := grpc.NewClient(messagePort(to.transport.self).String(), grpc.WithTransportCredentials(security), grpc.WithNoProxy())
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
	h := testHost(t, Settings{Secret: testSecret})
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
	ours := credentials.NewTLS(h.membership.keys.tls)
	for _, b := range []*remote.MessageBatch{
		batch("no.such.Type", gatewayName, 0, nil), batch("actor.Stop", gatewayName, 0, nil), batch(wireType, "activator", 0, nil),
		batch(wireType, gatewayName, 9, nil), batch(wireType, gatewayName, 0, []byte{0xff}), batch(wireType, gatewayName, 0, wrap([]byte{0xff})),
		batch(wireType, gatewayName, 0, make([]byte, maxBatch+1)),
	} {
		sendRaw(t.Context(), h, ours, b)
	}
	stranger, _ := deriveKeys("another secret", protocol)
	stranger.tls.VerifyConnection = nil
	sendRaw(t.Context(), h, credentials.NewTLS(stranger.tls), batch(wireType, gatewayName, 0, envelope(1)))
	sendRaw(t.Context(), h, insecure.NewCredentials(), batch(wireType, gatewayName, 0, envelope(2)))
	sendRaw(t.Context(), h, ours, batch(wireType, gatewayName, 0, envelope(3)))
	if got := h.next(t); got.Run != 3 {
		t.Errorf("got %v", got)
	}
}

func TestAParcelArrivesWholeOrNotAtAll(t *testing.T) {
	f, job := gen.MustFormula(gen.Random{Vars: 100_000, Clauses: 200_000, K: 3}), &messages.Job{Engine: "dpll", Seed: 5}
	p, err := packParcel(t.Context(), job, f)
	if err != nil {
		t.Fatal(err)
	}
	fetch := func() *download {
		var d download
		for !d.complete() {
			chunk := p.chunk(d.next())
			bent := *chunk
			bent.Data = slices.Clone(chunk.Data)
			bent.Data[0]++
			if d.take(&bent) || !d.take(chunk) || d.take(chunk) {
				t.Fatalf("chunk %d was mistaken", chunk.Index)
			}
		}
		return &d
	}
	d := fetch()
	gotJob, got, err := d.unpack(t.Context())
	if err != nil || d.chunks < 3 || !reflect.DeepEqual(gotJob, job) || got.Vars() != f.Vars() ||
		!reflect.DeepEqual(slices.Collect(got.Clauses()), slices.Collect(f.Clauses())) {
		t.Fatalf("%d chunks gave %v, error %v", d.chunks, gotJob, err)
	}
	p.fingerprint[0]++
	if _, _, err := fetch().unpack(t.Context()); err == nil {
		t.Error("another formula was accepted")
	}
	p.fingerprint[0]--
	p.data = bytes.Clone(p.data[:len(p.data)-100])
	if _, _, err := fetch().unpack(t.Context()); err == nil {
		t.Error("a parcel cut short was accepted")
	}
}
