package appc

import (
	"time"

	"github.com/hopcache/hopcache/sim"
)

// rateMemory is the number of windows after which an access weighs less than a hundredth.
const rateMemory = 5

func (n *node) countAccess(item sim.Item) {
	rate, _ := n.access.Live(item, n.Now())
	n.access.Put(item, rate.Add(n.Now(), n.params.RateWindow), n.Now(), n.rateForgotten())
}

func (n *node) rateForgotten() sim.Time { return n.Now().Add(rateMemory * n.params.RateWindow) }

// accessRate is in accesses a second. A head cannot see its members' hits in their own caches.
func (n *node) accessRate(item sim.Item) float64 {
	rate, _ := n.access.Live(item, n.Now())
	return rate.PerSecond(n.Now(), n.params.RateWindow)
}

// queryInterval is the paper's D_query_access_rate. It cannot be measured beyond the window.
func (n *node) queryInterval(item sim.Item) time.Duration {
	return min(sim.Seconds(1/n.accessRate(item)), n.params.RateWindow)
}

// renewHotCopies is the pull half of Algorithm 2. Cold copies lapse.
func (n *node) renewHotCopies() {
	if !n.cluster.IsHead() {
		return
	}
	for _, h := range n.cluster.Summary() {
		if h.Expires.Sub(n.Now()) < n.params.TTLThreshold && n.accessRate(h.Item) > n.params.HotRate {
			n.Send(n.SourceOf(h.Item), Renew{h.Item, n.knownVersion(h.Item), n.queryInterval(h.Item)})
		}
	}
}
