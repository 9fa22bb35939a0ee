package live_test

import (
	"bytes"
	"context"
	"errors"
	"net"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/rs/zerolog"

	"github.com/hopcache/hopcache/live"
)

func copyOf(t *testing.T, dir string) string {
	t.Helper()
	other := filepath.Join(t.TempDir(), "copy")
	must(t, os.CopyFS(other, os.DirFS(dir)))
	return other
}

func rewrite(t *testing.T, path, old, replacement string) {
	t.Helper()
	text, err := os.ReadFile(path)
	must(t, err)
	if !bytes.Contains(text, []byte(old)) {
		t.Fatalf("%s lacks %q", path, old)
	}
	must(t, os.WriteFile(path, bytes.Replace(text, []byte(old), []byte(replacement), 1), 0o600))
}

type logBook struct {
	sync.Mutex
	text strings.Builder
}

func (l *logBook) Write(line []byte) (int, error) {
	l.Lock()
	defer l.Unlock()
	return l.text.Write(line)
}

func (l *logBook) has(text string) bool {
	l.Lock()
	defer l.Unlock()
	return strings.Contains(l.text.String(), text)
}

func TestAnotherSecretOrOtherParametersAreNamed(t *testing.T) {
	for cause, want := range map[string]error{"secret": live.ErrSecret, "parameters": live.ErrMismatch} {
		dir := create(t, 2, "scheme=lease")
		other := copyOf(t, dir)
		if cause == "secret" {
			must(t, os.WriteFile(filepath.Join(other, "secret"), []byte("\ufeff"+strings.Repeat("aB", 32)+"\r\n"), 0o600))
		} else {
			rewrite(t, filepath.Join(other, "cluster.yaml"), "lease.duration: 18s", "lease.duration: 19s")
		}
		var log logBook
		stranger := open(t, other, 1, live.Options{Log: zerolog.New(&log)})
		owner := open(t, dir, 0, live.Options{})
		eventually(t, "the stranger drops a ping", func() bool { return stranger.Status().Dropped[cause] > 0 })

		_, err := stranger.Get(soon(t), "0/key")
		wantError(t, err, live.ErrTimeout, want)
		eventually(t, "the owner names the cause", func() bool { return strings.Contains(owner.Status().Peers[0].Problem, want.Error()) })
		if !log.has(`"cause":"` + cause + `"`) {
			t.Errorf("the log lacks the cause %s", cause)
		}
	}
}

func TestNoiseOnTheSocketIsCounted(t *testing.T) {
	n := open(t, create(t, 1), 0, live.Options{})
	socket, err := net.Dial("udp", n.Cluster().Members[0].Address)
	must(t, err)
	defer func() { must(t, socket.Close()) }()
	for _, datagram := range []string{"", "hc\x02", "hc\x01" + strings.Repeat("x", 5000)} {
		_, err := socket.Write([]byte(datagram))
		must(t, err)
	}
	eventually(t, "all three are dropped", func() bool {
		dropped := n.Status().Dropped
		return dropped["foreign"] == 1 && dropped["format"] == 1 && dropped["mangled"] == 1
	})
	put(t, n, "0/key", "value")
}

func TestAClockThatIsSetFarOffAndBack(t *testing.T) {
	dir := create(t, 2, "scheme=poll")
	var offset atomic.Int64
	shifted := live.Options{Clock: func() time.Time { return time.Now().Add(time.Duration(offset.Load())) }}
	owner, n := open(t, dir, 0, live.Options{}), open(t, dir, 1, shifted)
	put(t, n, "0/key", "value")

	offset.Store(int64(-time.Hour))
	eventually(t, "the node knows", func() bool { return strings.Contains(n.Status().Problem, "ahead of node 1") })
	_, err := n.Get(t.Context(), "0/key")
	wantError(t, err, live.ErrClock)

	offset.Store(0)
	wantValue(t, n, "0/key", "value", 1)

	must(t, owner.Close())
	offset.Store(int64(-time.Hour))
	_, err = live.Open(dir, 0, shifted)
	wantError(t, err, live.ErrClock)
	wantValue(t, open(t, dir, 0, live.Options{}), "0/key", "value", 1)
}

