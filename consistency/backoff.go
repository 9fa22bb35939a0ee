package consistency

import (
	"time"

	"github.com/hopcache/hopcache/sim"
)

// backoff spaces out a node's retries while the network shows strain. On a contended radio a reply
// is more often late than lost, and retries at a fixed pace then delay it further, until nothing
// gets through. Plain loss shows no strain, and is retried at the usual pace.
//
// The wait carries over from query to query, as a single one is too short to learn from.
type backoff struct {
	wait          time.Duration
	strainedUntil sim.Time
}

// strain lasts for several timeouts, because a node whose replies stop coming sees no more signs.
func (b *backoff) strain(n *Node) { b.strainedUntil = n.Now().Add(6 * n.Timeout) }

// asking returns the least wait after an attempt. A missing route is a sign of strain, because a
// retry would only queue behind the route search, or start another.
func (b *backoff) asking(n *Node, item sim.Item, attempt int) time.Duration {
	if _, known := n.Hops(n.SourceOf(item)); !known && n.Online() {
		b.strain(n)
	}
	if n.Now() >= b.strainedUntil {
		return b.wait
	}
	first := 2 * n.Retry
	if attempt > 0 {
		b.wait = max(b.wait, min(2*max(b.wait, first), n.Timeout/5*2)) // which leaves a query three attempts
	}
	return max(b.wait, first)
}

// timedOut ends all retries, if a whole query has failed under strain: first attempts alone may be
// as much as the network can carry. Answers bring them back by degrees.
func (b *backoff) timedOut(n *Node) {
	if n.Online() && n.Now() <= b.strainedUntil {
		b.wait = 2 * n.Timeout
	}
}

// replied takes a slow reply for the other sign.
func (b *backoff) replied(n *Node, transit time.Duration) {
	if transit > n.Retry/4 {
		b.strain(n)
	}
}

// answeredAtOnce notes a query that needed no retry.
func (b *backoff) answeredAtOnce() { b.wait -= b.wait / 4 }
