package core

import (
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/internal/host/agenda"
	"github.com/hopcache/hopcache/internal/live/wire"
	"github.com/hopcache/hopcache/sim"
)

// The limits on gets. The first three are for each owner, so that one that is out of reach holds up no other.
const (
	// maxMisses keeps a burst from overflowing a scheme's own queues.
	maxMisses = 32
	// maxQueries leaves room beyond that for gets whose copy is at hand, but which the scheme lets wait all the same.
	maxQueries = 4 * maxMisses
	maxQueued  = 1024
	// maxRefreshes leaves room for gets that wait, beside the queries of those that have taken an old copy.
	maxRefreshes = maxMisses / 4
	// maxHeld bounds the gets that wait out a commit.
	maxHeld = 16384
)

// getter turns gets into the scheme's queries, and its answers into results. Each get becomes a query
// of its own: the answer to an earlier one may be stale for it.
//
// Invariants: a get without a result is in its owner's queue or has an open query, never both, or else it is with the fetcher.
// A queue counts its owner's open queries. None is open while the caching device is down.
type getter struct {
	*env
	queues      []getQueue // by owner
	queries     map[int]*openQuery
	lastQuery   int
	mayHaveRoom bool // a queue's first get may have become admissible
	// asking is the get whose query the scheme is handling and has not answered, and spare a Call that nobody holds.
	// With them a hit allocates neither an openQuery nor a Call.
	asking, spare *Call
	learned       learned
}

type getQueue struct {
	waiting []*Call
	queries int
}

// openQuery is one that the scheme works on. It outlasts a call that is abandoned.
type openQuery struct {
	call             *Call
	overdue, timeout agenda.Event
}

// noOptions are those of a plain get.
var noOptions = &GetOptions{}

func (g *getter) get(owner int, name string, options *GetOptions) *Call {
	calls := &g.node.calls
	if g.mayHaveRoom {
		g.admitQueued()
	}
	refusal := calls.check(owner, name)
	if refusal != nil && (options == nil || !errors.Is(refusal, ErrClock)) {
		return &Call{Ended: true, Result: Result{Err: refusal}}
	}
	if owner != g.ID && !g.Members[g.ID].Caches {
		return &Call{Ended: true, Result: Result{Err: fmt.Errorf("%w that can get another's keys: node %d has no cache", ErrNoNode, g.ID)}}
	}
	c := g.spare
	if c == nil {
		c = new(Call)
	}
	*c = Call{}
	c.serial, c.owner, c.name, c.item, c.options = calls.nextSerial(), owner, name, wire.ItemOf(owner, name), noOptions
	switch {
	case len(calls.held) >= maxHeld:
		calls.refuse(c, fmt.Errorf("%w: %d wait for a commit to be epsilon old", ErrBusy, maxHeld))
	case options != nil:
		g.beginWith(c, options, refusal)
	case g.admits(c):
		g.ask(c)
	default:
		g.enqueue(c)
	}
	g.node.settle()
	g.spare = nil
	if !c.Ended {
		calls.await(c, g.Timeout)
	} else if c.queries == 0 {
		g.spare = c
	}
	return c
}

func (g *getter) enqueue(c *Call) {
	queue := &g.queues[c.owner]
	if len(queue.waiting) >= maxQueued {
		g.node.calls.refuse(c, fmt.Errorf("%w: %d misses wait for node %d", ErrBusy, maxQueued, c.owner))
		return
	}
	queue.waiting = append(queue.waiting, c)
	c.queries++
}

func (g *getter) admits(c *Call) bool {
	open, devices := g.queues[c.owner].queries, &g.node.devices
	switch {
	case c.owner == g.ID:
		return g.running
	case devices.cacher.device == nil || open >= maxQueries:
		return false
	case open < maxMisses:
		return true
	}
	return devices.hasValid(c.item)
}

func (g *getter) wake() { g.mayHaveRoom = true }

func (g *getter) admitQueued() {
	g.mayHaveRoom = false
	for owner := range g.queues {
		queue := &g.queues[owner]
		for len(queue.waiting) > 0 && g.admits(queue.waiting[0]) {
			c := queue.waiting[0]
			queue.waiting = slices.Delete(queue.waiting, 0, 1)
			c.queries--
			if err := g.node.peers.clockError(owner); err != nil {
				g.node.calls.abandon(c, err)
			} else {
				g.ask(c)
			}
		}
	}
}