func TestALostOrRestoredStore(t *testing.T) {
	dir := create(t, 2, "scheme=poll")
	backup, path := copyOf(t, dir), filepath.Join(dir, "stores", "0.db")
	owner, n := open(t, dir, 0, live.Options{}), open(t, dir, 1, live.Options{})
	put(t, n, "0/key", "value")
	must(t, owner.Close())

	must(t, os.Rename(path, path+".latest"))
	_, err := live.Open(dir, 0, live.Options{})
	wantError(t, err, live.ErrStoreLost)
	older, err := os.ReadFile(filepath.Join(backup, "stores", "0.db"))
	must(t, errors.Join(err, os.WriteFile(path, older, 0o600)))
	_, err = live.Open(dir, 0, live.Options{})
	wantError(t, err, live.ErrStoreRestored)

	// With its mark restored too, only the other node can tell.
	restored := open(t, backup, 0, live.Options{})
	eventually(t, "it stops", func() bool { return restored.Err() != nil })
	<-restored.Done()
	wantError(t, restored.Err(), live.ErrClosed, live.ErrStoreRestored)
	must(t, restored.Close())

	must(t, os.Rename(path+".latest", path))
	open(t, dir, 0, live.Options{})
	wantValue(t, n, "0/key", "value", 1)
}

func TestAFullStoreLosesNothing(t *testing.T) {
	dir := create(t, 2, "scheme=poll")
	owner, n := open(t, dir, 0, live.Options{StoreLimit: 512 << 10}), open(t, dir, 1, live.Options{})
	value := strings.Repeat("v", 40_000)
	var stored int
	var err error
	for ; err == nil && stored < 20; stored++ {
		_, err = n.Put(t.Context(), "0/"+strconv.Itoa(stored), []byte(value))
	}
	wantError(t, err, live.ErrDisk)
	if owner.Status().Problem == "" {
		t.Error("the owner's status has no problem")
	}
	wantValue(t, n, "0/0", value, 1)

	must(t, owner.Close())
	open(t, dir, 0, live.Options{})
	put(t, n, "0/more", value)
	for i := range stored - 1 {
		wantValue(t, n, "0/"+strconv.Itoa(i), value, 1)
	}
}

func TestANodeThatIsOfflineHearsNothing(t *testing.T) {
	dir := create(t, 2, "scheme=poll")
	owner, n := open(t, dir, 0, live.Options{}), open(t, dir, 1, live.Options{})
	put(t, n, "0/key", "value")
	owner.SetOnline(false)
	_, err := n.Get(soon(t), "0/key")
	wantError(t, err, live.ErrTimeout)
	owner.SetOnline(true)
	wantValue(t, n, "0/key", "value", 1)

	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err = n.Put(cancelled, "0/key", nil); !errors.Is(err, context.Canceled) || errors.Is(err, live.ErrUnknown) {
		t.Errorf("a put that was cancelled before it began gives %v", err)
	}
}

// With a lease of an hour, any wait for it would end the put with an error.
func TestNoWriteWaitsAfterACleanStop(t *testing.T) {
	dir := create(t, 3, "lease.duration=1h")
	owner, gone, stays := open(t, dir, 0, live.Options{}), open(t, dir, 1, live.Options{}), open(t, dir, 2, live.Options{})
	put(t, owner, "0/key", "one")
	wantValue(t, gone, "0/key", "one", 1)
	wantValue(t, stays, "0/key", "one", 1)
	must(t, gone.Close())
	eventually(t, "the owner knows", func() bool { return strings.Contains(owner.Status().Peers[0].Problem, "stopped") })
	must(t, owner.Close())
	put(t, open(t, dir, 0, live.Options{}), "0/key", "two")
	wantValue(t, stays, "0/key", "two", 2)
}

func TestAPortStaysTakenThoughEachPeerHasASocket(t *testing.T) {
	dir := create(t, 2)
	open(t, dir, 0, live.Options{})
	put(t, open(t, dir, 1, live.Options{}), "0/key", "value")
	if _, err := live.Open(dir, 1, live.Options{}); err == nil || !strings.Contains(err.Error(), "running already") {
		t.Errorf("a second node 1 gives %v", err)
	}
}
