package httpapi

import (
	"bufio"
	"encoding/base64"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"strings"
	"testing"

	"github.com/hopcache/hopcache/live"
)

func TestOnlyLoopbackNeedsNoToken(t *testing.T) {
	for address, want := range map[string]error{
		"127.0.0.1:80": nil, "[::1]:80": nil, ":80": ErrNoToken, "0.0.0.0:80": ErrNoToken, "[::]:80": ErrNoToken, "192.0.2.1:80": ErrNoToken, "80": ErrAddress,
	} {
		if _, err := resolve(address, Access{}); !errors.Is(err, want) {
			t.Errorf("%s: %v, want %v", address, err, want)
		}
	}
	if _, err := resolve(":80", Access{Token: "t"}); err != nil {
		t.Error(err)
	}
}

func TestEveryPathNeedsTheToken(t *testing.T) {
	access := open()
	access.Token = "sesame"
	s := serve(t, fixed{}, access)
	basic := func(pair string) string {
		return "Authorization: Basic " + base64.StdEncoding.EncodeToString([]byte(pair))
	}
	for _, line := range []string{"GET /v1/0/a", "GET /status", "GET /metrics"} {
		if s.want(401, line, "").header.Get("WWW-Authenticate") == "" {
			t.Error("a 401 has no challenge")
		}
		s.want(401, line, "", "Authorization: Bearer sesam")
		s.want(401, line, "", basic("sesame:"))
		s.want(200, line, "", "Authorization: bearer sesame")
		s.want(200, line, "", basic("anyone:sesame"))
	}
}

func TestHostIsChecked(t *testing.T) {
	access := open()
	access.Hosts = []string{"Node.example"}
	s := serve(t, fixed{}, access)
	for host, status := range map[string]int{
		"localhost:1": 200, "[::1]": 200, "[::1]:1": 200, "192.0.2.1": 200, "node.example.:1": 200,
		"other.example": 421, "localhost.other.example": 421, "127.0.0.1.other.example:1": 421,
	} {
		s.want(status, "GET /status", "", "Host: "+host)
	}
}

func TestReadsAndWritesHaveRatesOfTheirOwn(t *testing.T) {
	s := serve(t, fixed{}, Access{ReadRate: DefaultReadRate, WriteRate: 1})
	s.want(421, "PUT /v1/0/a", "", "Host: other.example") // which uses up nothing
	s.want(204, "PUT /v1/0/a", "")
	var last response
	for try := 0; try < 100 && last.status != http.StatusTooManyRequests; try++ { // a slow machine may take a second for each
		last = s.do("DELETE /v1/0/a", "")
	}
	if last.status != http.StatusTooManyRequests || last.header.Get("Retry-After") == "" {
		t.Errorf("the last of many writes got %+v", last)
	}
	s.want(200, "GET /v1/0/a", "")
}

func TestALargeValueIsRefusedBeforeItIsSent(t *testing.T) {
	conn, err := net.Dial("tcp", strings.TrimPrefix(serve(t, fixed{}, open()).url, "http://"))
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = conn.Close() }()
	fmt.Fprintf(conn, "PUT /v1/0/a HTTP/1.1\r\nHost: localhost\r\nContent-Length: %d\r\n\r\n", live.MaxValue+1)
	if line, _ := bufio.NewReader(conn).ReadString('\n'); !strings.Contains(line, " 413 ") {
		t.Errorf("got %q", line)
	}
}

func TestAConnectionBeyondTheLimitIsRefused(t *testing.T) {
	var s Server
	for range mostConnections {
		s.limitConnections(nil, http.StateNew)
	}
	s.limitConnections(nil, http.StateClosed)
	s.limitConnections(nil, http.StateNew) // it would write to a connection that it refuses
	client, server := net.Pipe()
	go s.limitConnections(server, http.StateNew)
	if got, _ := io.ReadAll(client); !strings.HasPrefix(string(got), "HTTP/1.1 503 ") {
		t.Errorf("got %q", got)
	}
}

func TestStatusAndMetrics(t *testing.T) {
	s := serve(t, fixed{status: live.Status{
		Name: "n1", State: "running", Gets: live.Gets{Local: 12345678},
		Counters: map[string]uint64{"a\"b\n": 2},
		Peers:    []live.Peer{{Name: "n0", Heard: true, SilentS: 0.5, OffsetMS: new(-20.0)}, {Name: "n2"}},
	}}, open())
	var status live.Status
	if err := json.Unmarshal([]byte(s.want(200, "GET /status", "").body), &status); err != nil || status.Name != "n1" {
		t.Errorf("the status is %+v, %v", status, err)
	}
	s.want(404, "GET /nothing", "")
	page := s.want(200, "GET /metrics", "").body
	for _, line := range []string{
		"hopcache_healthy 1", "# TYPE hopcache_gets_total counter", `hopcache_gets_total{outcome="local"} 12345678`,
		`hopcache_scheme_events_total{name="a\"b\n"} 2`, `hopcache_peer_clock_offset_seconds{peer="n0"} -0.02`,
		`hopcache_http_refusals_total{code="404"} 1`,
	} {
		if !strings.Contains(page, "\n"+line+"\n") {
			t.Errorf("the metrics lack %s", line)
		}
	}
	if strings.Contains(page, "n2") {
		t.Error("a peer that was never heard has figures")
	}
}
