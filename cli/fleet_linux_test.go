package cli_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/hopcache/hopcache/cli/internal/lab/journal"
	"github.com/hopcache/hopcache/live"
	"github.com/hopcache/hopcache/sim"
)

// patience bounds each wait for another process. Only a failing test takes that long.
const patience = 2 * time.Minute

// command returns one that dies with the test, whatever ends that.
func command(name string, args ...string) *exec.Cmd {
	cmd := exec.Command(name, args...)
	cmd.SysProcAttr = &syscall.SysProcAttr{Pdeathsig: syscall.SIGKILL}
	return cmd
}

func mustRun(tb testing.TB, name string, args ...string) {
	tb.Helper()
	if out, err := command(name, args...).CombinedOutput(); err != nil {
		tb.Fatalf("%s %v: %v\n%s", name, args, err, out)
	}
}

func eventually(tb testing.TB, what string, holds func() bool) {
	tb.Helper()
	for deadline := time.Now().Add(patience); !holds(); time.Sleep(5 * time.Millisecond) {
		if time.Now().After(deadline) || tb.Failed() {
			tb.Fatalf("gave up waiting until %s", what)
		}
	}
}

// daemon is a process that runs until it is killed. It may be started again.
type daemon struct {
	tb   testing.TB
	args []string
	log  *os.File
	cmd  *exec.Cmd
}

// newDaemon shows the end of the process's output if the test fails.
func newDaemon(tb testing.TB, args ...string) *daemon {
	tb.Helper()
	log, err := os.Create(filepath.Join(tb.TempDir(), "log"))
	if err != nil {
		tb.Fatal(err)
	}
	d := &daemon{tb: tb, args: args, log: log}
	tb.Cleanup(func() {
		d.kill()
		_ = log.Close()
		if text := d.output(); tb.Failed() {
			tb.Logf("%v:\n%s", args, text[max(0, len(text)-2000):])
		}
	})
	return d
}

func (d *daemon) output() string {
	text, _ := os.ReadFile(d.log.Name())
	return string(text)
}

func (d *daemon) start() {
	d.tb.Helper()
	cmd := command(d.args[0], d.args[1:]...)
	cmd.Stdout, cmd.Stderr = d.log, d.log
	if err := cmd.Start(); err != nil {
		d.tb.Fatal(err)
	}
	d.cmd = cmd
}

func (d *daemon) kill() {
	if d.cmd == nil {
		return
	}
	_ = d.cmd.Process.Kill()
	_ = d.cmd.Wait()
	if d.cmd.ProcessState.Exited() {
		d.tb.Errorf("%v had ended by itself: %v", d.args, d.cmd.ProcessState)
	}
	d.cmd = nil
}

// ownAddresses returns addresses of loopback that are free, and stay so while a node is down, because no other test draws the same.
func ownAddresses(count int) (addresses []string) {
	subnet, port := fmt.Sprintf("127.%d.%d", 1+rand.IntN(250), rand.IntN(256)), 20_000+rand.IntN(10_000)
	for i := range count {
		addresses = append(addresses, fmt.Sprintf("%s.%d:%d", subnet, i+1, port))
	}
	return addresses
}

func initCluster(tb testing.TB, addresses []string, more ...string) (dir string) {
	tb.Helper()
	dir = filepath.Join(tb.TempDir(), "cluster")
	mustRun(tb, "hopcache", append([]string{"init", dir, "--addresses", strings.Join(addresses, ",")}, more...)...)
	return dir
}

// door is the way to one node's HTTP.
type door struct {
	address   string
	transport *http.Transport
}

// clients call the nodes of a cluster whose owner is node 0, and keep a journal.
type clients struct {
	t     *testing.T
	doors []door
	zero  time.Time

	mu                             sync.Mutex
	journal                        journal.Journal
	acknowledged, unknown, answers int
	// lastWritten is when the latest acknowledged write began. caughtUp has that time for the newest version that each node has given.
	lastWritten sim.Time
	began       map[string]sim.Time // by value
	caughtUp    []sim.Time
}

func newClients(t *testing.T, doors []door) *clients {
	t.Helper()
	return &clients{t: t, doors: doors, zero: time.Now(), began: map[string]sim.Time{}, caughtUp: make([]sim.Time, len(doors))}
}

func (c *clients) now() sim.Time { return sim.Time(time.Since(c.zero)) }

