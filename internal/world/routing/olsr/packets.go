package olsr

import (
	"math/bits"

	"github.com/hopcache/hopcache/internal/world/routing"
	"github.com/hopcache/hopcache/sim"
)

// OLSRPacket is the Message of a packet with OLSR's HELLO and TC messages, one or several.
type OLSRPacket struct{} //nolint:revive // results and traces know it by this name

// Size implements sim.Message. It is UDP's header and that of §3.3.1.
func (OLSRPacket) Size() int { return routing.UDPHeader + 4 }

const (
	addressBytes = 4
	// messageBytes is the header of §3.3.2, and the first word of a HELLO or TC.
	messageBytes = 12 + 4
	// bundleLimit is the bytes of messages that fit into an IP packet of 1,500.
	bundleLimit = 1500 - routing.IPHeader - routing.UDPHeader - 4
	// tcTimeToLive is the hops that a TC may travel (§9.1).
	tcTimeToLive = 255
)

// bundle is the header of an OLSRPacket.
type bundle struct {
	hello *helloMessage // or nil
	tcs   []tcCopy
}

// helloMessage lists its sender's links, in order of neighbour (§6.1).
type helloMessage struct {
	links     []listedLink
	willNever bool // its sender relays for nobody (§18.8)
}

type listedLink struct {
	neighbour sim.NodeID
	code      linkCode
}

// linkCode is the pairs of link type and neighbour type that one interface can have (§6.1.1).
type linkCode uint8

const (
	lostLink       linkCode = iota // LOST_LINK, NOT_NEIGH
	asymmetricLink                 // ASYM_LINK, NOT_NEIGH
	symmetricLink                  // SYM_LINK, SYM_NEIGH
	relayLink                      // SYM_LINK, MPR_NEIGH
)

// topologyControl (TC) names the neighbours that have chosen its origin as a relay (§9.1).
type topologyControl struct {
	origin    sim.NodeID
	id        uint32 // the message sequence number
	ansn      uint32 // the advertised neighbour sequence number, which grows when the selectors change
	selectors []sim.NodeID
}

// tcCopy is one copy of a TC.
type tcCopy struct {
	*topologyControl
	timeToLive uint8
}

// Size counts a word for each code that is in use, and one for each neighbour.
func (h *helloMessage) Size() int {
	var codes uint8
	for _, link := range h.links {
		codes |= 1 << link.code
	}
	return messageBytes + addressBytes*(bits.OnesCount8(codes)+len(h.links))
}

func (tc *topologyControl) Size() int { return messageBytes + addressBytes*len(tc.selectors) }

func (b *bundle) Size() (bytes int) {
	if b.hello != nil {
		bytes = b.hello.Size()
	}
	for _, tc := range b.tcs {
		bytes += tc.Size()
	}
	return bytes
}

func (b *bundle) clear() {
	clear(b.tcs)
	b.hello, b.tcs = nil, b.tcs[:0]
}

// headers is where the messages of all nodes are kept.
type headers struct {
	bundles   routing.Arena[bundle]
	hellos    routing.Arena[helloMessage]
	links     routing.Arena[listedLink]
	tcs       routing.Arena[topologyControl]
	selectors routing.Arena[sim.NodeID]
	copies    routing.Arena[tcCopy]
}

// sendSoon keeps the outbox for a jitter (§3.5). The messages that join the outbox meanwhile leave with the first.
func (o *router) sendSoon(at sim.NodeID) {
	node := &o.nodes[at]
	waiting := node.outbox.hello != nil || len(node.outbox.tcs) > 0
	if waiting && !node.sendTimer.Pending() {
		o.setTimer(&node.sendTimer, at, o.network.Jitter(at, maxJitter))
	}
}

// sendOutbox sends a node's waiting messages in as few packets as hold them (§3.5).
func (o *router) sendOutbox(at sim.NodeID) {
	o.clock.Cancel(&o.nodes[at].sendTimer)
	outbox := &o.nodes[at].outbox
	packet, rest := bundle{hello: outbox.hello}, outbox.tcs
	for packet.hello != nil || len(rest) > 0 {
		count := fitting(rest, packet.Size())
		packet.tcs = o.headers.copies.KeepAll(rest[:count])
		o.network.Transmit(at, sim.Nobody, routing.NewControl(at, sim.Nobody, OLSRPacket{}, o.headers.bundles.Keep(packet)))
		packet, rest = bundle{}, rest[count:]
	}
	outbox.clear()
}

// fitting returns how many TCs go into a packet that has these bytes already. An empty one takes at least one.
func fitting(tcs []tcCopy, bytes int) int {
	for count, tc := range tcs {
		if bytes > 0 && bytes+tc.Size() > bundleLimit {
			return count
		}
		bytes += tc.Size()
	}
	return len(tcs)
}
