package live_test

import (
	"context"
	"errors"
	"os/exec"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/live"
)

func TestAKeysLife(t *testing.T) {
	dir := create(t, 3, "scheme=lease", "lease.duration=1h")
	owner, a, b := open(t, dir, 0, live.Options{}), open(t, dir, 1, live.Options{}), open(t, dir, 2, live.Options{})
	ctx := t.Context()

	_, err := b.Get(ctx, "0/a/b")
	wantError(t, err, live.ErrNotFound)
	written, err := a.Put(ctx, "n0/a/b", []byte("one"), live.IfAbsent())
	if err != nil || !written.Created || written.Version != 1 {
		t.Fatalf("the first put gave %+v, %v", written, err)
	}
	if wait := time.Since(written.Committed); wait < owner.Cluster().Epsilon {
		t.Errorf("it returned %v after its commit, within epsilon", wait)
	}
	if v := wantValue(t, b, "0/a/b", "one", 1); v.Origin != consistency.FromSource {
		t.Errorf("a miss is from %s", v.Origin)
	}
	if v := wantValue(t, b, "0/a/b", "one", 1); v.Origin != consistency.FromLocal || v.Age <= 0 {
		t.Errorf("a hit is from %s, and %v old", v.Origin, v.Age)
	}

	largest := strings.Repeat("\x00\xff", live.MaxValue/2)
	put(t, a, "0/a/b", largest)
	wantValue(t, b, "0/a/b", largest, 2)
	wantValue(t, owner, "0/a/b", largest, 2)

	_, err = owner.Delete(ctx, "0/a/b", live.IfVersion(2))
	must(t, err)
	v, err := b.Get(ctx, "0/a/b")
	if !errors.Is(err, live.ErrNotFound) || v.Version != 3 {
		t.Errorf("after a delete: %+v, %v", v, err)
	}
	put(t, b, "0/a/b", "")
	wantValue(t, a, "0/a/b", "", 4)

	s := b.Status()
	if s.State != "running" || s.Problem != "" || s.Gets.Local != 1 || s.Writes.Done != 1 || s.Messages["Renew"] < 4 || !s.Peers[0].Heard {
		t.Errorf("the status is %+v", s)
	}
}

func TestConditions(t *testing.T) {
	n := open(t, create(t, 1, "scheme=ttr"), 0, live.Options{})
	for i, c := range []struct {
		condition           live.Condition
		ifAbsent, ifPresent bool // at version 1
	}{
		{live.IfExists(), false, true},
		{live.IfAbsent(), true, false},
		{live.IfVersion(7, 1), false, true},
		{live.IfVersion(0, 2), false, false},
		{live.IfVersion(), false, false},
		{live.IfNotVersion(1), true, false},
		{live.IfNotVersion(0, 2), true, true},
		{live.IfNotVersion(), true, true},
	} {
		absent, present := "0/absent"+strconv.Itoa(i), "0/present"+strconv.Itoa(i)
		put(t, n, present, "x")
		for key, holds := range map[string]bool{absent: c.ifAbsent, present: c.ifPresent} {
			_, err := n.Put(t.Context(), key, nil, c.condition)
			if holds && err != nil || !holds && !errors.Is(err, live.ErrCondition) {
				t.Errorf("%s: got %v, though that its condition holds is %v", key, err, holds)
			}
		}
	}
	_, err := n.Delete(t.Context(), "0/never", live.IfExists())
	wantError(t, err, live.ErrNotFound)
}

func TestCallersOnAllNodesCountByCompareAndSwap(t *testing.T) {
	const nodes, each = 3, 5
	dir := create(t, nodes, "scheme=lease", "lease.duration=200ms")
	var all []*live.Node
	for id := range nodes {
		all = append(all, open(t, dir, id, live.Options{}))
	}
	put(t, all[0], "0/count", "0")
	var group sync.WaitGroup
	for caller := range 2 * nodes {
		n := all[caller%nodes]
		group.Go(func() {
			for added := 0; added < each; {
				v, err := n.Get(t.Context(), "0/count")
				count, _ := strconv.Atoi(v.Data)
				if err == nil {
					_, err = n.Put(t.Context(), "0/count", []byte(strconv.Itoa(count+1)), live.IfVersion(v.Version))
				}
				if err == nil {
					added++
				} else if !errors.Is(err, live.ErrCondition) {
					t.Error(err)
					return
				}
				n.Status()
			}
		})
	}
	group.Wait()
	wantValue(t, all[1], "0/count", strconv.Itoa(2*nodes*each), 1+2*nodes*each)
}

func TestCallsThatAreRefused(t *testing.T) {
	n := open(t, create(t, 2), 1, live.Options{})
	for key, want := range map[string]error{
		"key": live.ErrKey, "0/": live.ErrKey, "0/" + strings.Repeat("k", live.MaxName+1): live.ErrKey,
		"2/key": live.ErrNoNode, "nobody/key": live.ErrNoNode, "1/key": live.ErrNoNode, "/key": live.ErrNoNode,
	} {
		_, err := n.Get(t.Context(), key)
		wantError(t, err, want)
		_, err = n.Put(t.Context(), key, nil)
		wantError(t, err, want)
	}
	_, err := n.Put(t.Context(), "0/key", make([]byte, live.MaxValue+1))
	wantError(t, err, live.ErrTooLarge)
	_, err = n.Put(t.Context(), "0/key", nil, live.IfVersion(make([]live.Version, 33)...))
	wantError(t, err, live.ErrKey)
}

func soon(t *testing.T) context.Context {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), 30*time.Millisecond)
	t.Cleanup(cancel)
	return ctx
}

func TestWhileTheOwnerIsAway(t *testing.T) {
	dir := create(t, 2, "scheme=poll")
	owner, n := open(t, dir, 0, live.Options{}), open(t, dir, 1, live.Options{})
	put(t, n, "0/key", "kept")
	wantValue(t, n, "0/key", "kept", 1)
	must(t, owner.Close())

	_, err := n.Get(soon(t), "0/key")
	wantError(t, err, live.ErrTimeout, context.DeadlineExceeded)
	v, err := n.GetOrExpired(soon(t), "0/key")
	if err != nil || v.Data != "kept" || !v.Expired {
		t.Errorf("asked for an expired copy, and got %+v, %v", v, err)
	}
	_, err = n.GetOrExpired(soon(t), "0/other")
	wantError(t, err, live.ErrTimeout)

	failed := make(chan error)
	go func() {
		_, err := n.Put(t.Context(), "0/other", nil)
		failed <- err
	}()
	eventually(t, "the put waits", func() bool { return n.Status().Writes.Waiting == 1 })
	must(t, n.Close())
	wantError(t, <-failed, live.ErrUnknown, live.ErrClosed)
	<-n.Done()
	_, err = n.Get(t.Context(), "0/key")
	wantError(t, err, live.ErrClosed)

	wantValue(t, open(t, dir, 0, live.Options{}), "0/key", "kept", 1)
}

func TestImportsNeitherSQLiteNorGRPC(t *testing.T) {
	out, err := exec.CommandContext(t.Context(), "go", "list", "-deps", ".").Output()
	must(t, err)
	if !strings.Contains(string(out), "bbolt") {
		t.Fatalf("go list gave %s", out)
	}
	for path := range strings.Lines(string(out)) {
		if strings.Contains(path, "sqlite") || strings.Contains(path, "grpc") {
			t.Errorf("it imports %s", path)
		}
	}
}
