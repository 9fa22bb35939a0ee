package aodv

import (
	"cmp"
	"time"

	"github.com/hopcache/hopcache/internal/host/agenda"
	"github.com/hopcache/hopcache/internal/world/radio"
	"github.com/hopcache/hopcache/internal/world/routing"
	"github.com/hopcache/hopcache/sim"
	"github.com/hopcache/hopcache/sim/ordered"
)

// The constants of RFC 3561: the table of §10, as amended by the notes below it. All sections in the
// files of rfcAODV are that RFC's.
const (
	activeRouteTimeout = 10 * time.Second // not 3 s, since the link layer reports broken links
	rfcHelloInterval   = time.Second
	helloLifetime      = 2 * rfcHelloInterval // ALLOWED_HELLO_LOSS of them
	netDiameter        = 35
	nodeTraversal      = 40 * time.Millisecond
	netTraversal       = 2 * nodeTraversal * netDiameter
	pathDiscovery      = 2 * netTraversal
	requestRetries     = 2
	rateLimit          = 10 // requests a second, and errors a second
	timeoutBuffer      = 2
	ttlStart           = 2 // not 1, since hellos have found the neighbours
	ttlIncrement       = 2
	ttlThreshold       = 7
	deleteFactor       = 5 // K, in DELETE_PERIOD

	// ringSteps is (TTL_THRESHOLD - TTL_START) / TTL_INCREMENT, rounded up.
	ringSteps        = (ttlThreshold - ttlStart + ttlIncrement - 1) / ttlIncrement
	blacklistTimeout = (ringSteps + 1 + requestRetries) * netTraversal
)

// rfcAODV is AODV by the letter of RFC 3561, with hellos, gratuitous replies and word of failed
// unicasts from the radio, and without local repair. It shares only its messages and its buffer with
// the other variants, which descend from ns-2's.
//
// Invariants: routes form no loop (see rfcRoute). A packet waits only while a search for its destination
// is under way. The route error being written is empty between calls.
type rfcAODV struct {
	network  *routing.Network
	clock    *agenda.Clock
	lifetime time.Duration // ACTIVE_ROUTE_TIMEOUT
	nodes    []rfcNode
	headers  rfcHeaders
	// The route error being written.
	unreachables []unreachable
	affected     precursors
}

type rfcNode struct {
	sequence sequence
	requests uint32
	routes   ordered.Map[sim.NodeID, rfcRoute]

	buffer      routing.Buffer
	searches    []rfcSearch
	searchTimer agenda.Event // due at the first deadline of a search

	requestLimit, errorLimit rateLimiter

	// activeUntil is how long the node is part of a route that carries packets.
	activeUntil sim.Time
	// helloDue is an interval after its last broadcast.
	helloDue   sim.Time
	helloTimer agenda.Event
	watched    ordered.Map[sim.NodeID, watchedNeighbour]
	linkTimer  agenda.Event // due no later than the first of them has been silent for too long
}

// newRFCAODV takes 0 for the RFC's lifetime of routes.
func newRFCAODV(n *routing.Network, lifetime time.Duration) *rfcAODV {
	a := &rfcAODV{
		network: n, clock: n.Medium.Clock, lifetime: cmp.Or(lifetime, activeRouteTimeout), nodes: make([]rfcNode, n.Medium.Nodes()),
	}
	search := func() { a.continueSearches(a.clock.Origin()) }
	sendHello := func() { a.sendHello(a.clock.Origin()) }
	checkLinks := func() { a.checkLinks(a.clock.Origin()) }
	for i := range a.nodes {
		node := &a.nodes[i]
		node.searchTimer.Fire, node.helloTimer.Fire, node.linkTimer.Fire = search, sendHello, checkLinks
	}
	return a
}

// myRouteTimeout is the lifetime in a destination's own reply, which MUST be at least two PATH_DISCOVERY_TIMEs (§10).
func (a *rfcAODV) myRouteTimeout() time.Duration { return 2 * max(a.lifetime, pathDiscovery) }

