package consistency

import (
	"time"

	"github.com/hopcache/hopcache/sim"
	"github.com/hopcache/hopcache/sim/ordered"
)

// backoff spaces out a node's retries while the network shows strain. On a contended radio a reply
// is more often late than lost, and retries at a fixed pace then delay it further, until nothing
// gets through. Plain loss shows no strain, and is retried at the usual pace.
//
// The wait carries over from query to query, as a single one is too short to learn from.
type backoff struct {
	wait time.Duration
	// halted is a longer wait for each source for which a query has failed. The others are spared it:
	// that source may merely be out of reach.
	halted        ordered.Map[sim.NodeID, time.Duration]
	strainedUntil sim.Time
}

// strain lasts for several timeouts, because a node whose replies stop coming sees no more signs.
func (b *backoff) strain(n *Node) { b.strainedUntil = n.Now().Add(6 * n.Timeout) }

// asking returns the least wait after an attempt. A missing route is a sign of strain, because a
// retry would only queue behind the route search, or start another.
func (b *backoff) asking(n *Node, item sim.Item, attempt int) time.Duration {
	source := n.SourceOf(item)
	if _, known := n.Hops(source); !known && n.Online() {
		b.strain(n)
	}
	if n.Now() >= b.strainedUntil {
		b.halted = ordered.Map[sim.NodeID, time.Duration]{} // or a scheme whose first attempts go astray would never retry again
		return b.wait
	}
	first := 2 * n.Retry
	if attempt > 0 {
		b.wait = max(b.wait, min(2*max(b.waitFor(source), first), slowestRetry(n)))
	}
	return max(b.waitFor(source), first)
}

func (b *backoff) waitFor(source sim.NodeID) time.Duration {
	if halted := b.halted.Find(source); halted != nil {
		return max(b.wait, *halted)
	}
	return b.wait
}

// slowestRetry leaves a query three attempts.
func slowestRetry(n *Node) time.Duration { return n.Timeout / 5 * 2 }

// timedOut ends all retries for a source, if a whole query has failed under strain: first attempts
// alone may be as much as the network can carry. Answers bring them back by degrees, and so
// does the end of the strain.
func (b *backoff) timedOut(n *Node, item sim.Item) {
	if !n.Online() || n.Now() > b.strainedUntil {
		return
	}
	*b.halted.At(n.SourceOf(item)) = 2 * n.Timeout
	b.wait = slowestRetry(n)
}

// replied takes a slow reply for the other sign.
func (b *backoff) replied(n *Node, transit time.Duration) {
	if transit > n.Retry/4 {
		b.strain(n)
	}
}

// answeredAtOnce notes a query that needed no retry.
func (b *backoff) answeredAtOnce(n *Node, item sim.Item) {
	source := n.SourceOf(item)
	b.wait -= b.wait / 4
	halted := b.halted.Find(source)
	if halted == nil {
		return
	}
	*halted -= *halted / 4
	if *halted <= b.wait {
		b.halted.Delete(source)
	}
}