// keepCalling writes and reads the keys at every node, until stop is called.
func (c *clients) keepCalling(keys []string, writeEvery, readEvery time.Duration) (stop func()) {
	ctx, cancel := context.WithCancel(c.t.Context())
	var callers sync.WaitGroup
	repeat := func(mean time.Duration, call func(context.Context, int, string) bool) {
		for node := range c.doors {
			callers.Go(func() {
				for ctx.Err() == nil {
					call(ctx, node, keys[rand.IntN(len(keys))])
					time.Sleep(rand.N(2 * mean))
				}
			})
		}
	}
	repeat(writeEvery, c.put)
	repeat(readEvery, c.get)
	stop = func() {
		cancel()
		callers.Wait()
	}
	c.t.Cleanup(stop)
	return stop
}

func (c *clients) put(ctx context.Context, node int, key string) (acknowledged bool) {
	largest := []int{3000, 3000, 3000, live.MaxValue}[rand.IntN(4)]
	c.mu.Lock()
	began := c.now()
	write, data := c.journal.Begin(key, rand.IntN(largest), began)
	c.began[string(data)] = began
	c.mu.Unlock()
	answer, _, err := c.call(ctx, node, http.MethodPut, key, data)
	ended := c.now()
	c.mu.Lock()
	defer c.mu.Unlock()
	switch {
	case errors.Is(err, syscall.ECONNREFUSED):
		c.journal.Refuse(write)
	case err != nil || answer.Header.Get("Hopcache-Outcome") == "unknown":
		c.unknown++
	case answer.StatusCode >= http.StatusBadRequest:
		c.journal.Refuse(write)
	default:
		c.journal.Acknowledge(write, c.seen(answer), ended)
		c.acknowledged++
		c.lastWritten = max(c.lastWritten, began)
		return true
	}
	return false
}

func (c *clients) get(ctx context.Context, node int, key string) (answered bool) {
	call := journal.Call{Began: c.now()}
	answer, data, err := c.call(ctx, node, http.MethodGet, key, nil)
	call.Ended = c.now()
	if err == nil && answer.StatusCode == http.StatusNotFound {
		c.t.Errorf("node %d says that %s does not exist", node, key)
	}
	if err != nil || answer.StatusCode != http.StatusOK {
		return false
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	if node == 0 {
		c.journal.ReadAtOwner(key, call, c.seen(answer), data)
	} else {
		c.journal.Read(key, call, c.seen(answer), data)
	}
	c.answers++
	c.caughtUp[node] = max(c.caughtUp[node], c.began[string(data)])
	return true
}

func (c *clients) call(ctx context.Context, node int, method, key string, data []byte) (*http.Response, []byte, error) {
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	request, err := http.NewRequestWithContext(ctx, method, "http://"+c.doors[node].address+"/v1/"+key, bytes.NewReader(data))
	if err != nil {
		return nil, nil, err
	}
	answer, err := c.doors[node].transport.RoundTrip(request)
	if err != nil {
		return nil, nil, err
	}
	defer func() { _ = answer.Body.Close() }()
	body, err := io.ReadAll(answer.Body)
	return answer, body, err
}

func (c *clients) seen(answer *http.Response) journal.Seen {
	tag := strings.Trim(answer.Header.Get("ETag"), `"`)
	version, err := strconv.Atoi(tag[strings.LastIndex(tag, "-")+1:])
	if err != nil {
		c.t.Errorf("the ETag %q has no version", tag)
	}
	return journal.Seen{Version: live.Version(version)}
}

// create writes each key once, so that no read may miss it.
func (c *clients) create(keys []string) {
	for _, key := range keys {
		eventually(c.t, key+" is written", func() bool { return c.put(c.t.Context(), 0, key) })
	}
}

// awaitWrite returns when a write that begins from now on has been acknowledged.
func (c *clients) awaitWrite() {
	from := c.now()
	eventually(c.t, "a write is acknowledged", func() bool {
		c.mu.Lock()
		defer c.mu.Unlock()
		return c.lastWritten > from
	})
}

// awaitReads returns when every node has given a value whose write begins from now on.
func (c *clients) awaitReads() {
	from := c.now()
	for node := range c.doors {
		eventually(c.t, fmt.Sprintf("node %d reads a new value", node), func() bool {
			c.mu.Lock()
			defer c.mu.Unlock()
			return c.caughtUp[node] > from
		})
	}
}

// judge follows the stop of the calls. The cluster's promise is strong.
func (c *clients) judge(keys []string) {
	for _, key := range keys {
		eventually(c.t, "the owner gives "+key, func() bool { return c.get(c.t.Context(), 0, key) })
	}
	for _, fault := range c.journal.Faults() {
		c.t.Error(fault)
	}
	if keys := c.journal.NotLinearizable(); keys != nil {
		c.t.Errorf("the calls to %v are not linearizable", keys)
	}
	c.t.Logf("%d writes acknowledged, %d unknown; %d answers", c.acknowledged, c.unknown, c.answers)
}
