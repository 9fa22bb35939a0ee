package radio

import (
	"slices"
	"time"

	"github.com/hopcache/hopcache/internal/world/mobility"
	"github.com/hopcache/hopcache/sim"
)

const (
	// senseFactor is how much further a frame keeps the channel busy than it decodes.
	senseFactor = 2.2
	// captureRatio is how much stronger a frame must be to survive a later one: 10 dB.
	captureRatio = 10
)

// NewDCF returns the radio of IEEE 802.11 as ns-2 models it, with RTS and CTS before every unicast.
func NewDCF[P any](medium *Medium, handler Handler[P]) Link[P] {
	timing := ns2Timing(medium.Bitrate)
	r := newDCF(medium, handler, timing, manners{wary: true, urgentFirst: true})
	r.phy = newChannel(medium, timing, r.carriers)
	r.traits = Traits{NeedsARP: true}
	return r
}

// channel is the physical layer of ns-2, in which a frame decodes within one circle and is sensed
// within another.
type channel struct {
	medium   *Medium
	eifs     time.Duration
	spacing  spacing
	rings    *mobility.Rings
	legs     []mobility.Leg
	carriers []carrier
	onset    onset
	// Room for the lists of one frame, so that it allocates none.
	scratch, exposed []sim.NodeID
}

// onset is a frame as it begins, for the listeners of one ring.
type onset struct {
	reception
	busyUntil sim.Time
	origin    mobility.Point
	// rival is the sender of the last frame that it overlapped. Most of its listeners have the same.
	rival       sim.NodeID
	rivalOrigin mobility.Point
}

func newChannel(medium *Medium, timing *timing, carriers []carrier) *channel {
	return &channel{
		medium: medium, eifs: timing.eifs, spacing: timing.spacing, carriers: carriers,
		rings: mobility.NewRings(medium.Field, medium.Range, float64(senseFactor*medium.Range)),
		legs:  medium.Field.Legs(), scratch: make([]sim.NodeID, len(carriers)),
	}
}

func (ch *channel) begin(from sim.NodeID, frame *burst) {
	m, own := ch.medium, &ch.carriers[from]
	now := m.Clock.Now()
	end := now.Add(frame.airtime)
	own.occupy(now, end, &ch.spacing)
	own.sendingUntil = end
	if own.heard.decodable {
		ch.spoil(own)
	}
	near, far := ch.rings.Around(from, now)
	if m.Partitioned() {
		near, far = ch.unwalled(from, near, far)
	}
	f := &ch.onset
	f.since, f.until, f.from = now, end, from
	f.origin, f.rival = ch.legs[from].At(now), sim.Nobody

	f.decodable, f.busyUntil = true, end
	ch.contest(ch.reach(near))
	f.decodable, f.busyUntil = false, end.Add(ch.eifs)
	ch.contest(ch.reach(far))

	if m.silences > 0 {
		ch.deafen(from, near)
	}
	if m.states != nil {
		ch.charge(near, frame.airtime)
		ch.charge(far, frame.airtime)
	}
}

// unwalled returns the listeners that no wall shields from a sender, valid until the next call.
func (ch *channel) unwalled(from sim.NodeID, near, far []sim.NodeID) (_, _ []sim.NodeID) {
	walled := func(at sim.NodeID) bool { return ch.medium.walled(from, at) }
	ch.exposed = append(append(ch.exposed[:0], near...), far...)
	return slices.DeleteFunc(ch.exposed[:len(near)], walled), slices.DeleteFunc(ch.exposed[len(near):], walled)
}

// reach makes the channel busy at the onset's listeners, and takes the receivers that are plainly free. It
// returns the others. This is the simulator's busiest loop, and calls nothing, so its values stay in registers.
func (ch *channel) reach(listeners []sim.NodeID) (contested []sim.NodeID) {
	carriers, now, count := ch.carriers, ch.onset.since, 0
	for _, at := range listeners {
		c := &carriers[at]
		c.occupy(now, ch.onset.busyUntil, &ch.spacing)
		if c.heard.until < now && c.sendingUntil <= now {
			c.heard = ch.onset.reception
		} else {
			ch.scratch[count] = at
			count++
		}
	}
	return ch.scratch[:count]
}

