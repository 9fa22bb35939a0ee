package cli_test

import (
	"fmt"
	"math/rand/v2"
	"net/http"
	"os"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/hopcache/hopcache/internal/testkit"
)

// underStrongSchemes runs a test with the flags of a cluster that gets over a fault within a second.
// Under SOAK=1 it does so again for a scheme with clusters and broadcasts.
func underStrongSchemes(t *testing.T, test func(t *testing.T, flags []string)) {
	t.Helper()
	common := []string{"consistency.level=strong", "epsilon=20ms", "workload.retry=50ms", "workload.timeout=1s", "write_timeout=2s"}
	schemes := [][]string{
		{"scheme=lease", "lease.duration=200ms"},
		{"scheme=appc", "appc.ttl_min=200ms", "appc.ttl_max=200ms", "cluster.hello_interval=100ms"},
	}
	for _, own := range schemes[:testkit.Seeds(1, len(schemes))] {
		var flags []string
		for _, set := range slices.Concat(own, common) {
			flags = append(flags, "--set", set)
		}
		t.Run(own[0], func(t *testing.T) { test(t, flags) })
	}
}

func startNodes(tb testing.TB, count int, settings ...string) (nodes []*daemon, doors []door) {
	tb.Helper()
	addresses := ownAddresses(count)
	dir := initCluster(tb, addresses, settings...)
	for id, address := range addresses {
		node := newDaemon(tb, "hopcache", "node", dir, "--id", strconv.Itoa(id), "--http", address)
		node.start()
		nodes, doors = append(nodes, node), append(doors, door{address, &http.Transport{}})
	}
	return nodes, doors
}

func TestWritesSurviveKillsAndStops(t *testing.T) {
	t.Parallel()
	underStrongSchemes(t, killAndStop)
}

func killAndStop(t *testing.T, flags []string) {
	t.Helper()
	nodes, doors := startNodes(t, 3, flags...)
	c, keys := newClients(t, doors), []string{"0/a", "0/b"}
	c.create(keys)
	stop := c.keepCalling(keys, 10*time.Millisecond, 10*time.Millisecond)
	victim := func(round int) *daemon { return nodes[round%2*(1+rand.IntN(2))] } // the owner every other time
	for round := range testkit.Seeds(4, 200) {
		if round%5 != 4 { // else it may strike while the nodes are still recovering
			c.awaitWrite()
		}
		time.Sleep(rand.N(100 * time.Millisecond))
		node := victim(round)
		node.kill()
		node.start()
		if round%4 == 1 {
			c.awaitWrite()
			freeze(t, victim(round/4).cmd.Process, rand.N(600*time.Millisecond))
		}
	}
	c.awaitReads()
	stop()
	c.judge(keys)
}

func freeze(t *testing.T, p *os.Process, span time.Duration) {
	t.Helper()
	if err := p.Signal(syscall.SIGSTOP); err != nil {
		t.Fatal(err)
	}
	time.Sleep(span)
	if err := p.Signal(syscall.SIGCONT); err != nil {
		t.Fatal(err)
	}
}

func TestANodeEndsCleanlyOnSIGTERM(t *testing.T) {
	t.Parallel()
	nodes, doors := startNodes(t, 1)
	newClients(t, doors).create([]string{"0/a"})
	cmd := nodes[0].cmd
	nodes[0].cmd = nil
	if err := cmd.Process.Signal(syscall.SIGTERM); err != nil {
		t.Fatal(err)
	}
	if err := cmd.Wait(); err != nil {
		t.Error(err)
	}
}

// BenchmarkIdleNode reports the resident memory of an owner with two peers, which should be under 30 MB.
func BenchmarkIdleNode(b *testing.B) {
	bin := b.TempDir() // the test's own binary is larger
	mustRun(b, "go", "build", "-o", bin, "../cmd/hopcache")
	b.Setenv("PATH", bin)
	nodes, _ := startNodes(b, 3)
	eventually(b, "the node serves", func() bool { return strings.Contains(nodes[0].output(), "serves") })
	for b.Loop() {
		time.Sleep(5 * time.Second)
	}
	statm, err := os.ReadFile(fmt.Sprintf("/proc/%d/statm", nodes[0].cmd.Process.Pid))
	if err != nil {
		b.Fatal(err)
	}
	var size, resident int
	if _, err := fmt.Sscan(string(statm), &size, &resident); err != nil {
		b.Fatal(err)
	}
	b.ReportMetric(float64(resident*os.Getpagesize())/1e6, "MB")
}
