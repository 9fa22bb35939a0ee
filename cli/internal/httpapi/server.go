package httpapi

import (
	"context"
	"errors"
	"fmt"
	"io"
	stdlog "log"
	"net"
	"net/http"
	"slices"
	"sync/atomic"
	"time"

	"github.com/rs/zerolog"
)

// What a client may take. docs/live.md states each.
const (
	headerTime      = 5 * time.Second
	requestTime     = 15 * time.Second // with its body
	responseTime    = 15 * time.Second // beyond the wait for the answer
	idleTime        = time.Minute
	headerBytes     = 8 << 10
	mostConnections = 1024
	// lastRequests is how long those under way may take once the server is to stop.
	lastRequests = 2 * time.Second
)

// The errors of Listen that are the user's input.
var (
	ErrAddress = errors.New("expected HOST:PORT")
	ErrNoToken = errors.New("other machines can reach this address, so it needs a token")
)

// Server is a port that has been taken.
type Server struct {
	listener    net.Listener
	access      Access
	connections atomic.Int64
}

// Listen takes a port. Without a token it takes one only on loopback.
func Listen(address string, access Access) (*Server, error) {
	resolved, err := resolve(address, access)
	if err != nil {
		return nil, err
	}
	listener, err := net.ListenTCP("tcp", resolved)
	if err != nil {
		return nil, err
	}
	access.Hosts = slices.Concat(access.Hosts, []string{address})
	return &Server{listener: listener, access: access}, nil
}

func resolve(address string, access Access) (*net.TCPAddr, error) {
	resolved, err := net.ResolveTCPAddr("tcp", address)
	if err != nil {
		return nil, fmt.Errorf("%w: %w", ErrAddress, err)
	}
	if access.Token == "" && !resolved.IP.IsLoopback() {
		return nil, ErrNoToken
	}
	return resolved, nil
}

// URL returns where the server listens.
func (s *Server) URL() string { return "http://" + s.listener.Addr().String() }

// Close gives the port back.
func (s *Server) Close() { _ = s.listener.Close() } // Serve may have done so

// Serve answers requests until the context ends, and then returns nil.
func (s *Server) Serve(ctx context.Context, node Node, log zerolog.Logger) error {
	cluster := node.Cluster()
	server := &http.Server{
		Handler:           newHandler(node, s.access),
		ReadHeaderTimeout: headerTime,
		ReadTimeout:       requestTime,
		WriteTimeout:      requestTime + max(cluster.Timeout, cluster.WriteTimeout) + responseTime,
		IdleTimeout:       idleTime,
		MaxHeaderBytes:    headerBytes,
		ConnState:         s.limitConnections,
		ErrorLog:          stdlog.New(log, "", 0),
	}
	failed := make(chan error, 1)
	go func() { failed <- server.Serve(s.listener) }()
	select {
	case err := <-failed:
		return err
	case <-ctx.Done():
	}
	patience, cancel := context.WithTimeout(context.WithoutCancel(ctx), lastRequests)
	defer cancel()
	_ = server.Shutdown(patience) // what is left then is cut off
	_ = server.Close()
	return nil
}

func (s *Server) limitConnections(conn net.Conn, state http.ConnState) {
	const full = "HTTP/1.1 503 Service Unavailable\r\nConnection: close\r\nRetry-After: 1\r\nContent-Length: 0\r\n\r\n"
	if state == http.StateClosed {
		s.connections.Add(-1)
	}
	if state != http.StateNew {
		return
	}
	open := s.connections.Add(1)
	if open > mostConnections {
		_, _ = io.WriteString(conn, full) // a new connection has room for this, so it does not block
		_ = conn.Close()
	}
}
