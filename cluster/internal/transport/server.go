package transport

// This file protects the gRPC server from peers that are misconfigured or send nonsense.

import (
	"context"
	"slices"

	"github.com/asynkron/protoactor-go/actor"
	"github.com/asynkron/protoactor-go/remote"
	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
)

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
