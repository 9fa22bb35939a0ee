package olsr

import (
	"time"

	"github.com/hopcache/hopcache/internal/host/agenda"
	"github.com/hopcache/hopcache/sim"
)

// startTimers gives each node timers of its own. They begin at random phases, as those of devices
// that were not switched on together.
func (o *router) startTimers() {
	hello := func() { o.helloDue(o.clock.Origin()) }
	tc := func() { o.tcDue(o.clock.Origin()) }
	check := func() { o.checkAdvertisedLinks(o.clock.Origin()) }
	for at := range sim.NodeID(len(o.nodes)) {
		node := &o.nodes[at]
		node.helloTimer.Fire, node.tcTimer.Fire, node.linkTimer.Fire = hello, tc, check
		o.setTimer(&node.helloTimer, at, o.network.Jitter(at, helloInterval))
		o.setTimer(&node.tcTimer, at, o.network.Jitter(at, tcInterval))
	}
}

func (o *router) setTimer(timer *agenda.Event, at sim.NodeID, wait time.Duration) {
	o.clock.Schedule(timer, o.clock.Now().Add(wait), at)
}

// helloDue sends a HELLO at once, with the messages that wait. The jitter shortens the interval (§3.5),
// since no two HELLOs may be further apart than that (§6.2).
func (o *router) helloDue(at sim.NodeID) {
	o.setTimer(&o.nodes[at].helloTimer, at, helloInterval-o.network.Jitter(at, maxJitter))
	if o.network.Medium.OnAir(at) {
		o.writeHello(at)
		o.sendOutbox(at)
	}
}

// tcDue does the same for a TC, if the node has one to send.
func (o *router) tcDue(at sim.NodeID) {
	node := &o.nodes[at]
	o.setTimer(&node.tcTimer, at, tcInterval-o.network.Jitter(at, maxJitter))
	if !o.network.Medium.OnAir(at) {
		return
	}
	o.writeTC(at)
	if node.advertises(o.clock.Now()) {
		o.sendOutbox(at)
		o.checkAdvertisedLinks(at)
	}
}

// checkAdvertisedLinks brings the next TC forward if a link that the last one named has failed (§9.3).
// Otherwise it looks again when the first of them may have run out.
func (o *router) checkAdvertisedLinks(at sim.NodeID) {
	node, now, first := &o.nodes[at], o.clock.Now(), sim.Never
	for _, selector := range node.lastTC.selectors {
		link := node.links.Find(selector)
		if link == nil || !link.symmetric(now) {
			soon := now.Add(o.network.Jitter(at, maxJitter))
			o.clock.Schedule(&node.tcTimer, min(soon, node.tcTimer.Due()), at)
			return
		}
		first = min(first, link.symmetricUntil)
	}
	if first != sim.Never {
		o.clock.Schedule(&node.linkTimer, first, at)
	}
}

// repeatInStep is the timing of ns-3: all nodes write at the same instants, and only the sending is
// jittered. So the TCs that a node repeats mostly share a packet.
func (o *router) repeatInStep(interval time.Duration, write func(sim.NodeID)) {
	timer := &agenda.Event{}
	timer.Fire = func() {
		for at := range sim.NodeID(len(o.nodes)) {
			if o.network.Medium.OnAir(at) {
				write(at)
				o.sendSoon(at)
			}
		}
		o.setTimer(timer, sim.Nobody, interval)
	}
	o.setTimer(timer, sim.Nobody, 0)
}
