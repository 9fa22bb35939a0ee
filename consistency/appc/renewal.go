package appc

import (
	"github.com/hopcache/hopcache/cluster"
	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/sim"
	"github.com/hopcache/hopcache/sim/ordered"
)

// review is a head's periodic look at the copies in its cluster. It renews the hot ones that are
// running out, which is the pull half of Algorithm 2, and lets the cold ones lapse.
func (n *node) review() {
	n.discardKept()
	n.sweep()
	if !n.cluster.IsHead() {
		return
	}
	var strays []cluster.Holding
	for _, h := range n.cluster.Summary() {
		held, _ := n.custody.Get(h.Item)
		switch {
		case h.Expires.Sub(n.Now()) < n.params.threshold(n.lifetime(h.Item)) && n.isHot(h.Item):
			n.renew(h)
		case n.level == consistency.Delta && (h.Version > held.Version || h.Version == held.Version && h.Expires > held.Expires):
			strays = append(strays, h)
		}
	}
	n.register(strays)
}

// sweep now and then gives back the memory of lapsed records, which a former head would else keep for good.
func (n *node) sweep() {
	now := n.Now()
	if now.Sub(n.swept) < n.params.TTLMin {
		return
	}
	n.swept = now
	n.headless.Sweep(now)
	n.access.Sweep(now)
	n.renewing.Sweep(now)
	n.served.Sweep()
	n.lent.Sweep()
	n.owed.Sweep()
}

// renew asks for a new lifetime, unless it has asked to extend this one too lately for a retry.
func (n *node) renew(h cluster.Holding) {
	asked, waiting := n.renewing.Live(h.Item, n.Now())
	if waiting && asked == h.Expires {
		return
	}
	n.renewing.Put(h.Item, h.Expires, n.Now(), n.Now().Add(n.Retry))
	n.askSource(h.Item, sim.Nobody, Renew{h.Item, h.Version, n.queryInterval(h.Item)})
}

// register asks for the invalidations of copies that members have brought along. At level strong
// the head that gave them out stays responsible instead.
func (n *node) register(strays []cluster.Holding) {
	var bySource ordered.Map[sim.NodeID, []cluster.Holding]
	for _, h := range strays {
		n.takeCustody(consistency.Copy{Item: h.Item, Version: h.Version, Granted: n.Now(), Expires: h.Expires})
		holdings := bySource.At(n.SourceOf(h.Item))
		*holdings = append(*holdings, h)
	}
	for source, holdings := range bySource.All() {
		n.Send(source, Register{*holdings})
	}
}
