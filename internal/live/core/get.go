package core

import (
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/internal/host/agenda"
	"github.com/hopcache/hopcache/internal/host/device"
	"github.com/hopcache/hopcache/internal/live/wire"
	"github.com/hopcache/hopcache/sim"
)

// The limits on gets. The first three are for each owner, so that one that is out of reach holds up no other.
const (
	// maxMisses keeps a burst from overflowing a scheme's own queues.
	maxMisses = 32
	// maxFlights leaves room beyond that for gets whose copy is at hand, but which the scheme lets wait all the same.
	maxFlights = 4 * maxMisses
	maxQueued  = 1024
	// maxHeld bounds the gets that wait out a commit.
	maxHeld = 16384
)

// gets has those under way. Each becomes a query of its own: the answer to an earlier one may be stale for it.
type gets struct {
	lanes   []lane // by owner
	flights map[int]*flight
	held    map[*Call]struct{} // writes too
	// stirred is set when a lane may have room again.
	stirred    bool
	lastSerial uint64
	lastQuery  int
	// asking is the get whose query the scheme is handling now, and spare a Call that nobody holds.
	// With them a hit allocates neither.
	asking, spare *Call
}

type lane struct {
	flights int
	queue   []*Call
}

// flight is a query that the scheme works on. It outlasts a call that is abandoned.
type flight struct {
	call  *Call
	lapse agenda.Event
}

// Get asks for a key's value. With orExpired, a timeout gives way to an expired copy.
func (n *Node) Get(now Instant, owner int, name string, orExpired bool) *Call {
	n.advance(now)
	n.admit()
	if err := n.checkKey(owner, name); err != nil {
		return &Call{Ended: true, Result: Result{Err: err}}
	}
	if owner != n.ID && !n.Members[n.ID].Caches {
		return &Call{Ended: true, Result: Result{Err: fmt.Errorf("%w that can get another's keys: node %d has no cache", ErrNoNode, n.ID)}}
	}
	c := n.gets.spare
	if c == nil {
		c = new(Call)
	}
	n.gets.lastSerial++
	*c = Call{}
	c.serial, c.owner, c.name, c.item, c.orExpired = n.gets.lastSerial, owner, name, wire.ItemOf(owner, name), orExpired
	l := &n.gets.lanes[owner]
	switch {
	case len(n.gets.held) >= maxHeld:
		n.refuse(c, fmt.Errorf("%w: %d wait for a commit to be epsilon old", ErrBusy, maxHeld))
	case n.admits(c):
		n.ask(c)
	case len(l.queue) >= maxQueued:
		n.refuse(c, fmt.Errorf("%w: %d misses wait for node %d", ErrBusy, maxQueued, owner))
	default:
		l.queue = append(l.queue, c)
	}
	n.settle()
	n.gets.spare = nil
	if !c.Ended {
		n.await(c, n.Timeout)
	} else if !c.flew {
		n.gets.spare = c
	}
	return c
}

func (n *Node) admits(c *Call) bool {
	flights := n.gets.lanes[c.owner].flights
	switch {
	case c.owner == n.ID:
		return n.running
	case n.cacher.device == nil || flights >= maxFlights:
		return false
	case flights < maxMisses:
		return true
	}
	held, _ := n.cache.Peek(c.item)
	return held.ValidAt(n.clock.Now())
}

// admit asks for the queued gets that there is room for.
func (n *Node) admit() {
	if !n.gets.stirred {
		return
	}
	n.gets.stirred = false
	for i := range n.gets.lanes {
		l := &n.gets.lanes[i]
		for len(l.queue) > 0 && n.admits(l.queue[0]) {
			c := l.queue[0]
			l.queue = slices.Delete(l.queue, 0, 1)
			if err := n.clocksApart(c.owner); err != nil {
				n.Abandon(c, err)
			} else {
				n.ask(c)
			}
		}
	}
}

