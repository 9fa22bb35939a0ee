package live_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/hopcache/hopcache/live"
)

const scratchVariable = "HOPCACHE_TEST_SCRATCH"

// inNamespaces runs the calling test again, with a network and mounts of its own that a script has set up.
// There it returns a folder, which is $1 to the script. Outside it returns "".
func inNamespaces(t *testing.T, script string) string {
	t.Helper()
	if dir := os.Getenv(scratchVariable); dir != "" {
		return dir
	}
	dir := t.TempDir()
	command := func(then string) *exec.Cmd {
		return exec.CommandContext(t.Context(), "unshare", "-rnm", "sh", "-ec", "ip link set lo up; "+script+"; "+then, os.Args[0], dir)
	}
	if out, err := command("true").CombinedOutput(); err != nil {
		t.Skipf("no namespaces here: %v %s", err, out)
	}
	test := command(`exec "$0" -test.timeout=2m -test.run='^` + t.Name() + `$'`)
	test.Env = append(os.Environ(), scratchVariable+"="+dir)
	if out, err := test.CombinedOutput(); err != nil {
		t.Errorf("%v\n%s", err, out)
	}
	return ""
}

func TestBroadcastsGoByMulticastOnTheNamedInterfaces(t *testing.T) {
	dir := inNamespaces(t, `for n in 1 2; do ip link add a$n type veth peer name b$n; for end in a b; do
		ip link set $end$n addrgenmode none; ip addr add fe80::$end$n/64 dev $end$n nodad; ip link set $end$n up; done; done`)
	if dir == "" {
		return
	}
	// Ripple finds its way by broadcasts alone.
	members := onLoopback(t, 3)
	members[0].Interfaces, members[1].Interfaces, members[2].Interfaces = []string{"a1"}, []string{"b1", "a2"}, []string{"b2"}
	_, err := live.Create(dir, live.Spec{Members: members, Values: map[string][]byte{"0/key": []byte("value")}, Settings: []string{"scheme=ripple", "workload.timeout=30s"}})
	must(t, err)
	open(t, dir, 0, live.Options{})
	open(t, dir, 1, live.Options{})
	wantValue(t, open(t, dir, 2, live.Options{}), "0/key", "value", 1)
}

func TestAPeerWithoutARouteIsNamed(t *testing.T) {
	dir := inNamespaces(t, "ip route add unreachable 127.0.0.9 table local")
	if dir == "" {
		return
	}
	members := onLoopback(t, 2)
	members[0].Address = "127.0.0.9:7400"
	_, err := live.Create(dir, live.Spec{Members: members})
	must(t, err)
	n := open(t, dir, 1, live.Options{})
	_, err = n.Get(soon(t), "0/key")
	wantError(t, err, live.ErrTimeout)
	if n.Status().Dropped["unsent"] == 0 {
		t.Error("no datagram is counted as unsent")
	}
}

func TestAFullDiskLosesNothing(t *testing.T) {
	t.Parallel() // it waits some seconds for the owner to try again
	disk := inNamespaces(t, `mount -t tmpfs -o size=2m tmpfs "$1"`)
	if disk == "" {
		return
	}
	dir, ballast := filepath.Join(disk, "cluster"), filepath.Join(disk, "ballast")
	_, err := live.Create(dir, live.Spec{Members: onLoopback(t, 1), Settings: []string{"scheme=ttr", "epsilon=1ms"}})
	must(t, err)
	must(t, os.WriteFile(ballast, make([]byte, 3<<19), 0o600))
	n, value := open(t, dir, 0, live.Options{}), strings.Repeat("v", 30_000)
	var tried int
	for ; err == nil && tried < 100; tried++ {
		_, err = n.Put(t.Context(), "0/"+strconv.Itoa(tried), []byte(value))
	}
	wantError(t, err, live.ErrDisk)
	if problem := n.Status().Problem; !strings.Contains(problem, "no space left on device") {
		t.Errorf("the problem is %q", problem)
	}

	must(t, n.Close())
	n = open(t, dir, 0, live.Options{})
	for i := range tried - 1 {
		wantValue(t, n, "0/"+strconv.Itoa(i), value, 1)
	}
	must(t, os.Remove(ballast))
	eventually(t, "a put succeeds", func() bool {
		_, err := n.Put(t.Context(), "0/more", []byte(value))
		return err == nil
	})
}
