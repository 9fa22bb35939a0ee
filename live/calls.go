package live

import (
	"context"
	"errors"
	"fmt"
	"math"
	"strings"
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
	// Expired is set for a copy about which nothing is promised. Only a caller who accepts one gets it.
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
	err = n.get(ctx, key, nil, &v)
	return v, err
}

// GetOptions say which answers a caller accepts, as the directives of HTTP's Cache-Control do. A time of 0 is no such directive.
type GetOptions struct {
	// StaleIfError accepts an expired copy of up to this age in place of ErrTimeout or ErrClock. It
	// comes at once if the owner is known to be silent.
	StaleIfError time.Duration
	// MaxStale accepts, at once, a copy that expired up to this long ago. The node renews it meanwhile.
	MaxStale time.Duration
	// MaxAge takes no answer of a greater age, and asks the owner instead.
	MaxAge time.Duration
	// NoCache asks the owner in any case.
	NoCache bool
	// OnlyCached waits for no other node, and returns ErrNotCached if there is no copy to give.
	OnlyCached bool
}

// GetWith is Get with options.
func (n *Node) GetWith(ctx context.Context, key string, options GetOptions) (v Value, err error) {
	err = n.get(ctx, key, new(core.GetOptions(options)), &v)
	return v, err
}

// GetOrExpired is GetWith with a StaleIfError of any age.
func (n *Node) GetOrExpired(ctx context.Context, key string) (Value, error) {
	return n.GetWith(ctx, key, GetOptions{StaleIfError: math.MaxInt64})
}

// get fills in the value field by field, since a hit would feel each copy of it.
func (n *Node) get(ctx context.Context, key string, options *core.GetOptions, v *Value) error {
	owner, name, err := n.cluster.split(key)
	if err != nil {
		return err
	}
	now := n.enter()
	defer n.leave()
	r := n.await(ctx, n.core.Get(now, owner, name, options))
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

// Listed is a key in a list.
type Listed struct {
	Name    string
	Version Version
	Size    int // of its value, in bytes
}

// List returns a page of the node's own keys, in no useful order, and where the next page begins, or 0
// after the last. The first begins at 0. A page has about limit keys, or fewer if they are large. A key
// that exists all the while is on exactly one page.
func (n *Node) List(from, limit int) (keys []Listed, next int, err error) {
	if from < 0 || from >= wire.Slots || limit < 1 {
		return nil, 0, fmt.Errorf("%w: no page begins at %d and has %d keys", ErrKey, from, limit)
	}
	now := n.enter()
	defer n.leave()
	entries, next, err := n.core.List(now, from, limit)
	for _, e := range entries {
		keys = append(keys, Listed{strings.Clone(e.Name), Version(e.Version), len(e.Value)})
	}
	return keys, next, err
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
