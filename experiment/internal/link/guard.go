package link

import (
	"context"
	"slices"
	"strings"

	"github.com/asynkron/protoactor-go/actor"
	"github.com/asynkron/protoactor-go/remote"
	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
)

// denyCalls keeps peers from remote's two unary methods, which both panic.
func denyCalls(context.Context, any, *grpc.UnaryServerInfo, grpc.UnaryHandler) (any, error) {
	return nil, status.Error(codes.PermissionDenied, "a sweep takes only messages")
}

// guardStreams ends the stream, and not the process, on a message that makes remote panic.
func guardStreams(system *actor.ActorSystem) grpc.StreamServerInterceptor {
	return func(server any, stream grpc.ServerStream, _ *grpc.StreamServerInfo, handle grpc.StreamHandler) (err error) {
		defer func() {
			if value := recover(); value != nil {
				err = status.Errorf(codes.InvalidArgument, "malformed message: %v", value)
			}
		}()
		return handle(server, &guardedStream{stream, system})
	}
}

type guardedStream struct {
	grpc.ServerStream
	system *actor.ActorSystem
}

// housekeeping is those of Proto.Actor's own messages that a peer needs. Others spawn and stop actors.
var housekeeping = []string{"actor.Watch", "actor.Unwatch", "actor.Terminated", "actor.DeadLetterResponse"}

func (s *guardedStream) RecvMsg(message any) error {
	if err := s.ServerStream.RecvMsg(message); err != nil {
		return err
	}
	batch := message.(*remote.RemoteMessage).GetMessageBatch()
	for _, name := range batch.GetTypeNames() {
		if !strings.HasPrefix(name, "hopcache.sweep.") && !slices.Contains(housekeeping, name) {
			return status.Errorf(codes.PermissionDenied, "%s is no message of a sweep", name)
		}
	}
	// A peer may know this system by another of its names. remote would send such a message on,
	// to itself and for ever.
	for _, target := range batch.GetTargets() {
		target.Address = s.system.Address()
	}
	return nil
}
