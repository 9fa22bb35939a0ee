package core

import (
	"fmt"
	"maps"
	"slices"

	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/internal/host/agenda"
	"github.com/hopcache/hopcache/internal/live/wire"
	"github.com/hopcache/hopcache/sim"
)

// fetcher reads keys at their owner, past the scheme, for the gets that the scheme's answer does not satisfy.
//
// Invariant: bySerial has only gets that have not ended, and each has its retry pending.
type fetcher struct {
	*env
	bySerial map[uint64]*fetch
	counts   []int // by owner
}

type fetch struct {
	call  *Call
	has   consistency.Copy // so that an unchanged bucket need not travel
	retry agenda.Event
}

// begin reports whether there is room. It may be called within a behaviour.
func (fs *fetcher) begin(c *Call) bool {
	if fs.bySerial[c.serial] != nil {
		return true
	}
	if fs.counts[c.owner] >= maxQueued {
		return false
	}
	f := &fetch{call: c, has: fs.node.devices.peek(c.item)}
	f.retry.Fire = func() { fs.attempt(f) }
	fs.bySerial[c.serial] = f
	fs.counts[c.owner]++
	fs.after(&f.retry, 0)
	return true
}

func (fs *fetcher) attempt(f *fetch) {
	c, has := f.call, sim.NoVersion
	if f.has.Data != nil {
		has = f.has.Version
	}
	if !fs.running {
		fs.after(&f.retry, fs.Epsilon)
		return
	}
	fs.after(&f.retry, fs.Retry)
	fs.node.peers.checkOn(c.owner)
	if fs.node.endpoint.knowsControl(c.owner) {
		fs.node.endpoint.sendControl(c.owner, fetchKind, wire.Control{Fetch: &wire.Fetch{Serial: c.serial, Name: c.name, Has: has}}, "")
	} else if fs.node.peers.state(c.owner).Heard {
		fs.node.getter.askAfresh(c)
	}
}

func (fs *fetcher) takeFetched(reply wire.Fetched, from origin) wire.Cause {
	f := fs.bySerial[reply.Serial]
	if reply.Boot != fs.Boot || f == nil || f.call.owner != from.Sender || f.call.known {
		return ""
	}
	if reply.Bucket == "" && f.has.Data != nil {
		reply.Bucket = *f.has.Data
	}
	if _, err := wire.Bucket(reply.Bucket).Size(); err != nil {
		return wire.Malformed
	}
	fs.node.getter.answerFromOwner(f.call, reply.Bucket, from.stamp)
	return ""
}

func (fs *fetcher) forget(c *Call) {
	if f := fs.bySerial[c.serial]; f != nil {
		fs.timers.Cancel(&f.retry)
		delete(fs.bySerial, c.serial)
		fs.counts[c.owner]--
	}
}

func (fs *fetcher) calls() (calls []*Call) {
	for _, serial := range slices.Sorted(maps.Keys(fs.bySerial)) {
		calls = append(calls, fs.bySerial[serial].call)
	}
	return calls
}

// takeFetch is the owner's side.
func (o *owner) takeFetch(f wire.Fetch, from origin) wire.Cause {
	if o == nil {
		return wire.Misaddressed
	}
	s, err := o.records.slot(wire.ItemOf(o.ID, f.Name))
	if err != nil {
		o.node.fail(err)
		return wire.Down
	}
	reply := wire.Fetched{Boot: from.Boot, Serial: f.Serial}
	if s.Version != f.Has {
		reply.Bucket = s.Bucket
	}
	o.node.endpoint.sendControl(from.Sender, fetchedKind, wire.Control{Fetched: &reply}, reply.Bucket)
	return ""
}

func (g *getter) fetch(c *Call) {
	if c.options.OnlyCached {
		return
	}
	if room := g.node.fetcher.begin(c); !room {
		g.node.calls.refuse(c, fmt.Errorf("%w: %d reads wait for node %d", ErrBusy, maxQueued, c.owner))
	}
}

// askAfresh stands in for a fetch at an owner of revision 1. It evicts the copy, so that the scheme must get another.
func (g *getter) askAfresh(c *Call) {
	if c.queries == 0 && !c.known && g.admits(c) {
		g.node.devices.evict(c.item)
		g.ask(c)
	}
}

// chase is for a query that is overdue. Schemes take slow replies for congestion, and then retry seldom,
// for several timeouts. If large messages have made them slow, the get therefore also goes to the owner
// itself. While parts are arriving, which may be its own, it waits a little longer for that.
func (g *getter) chase(q *openQuery) {
	c, endpoint := q.call, &g.node.endpoint
	g.node.peers.checkOn(c.owner)
	switch left := q.timeout.Due().Sub(g.now.Steady); {
	case c.known || c.Ended || !endpoint.partWithin(6*g.Timeout) || !endpoint.knowsControl(c.owner):
	case endpoint.partWithin(g.Retry/2) && left > g.Timeout/2:
		g.after(&q.overdue, g.Retry/2)
	default:
		g.node.fetcher.begin(c) // without room, it waits for the scheme alone
	}
}
