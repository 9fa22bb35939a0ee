package cli_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"net"
	"net/http"
	"os"
	"os/exec"
	"slices"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/hopcache/hopcache/internal/testkit"
	"github.com/hopcache/hopcache/live"
)

// lan is a node in each of some namespaces. The owner's is the first, and has the interface "toN" to node N, whose own is "up0".
type lan struct {
	*clients
	spaces []namespace
}

func lanAddress(id int) string { return fmt.Sprintf("10.77.0.%d", id+1) }

func newLAN(t *testing.T, size int, sets ...string) *lan {
	t.Helper()
	if testing.Short() {
		t.Skip("it waits for a real link")
	}
	for _, program := range []string{"ip", "tc", "nft"} {
		_, err := exec.LookPath(program)
		needForMesh(t, err)
	}
	l := &lan{}
	var addresses, flags []string
	for id := range size {
		n, err := newNamespace()
		needForMesh(t, err)
		t.Cleanup(func() { _ = n.handle.Close() })
		n.ip(t, "link", "set", "lo", "up")
		l.spaces, addresses = append(l.spaces, n), append(addresses, lanAddress(id)+":7400")
	}
	for id, n := range l.spaces[1:] {
		owner, link, address := l.spaces[0], fmt.Sprint("to", id+1), lanAddress(id+1)
		owner.ip(t, "link", "add", "name", link, "type", "veth", "peer", "name", "up0", "netns", fmt.Sprintf("/proc/%d/fd/%d", os.Getpid(), n.handle.Fd()))
		owner.ip(t, "address", "add", lanAddress(0), "peer", address, "dev", link)
		n.ip(t, "address", "add", address, "peer", lanAddress(0), "dev", "up0")
		owner.ip(t, "link", "set", "dev", link, "up")
		n.ip(t, "link", "set", "dev", "up0", "up")
	}
	for _, set := range sets {
		flags = append(flags, "--set", set)
	}
	dir := initCluster(t, addresses, flags...)
	var doors []door
	for id, n := range l.spaces {
		n.do(t, newDaemon(t, "hopcache", "node", dir, "--id", strconv.Itoa(id)).start)
		doors = append(doors, door{"127.0.0.1:7400", &http.Transport{DialContext: n.dial}})
		t.Cleanup(doors[id].transport.CloseIdleConnections)
	}
	l.clients = newClients(t, doors)
	for id := range size {
		eventually(t, "each node reads", func() bool { return l.ask(id, http.MethodGet, "none", nil) == http.StatusNotFound })
	}
	return l
}

// ask returns the status of a call, or 0. That of a get is 200 only if it gives these bytes.
func (l *lan) ask(node int, method, name string, data []byte) int {
	body := data
	if method == http.MethodGet {
		body = nil
	}
	answer, got, err := l.call(l.t.Context(), node, method, "0/"+name, body)
	if err != nil {
		return 0
	}
	if answer.StatusCode == http.StatusOK && !bytes.Equal(got, data) {
		l.t.Errorf("%s has other bytes at node %d", name, node)
	}
	return answer.StatusCode
}

func (l *lan) run(node int, command string) string {
	l.t.Helper()
	var out []byte
	var err error
	l.spaces[node].do(l.t, func() { out, err = exec.CommandContext(l.t.Context(), "sh", "-ec", command).CombinedOutput() })
	if err != nil {
		l.t.Fatalf("%s: %v\n%s", command, err, out)
	}
	return string(out)
}

// linkBytes returns those that have crossed node 1's link either way, with all headers.
func (l *lan) linkBytes() float64 {
	var links []struct {
		Stats64 struct{ RX, TX struct{ Bytes float64 } }
	}
	if err := json.Unmarshal([]byte(l.run(1, "ip -json -stats link show dev up0")), &links); err != nil {
		l.t.Fatal(err)
	}
	return links[0].Stats64.RX.Bytes + links[0].Stats64.TX.Bytes
}

func numbered(number, size int) []byte { return fmt.Appendf(nil, "%0*d", size, number) }

// inTurns calls act with each number below count, so many at a time, and returns how long all took.
func inTurns(count, atOnce int, act func(int)) time.Duration {
	began := time.Now()
	var next atomic.Int64
	var callers sync.WaitGroup
	for range atOnce {
		callers.Go(func() {
			for i := next.Add(1) - 1; i < int64(count); i = next.Add(1) - 1 {
				act(int(i))
			}
		})
	}
	callers.Wait()
	return time.Since(began)
}

func TestTheLargestValuesCrossALinkThatLosesAFifth(t *testing.T) {
	t.Parallel()
	l := newLAN(t, 2, "epsilon=20ms")
	for node := range l.spaces {
		l.run(node, `nft 'add table ip t; add chain ip t in { type filter hook input priority 0; }; add rule ip t in meta l4proto udp numgen random mod 100 < 20 drop'`)
	}
	count := testkit.Seeds(20, 300)
	for _, c := range []struct {
		node   int
		method string
		status int
	}{{1, http.MethodPut, http.StatusCreated}, {1, http.MethodGet, http.StatusOK}} {
		var succeeded atomic.Int64
		before := l.linkBytes()
		took := inTurns(count, 2, func(i int) {
			if l.ask(c.node, c.method, strconv.Itoa(i), numbered(i, live.MaxValue)) == c.status {
				succeeded.Add(1)
			}
		})
		cost := (l.linkBytes() - before) / float64(count*live.MaxValue)
		t.Logf("%s: %d of %d succeeded in %v, for %.2f times their payload", c.method, succeeded.Load(), count, took.Round(time.Millisecond), cost)
		if int(succeeded.Load())*100 < count*95 || cost > 2 {
			t.Fail()
		}
	}
}

