// Package link joins an actor system to others through Proto.Actor's remote, and closes the holes
// in that: it is open to all, loses large batches, misses frozen peers, and panics on bad input.
package link

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/asynkron/protoactor-go/actor"
	"github.com/asynkron/protoactor-go/remote"
	"github.com/rs/zerolog"
	"google.golang.org/grpc"
	"google.golang.org/grpc/backoff"
	"google.golang.org/grpc/connectivity"
	"google.golang.org/grpc/credentials"
	"google.golang.org/grpc/keepalive"
)

const (
	// remote sends a batch as one gRPC message, and loses all of it if that is too large.
	batchSize  = 16
	maxMessage = 16 << 20
	// queueSize is where a peer's queue starts. The default takes 16 MiB.
	queueSize = 1024
	// A peer that is silent for pingAfter, and then for as long again, is cut off. gRPC allows no less.
	pingAfter = 10 * time.Second
)

// NewSystem returns an actor system that logs only at level debug. Proto.Actor calls every lost
// connection an error, and here that is routine.
func NewSystem(log zerolog.Logger) *actor.ActorSystem {
	if log.GetLevel() > zerolog.DebugLevel {
		log = zerolog.Nop()
	}
	return actor.NewActorSystem(actor.WithLoggerFactory(func(*actor.ActorSystem) *slog.Logger {
		// Proto.Actor has an attribute "message", which would collide with zerolog's own.
		return slog.New(zerolog.NewSlogHandler(log)).WithGroup("protoactor")
	}))
}

// Endpoint is an actor system's place on the network.
type Endpoint struct {
	system *actor.ActorSystem
	remote *remote.Remote
	peers  sync.Map // the addresses that it has a connection to
}

// SplitAddress checks HOST:PORT.
func SplitAddress(address string) (host string, port int, err error) {
	host, digits, err := net.SplitHostPort(address)
	number, errPort := strconv.ParseUint(digits, 10, 16)
	if err != nil || errPort != nil {
		return "", 0, fmt.Errorf("expected an address such as lab1:7400, not %q", address)
	}
	return host, int(number), nil
}

// Listen opens a system that has no actors yet to the holders of the key. They reach it at
// advertised, if that is given, or else at the address that it is bound to.
func Listen(system *actor.ActorSystem, address, advertised string, key *Key) (e *Endpoint, err error) {
	host, port, err := SplitAddress(address)
	if err != nil {
		return nil, err
	}
	if strings.Contains(host, ":") {
		host = "[" + host + "]" // remote joins host and port with a bare colon
	}
	secure := credentials.NewTLS(key.config)
	e = &Endpoint{system: system, remote: remote.NewRemote(system, remote.Configure(host, port,
		remote.WithAdvertisedHost(advertised),
		remote.WithEndpointWriterBatchSize(batchSize),
		remote.WithEndpointWriterQueueSize(queueSize),
		func(c *remote.Config) { c.MaxRetryCount = 1 }, // the next message dials again
		remote.WithServerOptions( // a second call would replace these
			grpc.Creds(secure), grpc.ConnectionTimeout(pingAfter), grpc.MaxRecvMsgSize(batchSize*maxMessage),
			grpc.KeepaliveParams(keepalive.ServerParameters{Time: pingAfter, Timeout: pingAfter}),
			grpc.KeepaliveEnforcementPolicy(keepalive.EnforcementPolicy{MinTime: pingAfter / 2, PermitWithoutStream: true}),
			grpc.UnaryInterceptor(denyCalls), grpc.StreamInterceptor(guardStreams(system))),
		remote.WithDialOptions(
			grpc.WithTransportCredentials(secure), grpc.WithNoProxy(), grpc.WithStreamInterceptor(awaitPeer),
			grpc.WithConnectParams(grpc.ConnectParams{Backoff: redial, MinConnectTimeout: pingAfter}),
			grpc.WithKeepaliveParams(keepalive.ClientParameters{Time: pingAfter, Timeout: pingAfter})),
	))}
	system.EventStream.Subscribe(func(event any) {
		switch event := event.(type) {
		case *remote.EndpointConnectedEvent:
			e.peers.Store(event.Address, nil)
		case *remote.EndpointTerminatedEvent:
			e.peers.Delete(event.Address)
		}
	})
	defer func() {
		if value := recover(); value != nil { // how remote reports a port that is taken
			reason := fmt.Sprint(value)
			e, err = nil, fmt.Errorf("cannot listen on %s:%s", address, reason[strings.LastIndex(reason, ":")+1:])
		}
	}()
	e.remote.Start()
	return e, nil
}

var redial = backoff.Config{BaseDelay: 50 * time.Millisecond, Multiplier: 1.5, Jitter: 0.2, MaxDelay: 250 * time.Millisecond}

// awaitPeer gives a peer that is restarting some time. After a failed dial remote sleeps for two
// seconds, in which a short sweep could end without its workers hearing of it.
func awaitPeer(ctx context.Context, desc *grpc.StreamDesc, conn *grpc.ClientConn, method string,
	open grpc.Streamer, options ...grpc.CallOption,
) (grpc.ClientStream, error) {
	waiting, cancel := context.WithTimeout(ctx, pingAfter)
	defer cancel()
	conn.Connect()
	for state := conn.GetState(); state != connectivity.Ready && conn.WaitForStateChange(waiting, state); {
		state = conn.GetState()
	}
	return open(ctx, desc, conn, method, options...)
}

// Close drops every connection at once. A graceful shutdown of remote has data races.
func (e *Endpoint) Close() {
	e.remote.Shutdown(false)
	for address := range e.peers.Range {
		e.system.EventStream.Publish(&remote.EndpointTerminatedEvent{Address: address.(string)})
	}
}

// ErrWrongKey is a peer that has another key.
var ErrWrongKey = errors.New("it has another key, or is not a sweep")

// Knock checks that a holder of the key listens at address, and returns the host by which this
// machine reached it. remote would keep the reason for a failure to itself.
func Knock(ctx context.Context, address string, key *Key) (localHost string, err error) {
	dialer := tls.Dialer{NetDialer: &net.Dialer{Timeout: pingAfter}, Config: key.config}
	conn, err := dialer.DialContext(ctx, "tcp", address)
	_, untrusted := errors.AsType[*tls.CertificateVerificationError](err)
	if _, notTLS := errors.AsType[tls.RecordHeaderError](err); untrusted || notTLS {
		return "", ErrWrongKey
	} else if err != nil {
		return "", err
	}
	defer func() { _ = conn.Close() }() // nothing was written
	localHost, _, err = net.SplitHostPort(conn.LocalAddr().String())
	return localHost, err
}
