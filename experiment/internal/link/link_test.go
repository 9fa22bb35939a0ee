package link

import (
	"context"
	"crypto/tls"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/asynkron/protoactor-go/actor"
	"github.com/asynkron/protoactor-go/remote"
	"github.com/rs/zerolog"
	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/credentials"
	"google.golang.org/grpc/credentials/insecure"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/proto"

	"github.com/hopcache/hopcache/experiment/internal/wire"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func newKey(t *testing.T) *Key {
	t.Helper()
	path := filepath.Join(t.TempDir(), "key")
	must(t, CreateKey(path))
	key, err := ReadKey(path, zerolog.Nop())
	must(t, err)
	return key
}

// send gives the actor inbox one message, and returns how the stream ended.
func send(ctx context.Context, peer remote.RemotingClient, typeName string, data []byte) error {
	stream, err := peer.Receive(ctx)
	if err != nil {
		return err
	}
	_ = stream.Send(&remote.RemoteMessage{MessageType: &remote.RemoteMessage_MessageBatch{MessageBatch: &remote.MessageBatch{
		TypeNames: []string{typeName}, Targets: []*actor.PID{actor.NewPID("127.0.0.1:0", "inbox")},
		Envelopes: []*remote.MessageEnvelope{{MessageData: data}},
	}}})
	_ = stream.CloseSend() // Recv has the cause of any failure
	_, err = stream.Recv()
	return err
}

// One test, because remote cannot start twice in a process without a data race.
func TestEndpointTakesOnlyASweepsMessagesFromHoldersOfTheKey(t *testing.T) {
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	key, other, system := newKey(t), newKey(t), NewSystem(zerolog.Nop())
	endpoint, err := Listen(system, "127.0.0.1:0", "", key)
	must(t, err)
	defer endpoint.Close()
	inbox := make(chan *wire.Chunk, 16)
	_, err = system.Root.SpawnNamed(actor.PropsFromFunc(func(ctx actor.Context) {
		if chunk, ok := ctx.Message().(*wire.Chunk); ok {
			inbox <- chunk
		}
	}), "inbox")
	must(t, err)
	dial := func(c credentials.TransportCredentials) remote.RemotingClient {
		conn, err := grpc.NewClient("passthrough:///"+system.Address(), grpc.WithTransportCredentials(c), grpc.WithNoProxy())
		must(t, err)
		t.Cleanup(func() { must(t, conn.Close()) })
		return remote.NewRemotingClient(conn)
	}
	presenting := func(certificate *tls.Certificate) credentials.TransportCredentials {
		config := key.config.Clone() // it trusts the endpoint, so the refusal is the endpoint's
		config.GetClientCertificate = func(*tls.CertificateRequestInfo) (*tls.Certificate, error) { return certificate, nil }
		return credentials.NewTLS(config)
	}

	for name, stranger := range map[string]credentials.TransportCredentials{
		"no TLS": insecure.NewCredentials(), "no key": presenting(&tls.Certificate{}), "another key": presenting(&other.config.Certificates[0]),
	} {
		if err := send(ctx, dial(stranger), "hopcache.sweep.Chunk", nil); status.Code(err) != codes.Unavailable {
			t.Errorf("a peer with %s got %v", name, err)
		}
	}
	if _, err := Knock(ctx, system.Address(), other); !errors.Is(err, ErrWrongKey) {
		t.Errorf("knocking with another key gave %v", err)
	}

	peer := dial(credentials.NewTLS(key.config))
	_, errList := peer.ListProcesses(ctx, &remote.ListProcessesRequest{})
	_, errDiagnose := peer.GetProcessDiagnostics(ctx, &remote.GetProcessDiagnosticsRequest{})
	for i, err := range []error{errList, errDiagnose, send(ctx, peer, "actor.Stop", nil), send(ctx, peer, "remote.ActorPidRequest", nil)} {
		if status.Code(err) != codes.PermissionDenied {
			t.Errorf("call %d gave %v", i, err)
		}
	}
	if err := send(ctx, peer, "hopcache.sweep.Unknown", nil); status.Code(err) != codes.InvalidArgument {
		t.Errorf("an unknown type gave %v", err)
	}

	const size = 5 << 20 // above gRPC's usual limit
	data, err := proto.Marshal(&wire.Chunk{Data: make([]byte, size)})
	must(t, err)
	ending := send(ctx, peer, "hopcache.sweep.Chunk", data)
	select {
	case chunk := <-inbox:
		if len(chunk.Data) != size {
			t.Error("a stranger's message came through")
		}
	case <-ctx.Done():
		t.Errorf("the endpoint no longer delivers: %v", ending)
	}
}

func TestKeyFile(t *testing.T) {
	path := filepath.Join(t.TempDir(), "key")
	word := strings.Repeat("k", 32)
	want, err := deriveKey(word)
	must(t, err)
	for content, valid := range map[string]bool{word: true, "\ufeff " + word + "\r\n\r\n": true, "": false, word[1:]: false, word + " " + word: false} {
		must(t, os.WriteFile(path, []byte(content), 0o600))
		must(t, CreateKey(path))
		if got, err := ReadKey(path, zerolog.Nop()); (err == nil) != valid || valid && !got.config.RootCAs.Equal(want.config.RootCAs) {
			t.Errorf("the file %q gave %v, or another key", content, err)
		}
	}
}
