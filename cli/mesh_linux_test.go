package cli_test

import (
	"context"
	"fmt"
	"net"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strconv"
	"testing"
	"time"

	"golang.org/x/sys/unix"
)

// namespace is a network namespace without a name. It ends with the last process that holds it, so
// nothing is left of it however the test ends, and the machine's own network is never touched.
type namespace struct{ handle *os.File }

const ownNamespace = "/proc/thread-self/ns/net"

// visit calls act on a thread that enter has moved to another namespace.
func visit(enter func() error, act func()) error {
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	home, err := os.Open(ownNamespace)
	if err != nil {
		return err
	}
	defer func() { _ = home.Close() }()
	if err := enter(); err != nil {
		return err
	}
	defer func() {
		if err := unix.Setns(int(home.Fd()), unix.CLONE_NEWNET); err != nil {
			panic(err) // other goroutines would run on this thread
		}
	}()
	act()
	return nil
}

func newNamespace() (n namespace, err error) {
	var opened error
	err = visit(func() error { return unix.Unshare(unix.CLONE_NEWNET) }, func() { n.handle, opened = os.Open(ownNamespace) })
	if err != nil {
		return n, err
	}
	return n, opened
}

func (n namespace) enter() error { return unix.Setns(int(n.handle.Fd()), unix.CLONE_NEWNET) }

// do calls act within the namespace, where the processes that it starts stay.
func (n namespace) do(t *testing.T, act func()) {
	t.Helper()
	if err := visit(n.enter, act); err != nil {
		t.Fatal(err)
	}
}

func (n namespace) ip(t *testing.T, args ...string) {
	t.Helper()
	n.do(t, func() { mustRun(t, "ip", args...) })
}

func (n namespace) dial(ctx context.Context, network, address string) (conn net.Conn, err error) {
	var dialled error
	err = visit(n.enter, func() { conn, dialled = new(net.Dialer).DialContext(ctx, network, address) })
	if err != nil {
		return nil, err
	}
	return conn, dialled
}

// needForMesh skips the test if err says that something is missing, unless REQUIRE_MESH is set.
func needForMesh(t *testing.T, err error) {
	t.Helper()
	if err != nil && os.Getenv("REQUIRE_MESH") != "" {
		t.Fatal(err)
	} else if err != nil {
		t.Skipf("it needs root, and ip, tc, nft and babeld: %v", err)
	}
}

func meshAddress(id int) string { return fmt.Sprintf("fd77::%d", id+1) }

// newRing joins each namespace's interface "next" to the following one's "previous", and runs babeld in each.
func newRing(t *testing.T, size int) []namespace {
	t.Helper()
	for _, program := range []string{"ip", "babeld"} {
		_, err := exec.LookPath(program)
		needForMesh(t, err)
	}
	ring := make([]namespace, size)
	for id := range ring {
		n, err := newNamespace()
		needForMesh(t, err)
		t.Cleanup(func() { _ = n.handle.Close() })
		ring[id] = n
	}
	for id, n := range ring {
		following := fmt.Sprintf("/proc/%d/fd/%d", os.Getpid(), ring[(id+1)%size].handle.Fd())
		n.ip(t, "link", "add", "name", "next", "type", "veth", "peer", "name", "previous", "netns", following)
	}
	for id, n := range ring {
		n.ip(t, "link", "set", "lo", "up")
		n.ip(t, "address", "add", meshAddress(id)+"/128", "dev", "lo", "nodad")
		for _, link := range []string{"next", "previous"} {
			n.ip(t, "link", "set", "dev", link, "addrgenmode", "none", "up")
			n.ip(t, "address", "add", fmt.Sprintf("fe80::%d/64", id+1), "dev", link, "nodad")
		}
	}
	for _, n := range ring {
		state := filepath.Join(t.TempDir(), "state")
		n.do(t, newDaemon(t, "babeld", "-c", os.DevNull, "-I", "", "-S", state, "-w", "-h", "0.25", "next", "previous").start)
	}
	return ring
}

func TestReadsStayStrongAndResumeWhenALinkOfAMeshIsCut(t *testing.T) {
	if testing.Short() {
		t.Skip("routes take seconds to settle")
	}
	t.Parallel()
	underStrongSchemes(t, cutALink)
}

func cutALink(t *testing.T, flags []string) {
	t.Helper()
	ring := newRing(t, 4)
	var addresses []string
	for id := range ring {
		addresses = append(addresses, "["+meshAddress(id)+"]:7400")
	}
	dir := initCluster(t, addresses, append(flags, "--interfaces", "next,previous")...)
	var doors []door
	for id, n := range ring {
		n.do(t, newDaemon(t, "hopcache", "node", dir, "--id", strconv.Itoa(id)).start)
		doors = append(doors, door{"127.0.0.1:7400", &http.Transport{DialContext: n.dial}})
		t.Cleanup(doors[id].transport.CloseIdleConnections)
	}
	c, keys := newClients(t, doors), []string{"0/a"}
	c.create(keys)
	stop := c.keepCalling(keys, 150*time.Millisecond, 20*time.Millisecond)
	c.awaitReads()

	ring[0].ip(t, "link", "set", "dev", "next", "down") // node 1 is now three hops from the owner
	cut := time.Now()
	c.awaitReads()
	t.Logf("all nodes read new values %v after the cut", time.Since(cut).Round(time.Millisecond))

	stop()
	c.judge(keys)
}
