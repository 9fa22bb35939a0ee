package core

import (
	"time"

	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/internal/live/wire"
)

// GetOptions are what a caller accepts. Package live describes the fields.
type GetOptions struct {
	StaleIfError, MaxStale, MaxAge time.Duration
	NoCache, OnlyCached            bool
}

// oldCopy is the newest that the node has of a key, though nothing may be promised about it.
type oldCopy struct {
	wire.Entry
	// age is the time since its owner knew it to be current, and stale that since it stopped serving.
	age, stale time.Duration
}

// oldCopyOf looks in the cache, in the one from before the device's last start, and in what the node has learned.
func (g *getter) oldCopyOf(c *Call) (old oldCopy, found bool) {
	held, now := g.node.devices.peekAnywhere(c.item)
	if held.Data != nil {
		old, found = oldCopy{Entry: wire.Bucket(*held.Data).Find(c.name), age: max(now.Sub(held.Granted), 0)}, true
		old.stale = old.age
		if !held.ValidAt(now) {
			old.stale = min(now.Sub(held.Expires), old.age)
		}
	}
	if newer := g.learned.find(c); newer != nil && newer.Version > 0 && (!found || newer.Version > old.Version) {
		age := g.now.Steady.Sub(newer.at)
		return oldCopy{newer.Entry, age, age}, newer.whole
	}
	return old, found
}

// accepts reports whether a caller takes an old copy, given whether the node has failed to get a better one.
func (o *GetOptions) accepts(old oldCopy, failed bool) bool {
	fresh := !o.NoCache && (o.MaxAge == 0 || old.age <= o.MaxAge)
	return o.MaxStale > 0 && old.stale <= o.MaxStale && fresh || failed && o.StaleIfError > 0 && old.age <= o.StaleIfError
}

// cannotWait reports whether a get must end at once, with whatever the node has.
func (g *getter) cannotWait(c *Call) bool {
	if c.options.OnlyCached {
		return true
	}
	old, found := g.oldCopyOf(c)
	return found && c.options.accepts(old, g.offline || g.node.peers.isSilent(c.owner))
}

// endWithOldCopy ends a get that has failed, if the node has a copy that its caller accepts.
func (g *getter) endWithOldCopy(c *Call) {
	if c.write != nil || c.Ended {
		return
	}
	if old, found := g.oldCopyOf(c); found && c.options.accepts(old, true) {
		c.Result = Result{Entry: old.Entry, Err: errorOfEntry(&old.Entry), Age: old.age, Origin: consistency.FromLocal, Expired: true}
		g.node.calls.end(c)
	}
}

// giveUpOn ends the gets that wait for an owner which has fallen silent, as far as their callers accept an old copy.
func (g *getter) giveUpOn(owner int) {
	for _, c := range g.node.calls.open() {
		if c.owner == owner && !c.known {
			g.endWithOldCopy(c)
		}
	}
}

// beginWith begins a get that has options, though the clocks may be a reason to refuse it.
func (g *getter) beginWith(c *Call, options *GetOptions, refusal error) {
	c.options = options
	if options.NoCache {
		c.notBefore = g.node.devices.stamp() + 1
	} else if options.MaxAge > 0 {
		c.notBefore = g.node.devices.stamp().Add(-options.MaxAge)
	}
	switch {
	case refusal != nil:
		g.node.calls.abandon(c, refusal)
	case c.owner != g.ID && g.cannotWait(c):
		g.endAtOnce(c)
	case c.owner != g.ID && options.NoCache:
		g.fetch(c)
	case g.admits(c):
		g.ask(c)
	default:
		g.enqueue(c)
	}
}

// endAtOnce prefers the scheme's answer to an old copy. A query that is not answered at once renews the copy for later gets.
func (g *getter) endAtOnce(c *Call) {
	refreshes := !c.options.OnlyCached && g.queues[c.owner].queries < maxRefreshes
	if g.admits(c) && (refreshes || g.node.devices.hasValid(c.item)) {
		g.ask(c)
	}
	if !c.options.OnlyCached && g.node.peers.isSilent(c.owner) {
		g.node.peers.checkOn(c.owner)
	}
	if !c.known {
		g.endWithOldCopy(c)
	}
	if !c.known && !c.Ended && (c.options.OnlyCached || c.queries == 0) {
		g.node.calls.refuse(c, ErrNotCached)
	}
}