func TestLargeValuesCrossASlowLinkAboutAsFastAsByTCP(t *testing.T) {
	t.Parallel()
	const size, atOnce = 30_000, 6
	l, count := newLAN(t, 2, "epsilon=20ms"), testkit.Seeds(atOnce, 24)
	inTurns(count, atOnce, func(i int) { l.ask(0, http.MethodPut, strconv.Itoa(i), numbered(i, size)) })
	l.run(0, "tc qdisc add dev to1 root tbf rate 1mbit burst 4kb latency 400ms")
	l.run(1, "tc qdisc add dev up0 root tbf rate 1mbit burst 4kb latency 400ms")
	before := l.linkBytes()
	ours := inTurns(count, atOnce, func(i int) {
		if status := l.ask(1, http.MethodGet, strconv.Itoa(i), numbered(i, size)); status != http.StatusOK {
			t.Errorf("value %d has the status %d", i, status)
		}
	})
	cost := (l.linkBytes() - before) / float64(count*size)
	tcp := l.timeTCP(count, atOnce, size)
	t.Logf("%d values took %v and %.2f times their payload; by TCP %v", count, ours.Round(time.Millisecond), cost, tcp.Round(time.Millisecond))
	if cost > 1.5 || isSoak() && ours > tcp*3/2 {
		t.Fail()
	}
}

// isSoak is for the judgements that need an idle machine. The core's tests make them in simulated time.
func isSoak() bool { return testkit.Seeds(0, 1) == 1 }

func (l *lan) timeTCP(count, atOnce, size int) time.Duration {
	var listener net.Listener
	var err error
	l.spaces[0].do(l.t, func() { listener, err = net.Listen("tcp", lanAddress(0)+":7500") })
	if err != nil {
		l.t.Fatal(err)
	}
	defer func() { _ = listener.Close() }()
	go func() {
		for conn, err := listener.Accept(); err == nil; conn, err = listener.Accept() {
			go func() {
				_, _ = conn.Write(make([]byte, size))
				_ = conn.Close()
			}()
		}
	}()
	return inTurns(count, atOnce, func(int) {
		conn, err := l.spaces[1].dial(l.t.Context(), "tcp", listener.Addr().String())
		if err != nil {
			l.t.Error(err)
			return
		}
		defer func() { _ = conn.Close() }()
		if got, err := io.Copy(io.Discard, conn); got != int64(size) {
			l.t.Errorf("TCP brought %d bytes, %v", got, err)
		}
	})
}

func (l *lan) status(node int) (s live.Status) {
	l.t.Helper()
	answer, err := (&http.Client{Transport: l.doors[node].transport}).Get("http://" + l.doors[node].address + "/status")
	if err != nil {
		l.t.Fatal(err)
	}
	defer func() { _ = answer.Body.Close() }()
	if err := json.NewDecoder(answer.Body).Decode(&s); err != nil {
		l.t.Fatal(err)
	}
	return s
}

// timeMisses returns the median and the longest time of reads that need the owner.
func (l *lan) timeMisses(node int, span time.Duration) (median, longest time.Duration) {
	var times []time.Duration
	for began := time.Now(); time.Since(began) < span; time.Sleep(5 * time.Millisecond) {
		asked := time.Now()
		if status := l.ask(node, http.MethodGet, fmt.Sprint("miss", asked.UnixNano()), nil); status != http.StatusNotFound {
			l.t.Errorf("a read at node %d has the status %d", node, status)
		}
		times = append(times, time.Since(asked))
	}
	slices.Sort(times)
	return times[len(times)/2], times[len(times)-1]
}

func TestAnUnpluggedReaderDelaysNoOtherCall(t *testing.T) {
	t.Parallel()
	const count = 250
	l := newLAN(t, 3, "epsilon=20ms", "lease.duration=10min", "write_timeout=20min", "workload.retry=200ms")
	span := time.Duration(testkit.Seeds(1, 8)) * time.Second
	inTurns(count, 8, func(i int) { l.ask(1, http.MethodGet, strconv.Itoa(i), nil) })
	medianBefore, longestBefore := l.timeMisses(2, span)

	l.run(1, "ip address flush dev up0") // the link stays up, but nobody answers ARP
	l.run(0, "ip neighbour flush all")
	var writers sync.WaitGroup
	t.Cleanup(writers.Wait)
	for i := range count {
		writers.Go(func() { l.ask(0, http.MethodPut, strconv.Itoa(i), []byte("waits")) })
	}
	eventually(t, "all writes wait", func() bool { return l.status(0).Writes.Waiting == count })
	median, longest := l.timeMisses(2, span)
	t.Logf("another reader's misses took %v, at most %v; and before %v, at most %v", median, longest, medianBefore, longestBefore)
	if isSoak() && (median > 2*medianBefore || longest > longestBefore+100*time.Millisecond) {
		t.Fail()
	}
	if sent := l.status(2); sent.Messages["Renew"] > sent.Gets.Source*11/10+5 {
		t.Errorf("it sent %d requests for %d misses", sent.Messages["Renew"], sent.Gets.Source)
	}
	if status := l.ask(2, http.MethodPut, "other", []byte("x")); status != http.StatusCreated {
		t.Errorf("a write of another key has the status %d", status)
	}
	eventually(t, "the owner names the reader", func() bool { return strings.Contains(l.status(0).Problem, "nothing has been heard from node 1") })
}
