package live_test

import (
	"errors"
	"net"
	"testing"
	"time"

	"github.com/hopcache/hopcache/live"
)

// onLoopback returns members at ports that were free a moment ago. The first owns keys.
func onLoopback(tb testing.TB, nodes int) []live.Member {
	tb.Helper()
	members := make([]live.Member, nodes)
	for id := range members {
		socket, err := net.ListenPacket("udp", "127.0.0.1:0")
		must(tb, err)
		defer func() { must(tb, socket.Close()) }()
		members[id] = live.Member{Address: socket.LocalAddr().String(), Owner: id == 0}
	}
	return members
}

// create returns the directory of a new cluster whose waits are short, but whose timeouts suit a loaded machine.
func create(tb testing.TB, nodes int, settings ...string) string {
	tb.Helper()
	dir := tb.TempDir()
	quick := []string{"epsilon=5ms", "workload.retry=50ms", "workload.timeout=20s"}
	_, err := live.Create(dir, live.Spec{Members: onLoopback(tb, nodes), Settings: append(quick, settings...)})
	must(tb, err)
	return dir
}

func open(tb testing.TB, dir string, id int, options live.Options) *live.Node {
	tb.Helper()
	n, err := live.Open(dir, id, options)
	must(tb, err)
	tb.Cleanup(func() { must(tb, n.Close()) })
	return n
}

func must(tb testing.TB, err error) {
	tb.Helper()
	if err != nil {
		tb.Fatal(err)
	}
}

func wantError(tb testing.TB, err error, kinds ...error) {
	tb.Helper()
	for _, kind := range kinds {
		if !errors.Is(err, kind) {
			tb.Fatalf("got the error %v, want %q", err, kind)
		}
	}
}

func put(tb testing.TB, n *live.Node, key, data string) {
	tb.Helper()
	_, err := n.Put(tb.Context(), key, []byte(data))
	must(tb, err)
}

func wantValue(tb testing.TB, n *live.Node, key, data string, version live.Version) live.Value {
	tb.Helper()
	v, err := n.Get(tb.Context(), key)
	must(tb, err)
	if v.Data != data || v.Version != version {
		tb.Fatalf("%s is %.20q at version %d, want %.20q at %d", key, v.Data, v.Version, data, version)
	}
	return v
}

func eventually(tb testing.TB, what string, holds func() bool) {
	tb.Helper()
	for deadline := time.Now().Add(30 * time.Second); !holds(); time.Sleep(2 * time.Millisecond) {
		if time.Now().After(deadline) {
			tb.Fatalf("waited in vain until %s", what)
		}
	}
}