// ask gives the scheme a query. An owner reads its own keys from its store instead.
func (g *getter) ask(c *Call) {
	if c.owner == g.ID {
		g.readOwn(c)
		return
	}
	devices := &g.node.devices
	devices.stepPast(0)
	g.lastQuery++
	g.asking = c
	devices.tell(&devices.cacher, consistency.Query{ID: g.lastQuery, Item: c.item, Issued: devices.stamp()})
	answered := g.asking == nil
	g.asking = nil
	switch {
	case answered || c.Ended:
	case g.stopped != nil:
		g.node.calls.abandon(c, g.stopped)
	case devices.cacher.device == nil:
		g.node.calls.refuse(c, fmt.Errorf("%w: the scheme panicked, and starts anew", ErrTimeout))
	default:
		g.openQuery(g.lastQuery, c)
	}
}

func (g *getter) openQuery(id int, c *Call) {
	q := &openQuery{call: c}
	q.timeout.Fire = func() { g.closeQuery(id) }
	g.after(&q.timeout, g.Timeout+1) // the call times out first
	q.overdue.Fire = func() { g.chase(q) }
	g.after(&q.overdue, min(patience, g.Timeout/5))
	g.queries[id] = q
	c.queries++
	g.queues[c.owner].queries++
}

func (g *getter) closeQuery(id int) {
	q := g.queries[id]
	delete(g.queries, id)
	g.timers.Cancel(&q.timeout)
	g.timers.Cancel(&q.overdue)
	q.call.queries--
	g.queues[q.call.owner].queries--
	g.wake()
}

// requeue is for the gets whose queries have ended with the caching device.
func (g *getter) requeue() {
	for _, id := range slices.Backward(slices.Sorted(maps.Keys(g.queries))) {
		c := g.queries[id].call
		g.closeQuery(id)
		if !c.Ended && !c.known {
			g.queues[c.owner].waiting = slices.Insert(g.queues[c.owner].waiting, 0, c)
			c.queries++
		}
	}
}

// answer runs within the caching device.
func (g *getter) answer(query int, given *consistency.Copy, from consistency.Origin) {
	if given.Data == nil {
		panic(fatal{unfit(g.Scheme, wire.ErrNoData)})
	}
	c, atOnce := g.asking, g.asking != nil && query == g.lastQuery
	if !atOnce && g.queries[query] == nil {
		return
	} else if !atOnce {
		c = g.queries[query].call
	}
	if given.Item != c.item { // the query is still open, so its get is queued again
		panic(fmt.Sprintf("it answered query %d for item %d, which its user did not issue", query, given.Item))
	}
	if atOnce {
		g.asking = nil
	} else {
		g.closeQuery(query)
	}
	if c.known || c.Ended {
		return
	}
	g.read(c, *given.Data, given.Granted, from)
	// A strong promise by itself keeps a get from going back.
	current := g.learned.young == nil || g.promise == consistency.PromiseStrong || g.catchUp(c)
	if current && given.Granted >= c.notBefore {
		g.node.calls.conclude(c)
	} else {
		g.fetch(c)
	}
}

// read fills in a get's result from a bucket.
func (g *getter) read(c *Call, bucket string, granted sim.Time, from consistency.Origin) {
	r := &c.Result
	wire.Bucket(bucket).FindInto(c.name, &r.Entry)
	r.Origin, r.Age, r.Err = from, max(g.node.devices.stamp().Sub(granted), 0), errorOfEntry(&r.Entry)
}

func (g *getter) readOwn(c *Call) {
	s, err := g.node.owner.records.slot(c.item)
	if err != nil {
		g.node.fail(err)
		g.node.calls.abandon(c, g.stopped)
		return
	}
	g.read(c, s.Bucket, g.node.devices.stamp(), consistency.FromSource)
	g.node.calls.conclude(c)
}

// forget is for a get that has ended.
func (g *getter) forget(c *Call) {
	if c.queries > 0 {
		g.dequeue(c)
	}
	if len(g.node.fetcher.bySerial) > 0 {
		g.node.fetcher.forget(c)
	}
	g.stats.Gets.count(&c.Result)
}

func (g *getter) dequeue(c *Call) {
	queue := &g.queues[c.owner]
	if i := slices.Index(queue.waiting, c); i >= 0 {
		queue.waiting = slices.Delete(queue.waiting, i, i+1)
		c.queries--
	}
}

// calls returns the gets that wait for the scheme, in no order.
func (g *getter) calls() (calls []*Call) {
	for _, queue := range g.queues {
		calls = append(calls, queue.waiting...)
	}
	for _, q := range g.queries {
		if !q.call.Ended {
			calls = append(calls, q.call)
		}
	}
	return calls
}
