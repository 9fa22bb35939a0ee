package radio

import (
	"time"

	"github.com/hopcache/hopcache/internal/mobility"
	"github.com/hopcache/hopcache/sim"
)

const (
	// senseFactor is how much further a frame keeps the channel busy than it decodes.
	senseFactor = 2.2
	// captureRatio is how much stronger a frame must be to survive a later one: 10 dB.
	captureRatio = 10
	// crossover is the metres from which the ground's reflection counts, for antennas 1.5 m high
	// at 914 MHz. Power falls with the square of distance up to it, and the fourth power beyond.
	crossover = 86.2
)

// channel is the physical layer under the DCF: who senses a frame, and who can decode it.
type channel struct {
	medium   *Medium
	eifs     time.Duration
	rings    *mobility.Rings
	carriers []carrier
	sender   mobility.Point // of the frame that is beginning
}

func newChannel(medium *Medium, eifs time.Duration) channel {
	carriers := make([]carrier, medium.Nodes())
	for node := range carriers {
		carriers[node].slots = noBackoff
	}
	rings := mobility.NewRings(medium.Field, medium.Range, float64(senseFactor*medium.Range))
	return channel{medium: medium, eifs: eifs, rings: rings, carriers: carriers}
}

// begin puts a frame on the air until end. It returns the nodes in range, each of which must be
// asked at end whether it decodes the frame.
func (ch *channel) begin(from sim.NodeID, end sim.Time) []sim.NodeID {
	now, own := ch.medium.Clock.Now(), &ch.carriers[from]
	own.occupy(now, end)
	own.sendingUntil = end
	if own.decodable {
		ch.spoil(own)
	}
	near, far := ch.rings.Around(from, now)
	ch.sender = ch.medium.Field.Position(from, now)
	ch.reach(near, from, end, true)
	ch.reach(far, from, end, false)
	return near
}

func (ch *channel) reach(listeners []sim.NodeID, from sim.NodeID, end sim.Time, inRange bool) {
	m := ch.medium
	now, afterEIFS, carriers, walls := m.Clock.Now(), end.Add(ch.eifs), ch.carriers, m.Partitioned()
	for _, at := range listeners {
		if walls && m.walled(from, at) {
			continue
		}
		c := &carriers[at]
		c.occupy(now, end)
		if c.heardUntil <= now && !c.decodable {
			c.heardSince, c.heardUntil = now, end
		} else if !ch.overlap(at, from, end) {
			c.reserve(afterEIFS)
			continue
		}
		c.heard, c.decodable = from, inRange && c.sendingUntil <= now && m.OnAir(at)
		if !c.decodable {
			c.reserve(afterEIFS)
		}
	}
}

// overlap settles a frame that reaches a node whose receiver is taken, and reports whether the
// new frame takes it over. It can do so only if both began together: the nearer arrives first.
func (ch *channel) overlap(at, from sim.NodeID, end sim.Time) bool {
	c, now := &ch.carriers[at], ch.medium.Clock.Now()
	together := c.heardSince == now
	if !c.decodable && !together && end <= c.heardUntil {
		return false
	}
	field := ch.medium.Field
	here := field.Position(at, now)
	first, second := pathLoss(field.Position(c.heard, now), here), pathLoss(ch.sender, here)
	if second >= captureRatio*first {
		return false
	}
	ch.spoil(c)
	if together && first >= captureRatio*second {
		c.heardUntil = end
		return true
	}
	if end > c.heardUntil {
		c.heard, c.heardUntil = from, end
	}
	return false
}

// pathLoss is inversely proportional to the power that arrives, in the two-ray ground model.
func pathLoss(from, to mobility.Point) float64 {
	squared := from.SquaredDistance(to)
	switch {
	case squared < 1:
		return crossover * crossover
	case squared < crossover*crossover:
		return crossover * crossover * squared
	}
	return squared * squared
}

// spoil makes a node lose the frame that it is receiving.
func (ch *channel) spoil(c *carrier) {
	c.decodable = false
	c.reserve(c.heardUntil.Add(ch.eifs))
}

// decodes reports whether a node got the frame that ends now, and charges it these joules for
// listening. A frame that its sender cut short is not whole.
func (ch *channel) decodes(at, from sim.NodeID, joules float64, whole bool) bool {
	m, c := ch.medium, &ch.carriers[at]
	if !c.decodable || c.heard != from {
		return false
	}
	if !whole || !m.audible(from, at) || !m.payReceive(at, joules) || m.Misses(at) {
		ch.spoil(c)
		return false
	}
	c.decodable = false
	return true
}
