package live

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/internal/live/core"
	"github.com/hopcache/hopcache/internal/live/wire"
	"github.com/hopcache/hopcache/sim"
)

// Version counts the puts and deletes of one key. It is 0 for a key that was never written.
type Version uint64

// Value is the answer to a get. With ErrNotFound it has all but Data.
type Value struct {
	// Data is any bytes. It is a string so that a hit need not copy them.
	Data    string
	Version Version
	// Committed is when the version was written, by the owner's clock. It is zero for a version that no call wrote.
	Committed time.Time
	// Age is the time since the owner last knew the version to be current.
	Age time.Duration
	// Origin is the source if an owner gets a key of its own.
	Origin consistency.Origin
	// Expired is set by GetOrExpired, for a copy about which nothing is promised.
	Expired bool
}

// Written is the answer to a write. With ErrCondition and ErrNotFound, it describes the key as it was found.
type Written struct {
	Version Version
	// Created is set if the key did not exist before.
	Created bool
	// Committed is when the version was written, by the owner's clock.
	Committed time.Time
}

// Condition makes a write depend on the key's state. The owner decides it as it commits.
type Condition struct{ condition wire.Condition }

// IfVersion holds if the key exists, at one of up to 32 versions. It is HTTP's If-Match.
func IfVersion(versions ...Version) Condition { return condition(false, versions) }

// IfNotVersion holds unless IfVersion does. It is HTTP's If-None-Match.
func IfNotVersion(versions ...Version) Condition { return condition(true, versions) }

// IfExists holds if the key exists.
func IfExists() Condition { return Condition{wire.Condition{Any: true}} }

// IfAbsent holds unless the key exists.
func IfAbsent() Condition { return Condition{wire.Condition{Not: true, Any: true}} }

func condition(not bool, versions []Version) Condition {
	c := wire.Condition{Not: not}
	for _, v := range versions {
		c.Versions = append(c.Versions, uint64(v))
	}
	return Condition{c}
}

// Get returns the value of a key, which is OWNER/NAME with the owner's name or id.
func (n *Node) Get(ctx context.Context, key string) (v Value, err error) {
	err = n.get(ctx, key, false, &v)
	return v, err
}

// GetOrExpired is Get, except that in place of ErrTimeout it returns the node's expired copy, if it has one.
func (n *Node) GetOrExpired(ctx context.Context, key string) (v Value, err error) {
	err = n.get(ctx, key, true, &v)
	return v, err
}

// get fills in the value field by field, since a hit would feel each copy of it.
func (n *Node) get(ctx context.Context, key string, orExpired bool, v *Value) error {
	owner, name, err := n.cluster.split(key)
	if err != nil {
		return err
	}
	now := n.enter()
	defer n.leave()
	r := n.await(ctx, n.core.Get(now, owner, name, orExpired))
	v.Data, v.Version, v.Committed = r.Value, Version(r.Version), timeOf(r.Committed)
	v.Age, v.Origin, v.Expired = r.Age, r.Origin, r.Expired
	return r.Err
}

// Put sets a key if all conditions hold. When it returns nil, the value is on the owner's disk.
func (n *Node) Put(ctx context.Context, key string, data []byte, conditions ...Condition) (Written, error) {
	return n.write(ctx, key, wire.Write{Value: string(data)}, conditions)
}

// Delete removes a key if all conditions hold. For a key that does not exist it returns ErrNotFound, whatever they are.
func (n *Node) Delete(ctx context.Context, key string, conditions ...Condition) (Written, error) {
	return n.write(ctx, key, wire.Write{Delete: true}, conditions)
}

func (n *Node) write(ctx context.Context, key string, w wire.Write, conditions []Condition) (Written, error) {
	owner, name, err := n.cluster.split(key)
	if err != nil {
		return Written{}, err
	}
	if ctx.Err() != nil {
		return Written{}, reasonOf(ctx)
	}
	w.Name = name
	for _, c := range conditions {
		w.Conditions = append(w.Conditions, c.condition)
	}
	now := n.enter()
	defer n.leave()
	r := n.await(ctx, n.core.Write(now, owner, w))
	return Written{Version: Version(r.Version), Created: r.Created, Committed: timeOf(r.Committed)}, r.Err
}

// await returns a call's result, which lasts while the lock is held. It gives the lock up while it waits.
func (n *Node) await(ctx context.Context, call *core.Call) *core.Result {
	if call.Ended {
		return &call.Result
	}
	done := make(chan struct{})
	call.Done = func() { close(done) }
	n.leave()
	select {
	case <-done:
		n.mutex.Lock()
	case <-ctx.Done():
		n.core.Tick(n.enter())
		n.core.Abandon(call, reasonOf(ctx))
	}
	return &call.Result
}

func reasonOf(ctx context.Context) error {
	if errors.Is(ctx.Err(), context.DeadlineExceeded) {
		return fmt.Errorf("%w: %w", ErrTimeout, ctx.Err())
	}
	return ctx.Err()
}

func timeOf(stamp sim.Time) time.Time {
	if stamp == 0 {
		return time.Time{}
	}
	return time.Unix(0, int64(stamp))
}