// usesHellos is false if routes live so briefly that §10 forbids hellos at their usual interval. They are optional (§6.9).
func (a *rfcAODV) usesHellos() bool { return a.lifetime > helloLifetime }

func (a *rfcAODV) Hops(from, to sim.NodeID) (int, bool) {
	if r := a.active(from, to); r != nil {
		return int(r.hops), true
	}
	return 0, false
}

func (a *rfcAODV) Forward(at sim.NodeID, packet routing.Packet) {
	r := a.entry(at, packet.Dest)
	switch {
	case packet.Hops >= routing.TimeToLive:
		a.network.Drop(at, packet, routing.HopLimit)
	case r.active:
		a.send(at, r, packet)
		if packet.Origin != at && a.network.IsRetired(at) {
			a.Retire(at)
		}
	case packet.Origin == at: // §6.3
		a.nodes[at].buffer.Add(a.network, at, routing.Buffered{Packet: packet})
		a.search(at, packet.Dest, r)
	default: // §6.11, case (ii)
		a.network.Drop(at, packet, routing.NoRoute)
		a.addUnreachable(packet.Dest, r)
		a.sendError(at)
	}
}

// send takes a packet along an active route, which keeps that and the one to its next hop alive (§6.2).
func (a *rfcAODV) send(at sim.NodeID, r *rfcRoute, packet routing.Packet) {
	r.keepUntil(a.clock.Now().Add(a.lifetime))
	a.renew(at, r.next, r.next)
	a.markActive(at)
	a.network.Transmit(at, r.next, packet)
}

// Learn keeps the way back alive (§6.2). It also makes the sender a precursor, though it may never
// have had a reply from here: otherwise nobody would tell those who use a route that a request left.
func (a *rfcAODV) Learn(at sim.NodeID, frame *radio.Frame[routing.Packet]) {
	if frame.To != at {
		return
	}
	packet := &frame.Packet
	a.hear(at, frame.From)
	a.renew(at, frame.From, frame.From)
	a.renew(at, packet.Origin, frame.From)
	a.markActive(at)
	if packet.Dest != at {
		a.entry(at, packet.Dest).precursors.add(frame.From)
	}
}

func (a *rfcAODV) Receive(at, from sim.NodeID, packet *routing.Packet, _ float64) {
	a.hear(at, from)
	switch content := packet.Header.(type) {
	case *rfcRequest:
		a.receiveRequest(at, from, packet, content)
	case *rfcReply:
		a.receiveReply(at, from, packet, content)
	case *rfcHello:
		a.receiveHello(at, from, content)
	case *rfcError:
		a.receiveError(at, from, content.unreachables)
	}
}

// broadcast jitters a packet, and lets it stand for the node's next hello (§6.9).
func (a *rfcAODV) broadcast(at sim.NodeID, packet routing.Packet) {
	wait := a.network.Jitter(at, routing.RebroadcastJitter)
	// Early by the longest jitter, so that a neighbour can miss one broadcast and still hear the next in time.
	a.nodes[at].helloDue = a.clock.Now().Add(rfcHelloInterval - routing.RebroadcastJitter)
	a.network.TransmitAfter(wait, at, sim.Nobody, packet)
}

func (*rfcAODV) Redundant(sim.NodeID, *routing.Packet) bool { return false }

// Resolves is false, as a node has heard each of its next hops.
func (*rfcAODV) Resolves() bool { return false }

func (a *rfcAODV) Reset(at sim.NodeID) {
	node := &a.nodes[at]
	node.buffer.DropAll(a.network, at, radio.OffAir)
	node.searches, node.activeUntil = nil, 0
	a.clock.Cancel(&node.searchTimer)
}

// Forget ends a node's routes but keeps their sequence numbers, as if they were on disk. That spares
// it the silence of §6.13.
func (a *rfcAODV) Forget(at sim.NodeID) {
	node := &a.nodes[at]
	for _, r := range node.routes.All() {
		r.end()
		r.hops, r.precursors, r.blacklistedUntil = 0, precursors{}, 0
	}
	node.watched = ordered.Map[sim.NodeID, watchedNeighbour]{}
}
