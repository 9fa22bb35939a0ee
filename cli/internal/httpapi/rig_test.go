package httpapi

import (
	"context"
	"io"
	"net"
	"net/http"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"github.com/rs/zerolog"

	"github.com/hopcache/hopcache/live"
)

// cable joins the two nodes of a cluster in memory.
type cable struct {
	in, out chan live.Arrival
	closed  chan struct{}
	closing sync.Once
}

func (c *cable) Send(p live.Packet) error {
	select {
	case c.out <- live.Arrival{Bytes: p.Bytes}:
	default: // as UDP would
	}
	return nil
}

func (c *cable) Receive() (live.Arrival, error) {
	select {
	case arrival := <-c.in:
		return arrival, nil
	case <-c.closed:
		return live.Arrival{}, net.ErrClosed
	}
}

func (*cable) Hops(int) (int, bool) { return 1, true }

func (c *cable) Close() error {
	c.closing.Do(func() { close(c.closed) })
	return nil
}

// pair opens an owner and one other node.
func pair(tb testing.TB, settings ...string) (owner, other *live.Node) {
	tb.Helper()
	dir := filepath.Join(tb.TempDir(), "cluster")
	_, err := live.Create(dir, live.Spec{Nodes: 2, Settings: append([]string{"scheme=ttl", "epsilon=10ms", "workload.timeout=1min"}, settings...)})
	if err != nil {
		tb.Fatal(err)
	}
	ways := [2]chan live.Arrival{make(chan live.Arrival, 256), make(chan live.Arrival, 256)}
	var nodes [2]*live.Node
	for id := range nodes {
		nodes[id], err = live.Open(dir, id, live.Options{Transport: &cable{in: ways[id], out: ways[1-id], closed: make(chan struct{})}})
		if err != nil {
			tb.Fatal(err)
		}
		tb.Cleanup(func() { _ = nodes[id].Close() })
	}
	return nodes[0], nodes[1]
}

func open() Access { return Access{ReadRate: DefaultReadRate, WriteRate: DefaultWriteRate} }

// site is a node that is served on loopback.
type site struct {
	tb  testing.TB
	url string
}

func serve(tb testing.TB, node Node, access Access) site {
	tb.Helper()
	server, err := Listen("127.0.0.1:0", access)
	if err != nil {
		tb.Fatal(err)
	}
	ctx, stop := context.WithCancel(context.WithoutCancel(tb.Context()))
	served := make(chan error)
	go func() { served <- server.Serve(ctx, node, zerolog.Nop()) }()
	tb.Cleanup(func() {
		http.DefaultClient.CloseIdleConnections()
		stop()
		if err := <-served; err != nil {
			tb.Error(err)
		}
	})
	return site{tb, server.URL()}
}

type response struct {
	status int
	header http.Header
	body   string
}

// do sends a request such as "PUT /v1/0/a", with headers such as "If-Match: *".
func (s site) do(line, body string, headers ...string) response {
	s.tb.Helper()
	method, path, _ := strings.Cut(line, " ")
	request, err := http.NewRequestWithContext(s.tb.Context(), method, s.url+path, strings.NewReader(body))
	if err != nil {
		s.tb.Fatal(err)
	}
	for _, header := range headers {
		name, value, _ := strings.Cut(header, ": ")
		request.Header.Add(name, value)
		switch name {
		case "Host":
			request.Host = value
		case "Transfer-Encoding":
			request.ContentLength = -1
		}
	}
	answer, err := http.DefaultClient.Do(request)
	if err != nil {
		s.tb.Fatal(err)
	}
	defer func() { _ = answer.Body.Close() }()
	content, err := io.ReadAll(answer.Body)
	if err != nil {
		s.tb.Fatal(err)
	}
	return response{answer.StatusCode, answer.Header, string(content)}
}

// want is do for a request that must end with a status.
func (s site) want(status int, line, body string, headers ...string) response {
	s.tb.Helper()
	r := s.do(line, body, headers...)
	if r.status != status {
		s.tb.Errorf("%s with %q: %d %.100q, want %d", line, headers, r.status, r.body, status)
	}
	return r
}

// fixed is a node whose calls all end alike.
type fixed struct {
	value  live.Value
	err    error
	status live.Status
}

func (fixed) Cluster() *live.Cluster { return &live.Cluster{ID: "c"} }
func (f fixed) Status() live.Status  { return f.status }

func (f fixed) Get(context.Context, string) (live.Value, error) {
	if f.value.Expired {
		return live.Value{}, live.ErrTimeout
	}
	return f.value, f.err
}

func (f fixed) GetWith(context.Context, string, live.GetOptions) (live.Value, error) {
	return f.value, f.err
}
func (f fixed) List(int, int) ([]live.Listed, int, error) { return nil, 0, f.err }

func (f fixed) Put(context.Context, string, []byte, ...live.Condition) (live.Written, error) {
	return live.Written{}, f.err
}

func (f fixed) Delete(context.Context, string, ...live.Condition) (live.Written, error) {
	return live.Written{}, f.err
}
