package consistency

import (
	"slices"
	"time"

	"github.com/hopcache/hopcache/actors"
	"github.com/hopcache/hopcache/sim"
)

// Pending holds a node's queries while they wait for the network, and asks again for each until
// it is answered or times out.
type Pending struct {
	node    *Node
	ask     func(q Query, attempt int)
	waiting []*waiter
	backoff backoff
}

type waiter struct {
	query    Query
	attempts int
	retry    *actors.Timer
}

// NewPending returns an empty set. It calls ask to send each request, counting attempts from 0.
// Retries slow down while the route to the source is missing, or its replies are slow.
func NewPending(node *Node, ask func(q Query, attempt int)) *Pending {
	return &Pending{node: node, ask: ask}
}

// Add makes a query wait, and asks for it at once.
func (p *Pending) Add(q Query) {
	w := &waiter{query: q}
	w.retry = p.node.NewTimer(func() { p.attempt(w) })
	p.waiting = append(p.waiting, w)
	p.attempt(w)
}

// attempt waits a quarter of the first wait longer each time, so that retries ease off in a
// network that is slow because it is busy.
func (p *Pending) attempt(w *waiter) {
	left := w.query.Issued.Add(p.node.Timeout).Sub(p.node.Now())
	if left <= 0 {
		p.backoff.timedOut(p.node, w.query.Item)
		p.waiting = slices.DeleteFunc(p.waiting, func(other *waiter) bool { return other == w })
		return
	}
	wait := p.node.Retry + p.node.Retry/4*time.Duration(w.attempts)
	wait = max(wait, p.backoff.asking(p.node, w.query.Item, w.attempts))
	w.retry.Reset(min(left, wait))
	w.attempts++
	p.ask(w.query, w.attempts-1)
}

// Answer answers the waiting queries for c's item that were issued by asOf, which is the last
// instant at which someone knew c to be good. Later queries go on waiting: a reply that was already
// under way when they were issued may be stale for them. A bare copy answers nothing.
// It returns the number of the user's queries that it answered, which leaves out fetches.
func (p *Pending) Answer(c Copy, asOf sim.Time, from Origin) int {
	if from == FromSource {
		p.backoff.replied(p.node, p.node.Now().Sub(c.Granted))
	} else {
		p.backoff.replied(p.node, p.node.Now().Sub(asOf))
	}
	if !c.CarriesItem() {
		return 0
	}
	answered := 0
	p.waiting = slices.DeleteFunc(p.waiting, func(w *waiter) bool {
		if w.query.Item != c.Item || w.query.Issued > asOf {
			return false
		}
		w.retry.Stop()
		if w.attempts == 1 {
			p.backoff.answeredAtOnce(p.node, c.Item)
		}
		p.node.Answer(w.query, c, from)
		if !w.query.Fetch {
			answered++
		}
		return true
	})
	return answered
}

// Offer is Answer for a copy that has just arrived. One that could serve from the cache answers all
// who wait for its item, and any other those who asked before it was granted.
func (p *Pending) Offer(c Copy, from Origin) int {
	if now := p.node.Now(); c.ValidAt(now) && !p.node.Cache.Outdated(c) {
		return p.Answer(c, now, from)
	}
	return p.Answer(c, c.Granted, from)
}