// ask gives the scheme a query. An owner reads its own keys from its store instead.
func (n *Node) ask(c *Call) {
	if c.owner == n.ID {
		n.readOwn(c)
		return
	}
	n.stepPast(0)
	n.gets.lastQuery++
	q := consistency.Query{ID: n.gets.lastQuery, Item: c.item, Issued: n.clock.Now()}
	n.gets.asking = c
	n.deliver(&n.cacher, device.Envelope{Message: q, From: n.cacher.id})
	n.gets.asking = nil
	switch {
	case c.known || c.Ended:
	case n.stopped != nil:
		n.Abandon(c, n.stopped)
	case n.cacher.device == nil:
		n.refuse(c, fmt.Errorf("%w: the scheme panicked, and starts anew", ErrTimeout))
	default:
		n.fly(c, q.ID)
	}
}

func (n *Node) fly(c *Call, query int) {
	f := &flight{call: c}
	f.lapse.Fire = func() { n.land(query) }
	n.after(&f.lapse, n.Timeout+1) // the call times out first
	c.flew = true
	n.gets.flights[query] = f
	n.gets.lanes[c.owner].flights++
}

// land ends a flight, and returns its call.
func (n *Node) land(query int) *Call {
	f := n.gets.flights[query]
	delete(n.gets.flights, query)
	n.chores.Cancel(&f.lapse)
	n.gets.lanes[f.call.owner].flights--
	n.gets.stirred = true
	return f.call
}

// recallFlights queues the gets again whose queries have ended with the caching device.
func (n *Node) recallFlights() {
	for _, query := range slices.Backward(slices.Sorted(maps.Keys(n.gets.flights))) {
		c := n.land(query)
		if !c.Ended {
			l := &n.gets.lanes[c.owner]
			l.queue = slices.Insert(l.queue, 0, c)
		}
	}
}

// answer runs within the caching device.
func (n *Node) answer(q consistency.Query, given consistency.Copy, from consistency.Origin) {
	if given.Data == nil {
		panic(fatal{unfit(n.Scheme, wire.ErrNoData)})
	}
	c := n.gets.asking
	flies := c == nil || q.ID != n.gets.lastQuery
	if flies {
		f := n.gets.flights[q.ID]
		if f == nil {
			return
		}
		c = f.call
	}
	if given.Item != c.item { // the flight is still there to be recalled
		panic(fmt.Sprintf("it answered query %d for item %d, which its user did not issue", q.ID, q.Item))
	}
	if flies {
		n.land(q.ID)
	}
	if !c.known && !c.Ended {
		n.read(c, *given.Data, given.Granted, from)
		n.conclude(c)
	}
}

// read fills in a get's result from a bucket.
func (n *Node) read(c *Call, bucket string, granted sim.Time, from consistency.Origin) {
	r := &c.Result
	wire.Bucket(bucket).FindInto(c.name, &r.Entry)
	r.Origin, r.Age, r.Err = from, max(n.clock.Now().Sub(granted), 0), nil
	if !r.Exists {
		r.Err = ErrNotFound
	}
}

func (n *Node) readOwn(c *Call) {
	s, err := n.owner.slot(c.item)
	if err != nil {
		n.fail(err)
		n.Abandon(c, n.stopped)
		return
	}
	n.read(c, s.Bucket, n.clock.Now(), consistency.FromSource)
	n.conclude(c)
}

// endWithExpired reports whether the cache had any copy to end a get with.
func (n *Node) endWithExpired(c *Call) bool {
	if n.cacher.device == nil {
		return false
	}
	held, _ := n.cache.Peek(c.item)
	if held.Data == nil {
		return false
	}
	n.read(c, *held.Data, held.Granted, consistency.FromLocal)
	c.Result.Expired = true
	n.end(c)
	return true
}

func (n *Node) endGet(c *Call) {
	if !c.known {
		l := &n.gets.lanes[c.owner]
		l.queue = slices.DeleteFunc(l.queue, func(other *Call) bool { return other == c })
	}
	counts := &n.stats.Gets
	switch r := &c.Result; {
	case r.Expired:
		counts.Expired++
	case r.Origin == consistency.FromLocal:
		counts.Local++
	case r.Origin == consistency.FromPeer:
		counts.Peer++
	case r.Origin == consistency.FromSource:
		counts.Source++
	case errors.Is(r.Err, ErrTimeout):
		counts.Timeouts++
	case errors.Is(r.Err, ErrBusy):
		counts.Busy++
	}
}