// contest settles whether the onset takes each node's receiver, and whether the node can then decode it.
// It can take one from another frame only if both began together: the nearer arrives first.
func (ch *channel) contest(listeners []sim.NodeID) {
	f := &ch.onset
	now, afterEIFS := f.since, f.until+sim.Time(ch.eifs)
	for _, at := range listeners {
		c := &ch.carriers[at]
		takes, together, outlasts := c.free(now), c.heard.since == now, f.until > c.heard.until
		if takes {
			c.heard = reception{since: now, until: f.until, from: f.from}
		} else if c.heard.decodable || together || outlasts {
			if f.rival != c.heard.from {
				f.rival, f.rivalOrigin = c.heard.from, ch.medium.Field.Position(c.heard.from, now)
			}
			here := ch.legs[at].At(now)
			first := twoRayLoss(f.rivalOrigin.SquaredDistance(here))
			second := twoRayLoss(f.origin.SquaredDistance(here))
			takes = together && first >= captureRatio*second
			if second < captureRatio*first {
				ch.spoil(c)
				if takes || outlasts {
					c.heard.from, c.heard.until = f.from, f.until
				}
			}
		}
		if takes && f.decodable && c.sendingUntil <= now {
			c.heard.decodable = true
		} else {
			c.reserve(afterEIFS)
		}
	}
}

// spoil makes a node lose the frame that it is receiving.
func (ch *channel) spoil(c *carrier) {
	c.heard.decodable = false
	c.reserve(c.heard.until + sim.Time(ch.eifs))
}

// deafen takes a frame that has just begun from the listeners that are off the air.
func (ch *channel) deafen(from sim.NodeID, listeners []sim.NodeID) {
	for _, at := range listeners {
		if c := &ch.carriers[at]; !ch.medium.OnAir(at) && c.decodes(from) {
			ch.spoil(c)
		}
	}
}

// charge counts a frame as received wherever it is sensed, as ns-2's energy model does.
func (ch *channel) charge(listeners []sim.NodeID, airtime time.Duration) {
	for _, at := range listeners {
		ch.medium.states.receive(at, airtime)
	}
}

func (ch *channel) end(from sim.NodeID, frame *transmission, joules float64) (decoders []sim.NodeID, arrived bool) {
	m, listeners, whole := ch.medium, ch.rings.Inner(from), !frame.cutShort
	var addressee *carrier
	var quietUntil, addresseeBusy sim.Time
	if frame.to != sim.Nobody {
		addressee, quietUntil = &ch.carriers[frame.to], m.Clock.Now().Add(frame.reserves)
		arrived, addresseeBusy = addressee.decodes(from), addressee.busyUntil
	}
	decoders = ch.scratch[:0]
	if whole && m.Loss == 0 && m.silences == 0 && !m.Partitioned() {
		decoders, listeners = ch.decodeWhileAble(from, listeners, joules, quietUntil)
	}
	for _, at := range listeners {
		c := &ch.carriers[at]
		switch {
		case !c.decodes(from):
		case whole && m.decodes(from, at, joules):
			c.heard.decodable = false
			c.reserve(quietUntil)
			decoders = append(decoders, at)
		default:
			ch.spoil(c)
			arrived = arrived && at != frame.to
		}
	}
	if arrived { // only bystanders keep quiet
		addressee.busyUntil = addresseeBusy
	}
	return decoders, arrived
}

// decodeWhileAble is the quick way of end, for a medium without faults. It leaves the rest of the
// listeners once it comes to one whose battery would run out.
func (ch *channel) decodeWhileAble(from sim.NodeID, listeners []sim.NodeID, joules float64, quietUntil sim.Time) (decoders, rest []sim.NodeID) {
	carriers, count := ch.carriers, 0
	batteries := ch.medium.batteries[:len(carriers)]
	for i, at := range listeners {
		c := &carriers[at]
		if !c.decodes(from) {
			continue
		}
		battery := batteries[at]
		if !battery.Drain(joules) {
			return ch.scratch[:count], listeners[i:]
		}
		batteries[at], c.heard.decodable = battery, false
		c.reserve(quietUntil)
		ch.scratch[count] = at
		count++
	}
	return ch.scratch[:count], nil
}

func (ch *channel) signals(from sim.NodeID, decoders []sim.NodeID, into []float64) []float64 {
	now, model := ch.medium.Clock.Now(), twoRay{ch.medium.Range}
	legs := ch.medium.Field.LegsAt(now, decoders)
	origin := ch.medium.Field.Position(from, now)
	for _, at := range decoders {
		into = append(into, model.signal(origin.SquaredDistance(legs[at].At(now))))
	}
	return into
}

func (ch *channel) reset(node sim.NodeID) { ch.carriers[node].heard.decodable = false }

func (ch *channel) idle(node sim.NodeID) bool { return ch.carriers[node].idle(ch.medium.Clock.Now()) }

// ns-2 looks at a reservation only when the CTS is due, and its timeouts outlast the response.
func (*channel) reserved(sim.NodeID) bool           { return false }
func (*channel) receivingUntil(sim.NodeID) sim.Time { return 0 }
