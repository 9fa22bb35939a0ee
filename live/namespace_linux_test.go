package live_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/rs/zerolog"

	"github.com/hopcache/hopcache/internal/testkit"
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

func TestMulticastIsJoinedAgainOnAnInterfaceThatIsMadeAnew(t *testing.T) {
	t.Parallel()
	const link = `ip link add name a1 type veth peer name b1; for end in a b; do
		ip link set ${end}1 addrgenmode none; ip addr add fe80::$end/64 dev ${end}1 nodad; ip link set ${end}1 up; done`
	dir := inNamespaces(t, link)
	if dir == "" {
		return
	}
	members := onLoopback(t, 2)
	members[0].Interfaces, members[1].Interfaces = []string{"a1"}, []string{"b1"}
	_, err := live.Create(dir, live.Spec{Members: members, Values: map[string][]byte{"0/key": []byte("value")}, Settings: []string{"scheme=ripple", "workload.timeout=30s"}})
	must(t, err)
	var log logBook
	open(t, dir, 0, live.Options{})
	n := open(t, dir, 1, live.Options{Log: zerolog.New(&log)})
	must(t, exec.CommandContext(t.Context(), "ip", "link", "delete", "a1").Run())
	eventually(t, "the interface is named", func() bool { return strings.Contains(n.Status().Problem, "interface b1") && log.has("interface b1") })
	must(t, exec.CommandContext(t.Context(), "sh", "-ec", link).Run())
	wantValue(t, n, "0/key", "value", 1)
	eventually(t, "the problem is gone", func() bool { return n.Status().Problem == "" })
}

func TestAPeersNameIsResolvedWhenItIsNeededAndAgain(t *testing.T) {
	t.Parallel()
	dir := inNamespaces(t, `: >"$1/hosts"; mount --bind "$1/hosts" /etc/hosts`)
	if dir == "" {
		return
	}
	hosts, cluster := filepath.Join(dir, "hosts"), filepath.Join(dir, "cluster")
	members := []live.Member{{Address: "127.0.0.1:7400", Owner: true}, {Address: "rover.test:7401"}}
	_, err := live.Create(cluster, live.Spec{Members: members, Settings: []string{"scheme=poll", "epsilon=5ms", "workload.timeout=30s"}})
	must(t, err)
	var log logBook
	owner := open(t, cluster, 0, live.Options{Log: zerolog.New(&log)})
	put(t, owner, "0/key", "value")
	eventually(t, "the log names the cause", func() bool { return log.has("does not resolve") })
	for _, address := range []string{"127.0.0.2", "127.0.0.3"}[:testkit.Seeds(1, 2)] { // Go keeps the file for 5 s
		must(t, os.WriteFile(hosts, []byte(address+" rover.test\n"), 0o600))
		moved := copyOf(t, cluster)
		rewrite(t, filepath.Join(moved, "cluster.yaml"), "rover.test", address)
		n := open(t, moved, 1, live.Options{})
		wantValue(t, n, "0/key", "value", 1)
		must(t, n.Close())
	}
}
