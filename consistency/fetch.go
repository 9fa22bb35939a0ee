package consistency

import (
	"fmt"

	"github.com/hopcache/hopcache/internal/host/device"
	"github.com/hopcache/hopcache/sim"
	"github.com/hopcache/hopcache/sim/lapse"
)

// fetches is the state of a node that has called Fetch.
type fetches struct {
	lastID int
	done   lapse.Map[int, func(Copy, Origin)] // by the query's ID
}

// Fetch gives the scheme a query that is not the user's, such as a prefetch, once the present message has
// been handled. The scheme treats it as any other, so its messages and its use of the cache count. But the
// audit and the figures of queries leave it out, and only the counter "fetches" has it.
//
// done may be nil. It gets the first answer, and is not called if none comes within the timeout.
func (n *Node) Fetch(item sim.Item, done func(Copy, Origin)) {
	if item < 0 || int(item) >= n.Items {
		panic(fmt.Sprintf("item %d was fetched, but the items end at %d", item, n.Items-1))
	}
	if n.fetches == nil {
		n.fetches = &fetches{}
	}
	n.fetches.lastID--
	q := Query{ID: n.fetches.lastID, Item: item, Issued: n.Now(), Fetch: true}
	if done != nil {
		n.fetches.done.Put(q.ID, done, q.Issued, q.Issued.Add(n.Timeout))
	}
	n.Count("fetches")
	n.device().DeliverLater(device.Envelope{Message: q, From: n.ID()})
}

func (n *Node) answerFetch(q Query, c Copy, from Origin) {
	if n.fetches == nil {
		panic("a fetch was answered that the node did not make")
	}
	done, waits := n.fetches.done.Live(q.ID, n.Now())
	if waits {
		n.fetches.done.Delete(q.ID)
		done(c, from)
	}
}
