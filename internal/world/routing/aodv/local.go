package aodv

import (
	"cmp"
	"math"
	"time"

	"github.com/hopcache/hopcache/internal/world/radio"
	"github.com/hopcache/hopcache/internal/world/routing"
	"github.com/hopcache/hopcache/sim"
)

// The local variant of AODV keeps floods from filling a large network. Nodes learn routes from all
// traffic, so a search can begin small and mostly ends there. docs/routing.md has the rules.
const (
	// nearRing is the hops of a search's first request.
	nearRing = 2
	// localBufferTimeout is short, so that a search ends soon after its sender has lost interest.
	localBufferTimeout = 2 * time.Second
	// bestRelay is the share of the range from which a request is best repeated: a nearer node
	// covers little new ground, and the link to a further one soon breaks.
	bestRelay = 0.8
	// relayPenalty is how much longer a node waits for being a whole range off that.
	relayPenalty = 60 * time.Millisecond
)

// localAODV is a variant, and also the router, since it stamps and overhears routed packets.
type localAODV struct {
	*aodv
	stamps routing.Arena[stamp]
}

func newLocalAODV(n *routing.Network, config Config) *localAODV {
	v := &localAODV{aodv: newAODV(n, parameters{
		lifetime: cmp.Or(config.RouteLifetime, routeLifetime), bufferTimeout: localBufferTimeout, soughtLifetime: reverseLifetime,
		hopLimit: routing.MaxHops, sweeps: true,
	})}
	v.variant = v
	return v
}

// stamp is the header of a routed packet. It offers a fresh route to the origin, as a request does.
type stamp struct {
	sent     sim.Time
	sequence sequence
}

func (*stamp) Size() int { return 8 }

func (*localAODV) Resolves() bool                               { return false }
func (*localAODV) newSeenBy() *seenBy                           { return nil }
func (*localAODV) nextCheck(now sim.Time) sim.Time              { return now.Add(checkInterval) }
func (*localAODV) expiry(due sim.Time) sim.Time                 { return due }
func (*localAODV) offeredLife(left time.Duration) time.Duration { return left }

func (v *localAODV) firstSight(at, origin sim.NodeID, req *request) bool {
	return v.route(at, origin).firstSight(req.id)
}

func (v *localAODV) Forward(at sim.NodeID, packet routing.Packet) {
	if packet.Hops == 0 {
		origin := &v.nodes[at]
		origin.sequence++
		packet.SetHeader(v.stamps.Keep(stamp{v.clock.Now(), origin.sequence}))
	}
	v.aodv.Forward(at, packet)
}

// Learn takes the route that a packet's stamp offers.
func (v *localAODV) Learn(at sim.NodeID, frame *radio.Frame[routing.Packet]) {
	packet, now := &frame.Packet, v.clock.Now()
	mark, stamped := packet.Header.(*stamp)
	if !stamped || packet.Origin == at || !v.isRecent(mark.sent) {
		return
	}
	back := v.route(at, packet.Origin)
	adopted := back.adopt(frame.From, offer{mark.sequence, packet.Hops + 1}, now)
	if !adopted {
		back.keepUntil(now)
		return
	}
	back.keepUntil(now.Add(v.lifetime))
	v.found(at, packet.Origin, back, 0)
	if frame.To == at {
		back.hasPrecursors = true
	}
}

// widen moves on to the next ring. The wait grows with the ring's area, so that the
// wide searches for a node that is out of reach cost little more a second than the narrow ones.
func (*localAODV) widen(s *search, r *route, now sim.Time) {
	switch s.ring {
	case 0, diameter:
		s.ring = nearRing
	case nearRing:
		s.ring += ringStep
	default:
		s.ring = min(max(s.ring+s.ring/2, int32(r.hops)+1), diameter)
	}
	s.deadline = now.Add(min(time.Duration(s.ring*s.ring)*hopTime, searchRest))
}

// repeatWait is how long a node listens for others to repeat a request before it does.
func (v *localAODV) repeatWait(at sim.NodeID, signal float64) time.Duration {
	if v.network.HasChosenRelays(at) {
		return v.network.Jitter(at, routing.RebroadcastJitter)
	}
	off := math.Abs(1/math.Sqrt(math.Sqrt(signal)) - bestRelay)
	return time.Duration(off*float64(relayPenalty)) + v.network.Jitter(at, 2*routing.RebroadcastJitter)
}

// Redundant spares a request that a neighbour has repeated meanwhile, and so mostly covered the same ground.
// Chosen relays are too few for that to hold.
func (v *localAODV) Redundant(at sim.NodeID, packet *routing.Packet) bool {
	req, isRequest := packet.Header.(*request)
	if !isRequest || packet.Origin == at || v.network.HasChosenRelays(at) {
		return false
	}
	back := v.route(at, packet.Origin)
	return back.requests.Latest() == req.id && back.echoed
}
