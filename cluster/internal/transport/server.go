package transport

// This file protects the gRPC server from peers that are misconfigured or send nonsense.

import (
	"context"
	"net"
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
	"google.golang.org/grpc/status"
)

// warningCredentials log a warning, at most once a minute, when a peer rejects our certificate.
// Otherwise a master with the wrong secret would only see that no node comes.
type warningCredentials struct {
	credentials.TransportCredentials
	serving  context.Context
	log      *logrus.Logger
	warnedAt atomic.Int64 // the minute of the last warning
}

func (c *warningCredentials) ServerHandshake(raw net.Conn) (net.Conn, credentials.AuthInfo, error) {
	stop := context.AfterFunc(c.serving, func() { raw.Close() })
	defer stop()
	conn, info, err := c.TransportCredentials.ServerHandshake(raw)
	if err == nil || !strings.Contains(err.Error(), "bad certificate") {
		return conn, info, err
	}
	minute := time.Now().Unix() / 60
	previous := c.warnedAt.Swap(minute)
	if previous != minute {
		c.log.Warnf("a host at %v has another secret, or speaks another protocol version", raw.RemoteAddr())
	}
	return conn, info, err
}

// refuseCall rejects every unary call. The only ones are remote's diagnostic calls, which would panic.
func refuseCall(context.Context, any, *grpc.UnaryServerInfo, grpc.UnaryHandler) (any, error) {
	return nil, status.Error(codes.Unimplemented, "Magpie takes only streams")
}

// guardStream recovers when remote panics on a malformed message, so that this ends the connection and
// not the process.
func guardStream(server any, stream grpc.ServerStream, _ *grpc.StreamServerInfo, handler grpc.StreamHandler) (err error) {
	defer func() {
		if reason := recover(); reason != nil {
			err = status.Errorf(codes.InvalidArgument, "malformed message: %v", reason)
		}
	}()
	return handler(server, envelopesOnly{stream})
}

// envelopesOnly lets through nothing but envelopes for the gateway. A peer could otherwise address
// remote's own actors, or send a system message that stops ours.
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
		pid.Address = "nonhost" // This is proto.actor's word for the local host, so remote forwards nothing.
	}
	return nil
}
