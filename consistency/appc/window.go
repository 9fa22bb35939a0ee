package appc

import (
	"slices"
	"time"

	"github.com/hopcache/hopcache/sim"
)

const (
	// maxUnanswered is how many requests a head has under way to one source.
	maxUnanswered = 3
	maxQueued     = 64
	// longestPause is the default retry interval. A longer one brings fewer retries, and so needs no longer pause.
	longestPause = 500 * time.Millisecond
)

// window paces a head's requests to one source by that source's answers.
//
// On a shared channel a source gets no more turns than any other node, but has all the large
// replies to send. Heads that passed on every retry would crowd it out, its silence would bring
// more retries, and a dense network would never recover. So a head that gets no answers asks only
// once in each retry interval, or in longestPause if that is shorter.
type window struct {
	unanswered int
	lastSent   sim.Time
	queue      []queued // oldest first
}

type queued struct {
	item    sim.Item
	asker   sim.NodeID // Nobody for a renewal
	message sim.Message
	expires sim.Time
}

// askSource sends a request as soon as the window allows. It replaces one for the same purpose.
func (n *node) askSource(item sim.Item, asker sim.NodeID, message sim.Message) {
	source := n.SourceOf(item)
	w := n.windows.At(source)
	w.queue = slices.DeleteFunc(w.queue, func(q queued) bool { return q.item == item && q.asker == asker })
	if len(w.queue) == maxQueued {
		w.queue = w.queue[1:]
	}
	w.queue = append(w.queue, queued{item, asker, message, n.Now().Add(n.Timeout)})
	if n.Now().Sub(w.lastSent) >= min(n.Retry, longestPause) {
		w.unanswered = min(w.unanswered, maxUnanswered-1)
	}
	n.drain(source, w)
}

// cancelPulls removes and returns the queued pulls for an item.
func (n *node) cancelPulls(item sim.Item) (pulls []Pull) {
	w := n.windows.Find(n.SourceOf(item))
	if w == nil {
		return nil
	}
	w.queue = slices.DeleteFunc(w.queue, func(q queued) bool {
		pull, isPull := q.message.(Pull)
		if isPull && q.item == item {
			pulls = append(pulls, pull)
		}
		return isPull && q.item == item
	})
	return pulls
}

// sourceAnswered halves the count, because some of the requests may be lost and never answered.
func (n *node) sourceAnswered(source sim.NodeID) {
	if w := n.windows.Find(source); w != nil {
		w.unanswered /= 2
		if n.drain(source, w); w.unanswered == 0 {
			n.windows.Delete(source)
		}
	}
}

func (n *node) drain(source sim.NodeID, w *window) {
	for ; len(w.queue) > 0 && w.unanswered < maxUnanswered; w.queue = w.queue[1:] {
		if next := w.queue[0]; n.Now() < next.expires {
			w.unanswered, w.lastSent = w.unanswered+1, n.Now()
			n.Send(source, next.message)
		}
	}
}
