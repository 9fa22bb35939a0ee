package lab

import (
	"fmt"
	"maps"
	"slices"

	"github.com/hopcache/hopcache/cli/internal/lab/journal"
	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/internal/live/wire"
	"github.com/hopcache/hopcache/internal/run/event"
	"github.com/hopcache/hopcache/internal/run/scenario"
	"github.com/hopcache/hopcache/live"
	"github.com/hopcache/hopcache/sim"
)

// calls turns the world's queries and updates into gets and puts, and their replies into the journal's entries.
type calls struct {
	plan    *scenario.Plan
	keys    []string // by item
	journal journal.Journal
	// queries are the counted ones, by their id. Each is a Fail until its answer has come.
	queries []event.Event
	open    map[int]*openCall
	made    int
	written map[sim.Item]bool
	audit   Audit
}

type openCall struct {
	node  sim.NodeID
	item  sim.Item
	began sim.Time
	// query is the id of a counted query, or below 0.
	query   int
	write   *journal.Write // nil for a get
	atOwner bool
	// abandoned is set once its process has been killed. A reply may still be in the pipe.
	abandoned bool
}

const noQuery = -1

func newCalls(plan *scenario.Plan) *calls {
	c := &calls{plan: plan, open: map[int]*openCall{}, written: map[sim.Item]bool{}, audit: Audit{Faults: []string{}}}
	c.nameKeys()
	return c
}

// nameKeys avoids names that share a slot, since a scheme would take those for one item.
func (c *calls) nameKeys() {
	taken := map[sim.Item]bool{}
	for item := range sim.Item(c.plan.Workload.Items) {
		owner, name := int(c.ownerOf(item)), fmt.Sprint(item)
		for taken[wire.ItemOf(owner, name)] {
			name += "'"
		}
		taken[wire.ItemOf(owner, name)] = true
		c.keys = append(c.keys, fmt.Sprintf("%d/%s", owner, name))
	}
}

func (c *calls) ownerOf(item sim.Item) sim.NodeID {
	return sim.NodeID(int(item) % c.plan.Workload.Sources)
}

// firstValues returns what the owners hold at time 0. Version 1 of a key is version 0 of its item.
func (c *calls) firstValues() map[string][]byte {
	const before = -1
	values := map[string][]byte{}
	for item := range sim.Item(c.plan.Workload.Items) {
		write, data := c.journal.Begin(c.keys[item], c.plan.ItemSize(item), before)
		c.journal.Acknowledge(write, journal.Seen{Version: 1, Committed: before}, before)
		values[c.keys[item]] = data
	}
	return values
}

// issue notes a query, which fails if its node is down.
func (c *calls) issue(e *event.Event) {
	c.queries = append(c.queries, event.Event{Kind: event.Fail, Node: e.Node, Query: e.Query, Item: e.Item, Since: e.At})
}

func (c *calls) query(node sim.NodeID, q consistency.Query) *call {
	return c.begin(&openCall{node: node, item: q.Item, began: q.Issued, query: q.ID}, nil)
}

func (c *calls) update(item sim.Item, at sim.Time) *call {
	write, data := c.journal.Begin(c.keys[item], c.plan.ItemSize(item), at)
	c.written[item] = true
	c.audit.Writes++
	return c.begin(&openCall{node: c.ownerOf(item), item: item, began: at, query: noQuery, write: write}, data)
}

// check is a get at the owner, which shows whether a write has been lost.
func (c *calls) check(item sim.Item, at sim.Time) *call {
	return c.begin(&openCall{node: c.ownerOf(item), item: item, began: at, query: noQuery, atOwner: true}, nil)
}

func (c *calls) begin(open *openCall, data []byte) *call {
	c.made++
	c.open[c.made] = open
	return &call{ID: c.made, Key: c.keys[open.item], Data: data}
}

func (c *calls) updated() []sim.Item { return slices.Sorted(maps.Keys(c.written)) }

func (c *calls) isOpen(made *call) bool { return c.open[made.ID] != nil }

func (c *calls) abandon(node sim.NodeID) {
	for _, open := range c.open {
		if open.node == node {
			open.abandoned = true
		}
	}
}

// settled reports whether no node works on a call.
func (c *calls) settled() bool {
	for _, open := range c.open {
		if !open.abandoned {
			return false
		}
	}
	return true
}

func (c *calls) reply(r *reply, at, committed sim.Time) {
	open := c.open[r.ID]
	delete(c.open, r.ID)
	key, seen := c.keys[open.item], journal.Seen{Version: r.Version, Committed: committed}
	switch {
	case open.write != nil && r.Outcome == failed:
		c.journal.Refuse(open.write)
		c.audit.Refused++
	case open.atOwner && r.Outcome != succeeded:
		c.audit.Faults = append(c.audit.Faults, "the owner of "+key+" could not read it at the end")
	case r.Outcome != succeeded:
	case open.write != nil:
		c.journal.Acknowledge(open.write, seen, at)
		c.audit.Acknowledged++
	case open.atOwner:
		c.journal.ReadAtOwner(key, journal.Call{Began: open.began, Ended: at}, seen, r.Data)
	default:
		c.journal.Read(key, journal.Call{Began: open.began, Ended: at}, seen, r.Data)
		c.audit.Answers++
		c.answer(open, r, at)
	}
}

func (c *calls) answer(open *openCall, r *reply, at sim.Time) {
	if open.query < 0 || at.Sub(open.began) > c.plan.Workload.Timeout {
		return
	}
	q := &c.queries[open.query]
	q.Kind, q.At, q.Origin, q.Version = event.Answer, at, r.Origin, sim.Version(r.Version)-1
}

// judge shows each query's end to observe. Only now are all commits known that could make an answer stale.
func (c *calls) judge(observe event.Observer) {
	for _, q := range c.queries {
		if q.Kind == event.Answer {
			q.Staleness = c.journal.Staleness(c.keys[q.Item], live.Version(q.Version+1), q.Since)
		}
		observe(&q)
	}
}

func (c *calls) verdict(promise consistency.Promise) Audit {
	audit := c.audit
	audit.Faults = append(audit.Faults, c.journal.Faults()...)
	if promise != consistency.PromiseStrong {
		return audit
	}
	unordered := c.journal.NotLinearizable()
	audit.Linearizable = new(unordered == nil)
	for _, key := range unordered {
		audit.Faults = append(audit.Faults, "Porcupine finds no order for the calls to "+key)
	}
	return audit
}
