package radio

import (
	"slices"
	"time"

	"github.com/hopcache/hopcache/internal/world/mobility"
	"github.com/hopcache/hopcache/sim"
)

// senseFactor is how much further a frame keeps the channel busy than it decodes.
const senseFactor = 2.2

// NewDCF returns the radio of IEEE 802.11 as ns-2 models it, with RTS and CTS before every unicast.
func NewDCF[P any](medium *Medium, handler Handler[P]) Link[P] {
	timing := ns2Timing(medium.Bitrate)
	r := newDCF(medium, handler, timing, dcfOptions{ns2Handshake: true, urgentFirst: true})
	r.phy = newNS2Channel(medium, timing, r.carriers)
	r.traits = Traits{NeedsARP: medium.PowerSave == nil}
	return r
}

// ns2Channel is the physical layer of ns-2, in which a frame decodes within one circle and is sensed
// within another. It holds who is in those circles. What each node hears is in its carrier, and
// capture.go decides between frames that overlap.
//
// Invariants: a receiver is locked on at most one frame. It is decodable only from the inner circle,
// and only until the node sends or the frame's end is handled. Whoever senses a frame and does not
// decode it stays busy for an EIFS after it.
type ns2Channel struct {
	medium   *Medium
	eifs     time.Duration
	spacing  spacing
	rings    *mobility.Rings
	legs     []mobility.Leg
	carriers []carrier // shared with the DCF
	// Room for the work on one frame, so that it allocates nothing.
	newFrame         newFrame
	scratch, exposed []sim.NodeID
}

func newNS2Channel(medium *Medium, timing *timing, carriers []carrier) *ns2Channel {
	return &ns2Channel{
		medium: medium, eifs: timing.eifs, spacing: timing.spacing, carriers: carriers,
		rings: mobility.NewRings(medium.Field, medium.Range, float64(senseFactor*medium.Range)),
		legs:  medium.Field.Legs(), scratch: make([]sim.NodeID, len(carriers)),
	}
}

func (ch *ns2Channel) begin(from sim.NodeID, frame *phyFrame) {
	m, own := ch.medium, &ch.carriers[from]
	now := m.Clock.Now()
	end := now.Add(frame.airtime)
	own.senseBusy(now, end, &ch.spacing)
	own.sendingUntil = end
	if own.heard.decodable {
		ch.corrupt(own)
	}
	near, far := ch.rings.Around(from, now)
	if m.Partitioned() {
		near, far = ch.unwalled(from, near, far)
	}
	f := &ch.newFrame
	f.since, f.until, f.from = now, end, from
	f.origin, f.other = ch.legs[from].At(now), sim.Nobody

	f.decodable, f.busyUntil = true, end
	ch.offer(near)
	f.decodable, f.busyUntil = false, end.Add(ch.eifs)
	ch.offer(far)

	if m.silences > 0 || m.PowerSave != nil {
		ch.corruptUnheard(from, near)
	}
	if m.states != nil {
		ch.charge(near, frame.airtime)
		ch.charge(far, frame.airtime)
	}
}

// unwalled returns the listeners that no wall shields from a sender, valid until the next call.
func (ch *ns2Channel) unwalled(from sim.NodeID, near, far []sim.NodeID) (_, _ []sim.NodeID) {
	walled := func(at sim.NodeID) bool { return ch.medium.walled(from, at) }
	ch.exposed = append(append(ch.exposed[:0], near...), far...)
	return slices.DeleteFunc(ch.exposed[:len(near)], walled), slices.DeleteFunc(ch.exposed[len(near):], walled)
}

// corruptUnheard takes a frame that has just begun from the listeners that are off the air, or asleep.
func (ch *ns2Channel) corruptUnheard(from sim.NodeID, listeners []sim.NodeID) {
	for _, at := range listeners {
		c := &ch.carriers[at]
		if c.decodes(from) && !ch.medium.listens(at) {
			ch.corrupt(c)
		}
	}
}

// charge counts a frame as received wherever it is sensed, as ns-2's energy model does.
func (ch *ns2Channel) charge(listeners []sim.NodeID, airtime time.Duration) {
	for _, at := range listeners {
		ch.medium.states.receive(at, airtime)
	}
}

func (ch *ns2Channel) end(from sim.NodeID, frame *transmission, joules float64) (decoders []sim.NodeID, arrived bool) {
	if frame.to == sim.Nobody {
		return ch.decode(from, frame, joules, 0), false
	}
	addressee := &ch.carriers[frame.to]
	busyUntil := addressee.busyUntil
	decoders = ch.decode(from, frame, joules, ch.medium.Clock.Now().Add(frame.reserves))
	arrived = slices.Contains(decoders, frame.to)
	if arrived { // only bystanders keep quiet
		addressee.busyUntil = busyUntil
	}
	return decoders, arrived
}

// decode frees the receivers that have followed a frame to its end. It returns the nodes that got the
// frame, which keep quiet until nav.
func (ch *ns2Channel) decode(from sim.NodeID, frame *transmission, joules float64, nav sim.Time) []sim.NodeID {
	m, carriers, count := ch.medium, ch.carriers, 0
	whole := !frame.cutShort
	// Mostly only an empty battery can keep a node from the frame, and then the loop needs no call.
	faultless := whole && m.Loss == 0 && m.silences == 0 && !m.Partitioned()
	for _, at := range ch.rings.Inner(from) {
		c := &carriers[at]
		if !c.decodes(from) {
			continue
		}
		got := faultless && m.payIfAble(at, joules)
		if !got && whole {
			got = m.decodes(from, at, joules)
		}
		if !got {
			ch.corrupt(c)
			continue
		}
		c.heard.decodable = false
		c.extendBusy(nav)
		ch.scratch[count] = at
		count++
	}
	return ch.scratch[:count]
}

func (ch *ns2Channel) signals(from sim.NodeID, decoders []sim.NodeID, into []float64) []float64 {
	now, model := ch.medium.Clock.Now(), twoRay{ch.medium.Range}
	legs := ch.medium.Field.LegsAt(now, decoders)
	origin := ch.medium.Field.Position(from, now)
	for _, at := range decoders {
		into = append(into, model.signal(origin.SquaredDistance(legs[at].At(now))))
	}
	return into
}

func (ch *ns2Channel) reset(node sim.NodeID) { ch.carriers[node].heard.decodable = false }

func (ch *ns2Channel) idle(node sim.NodeID) bool {
	return ch.carriers[node].idle(ch.medium.Clock.Now())
}

// ns-2 looks at a reservation only when the CTS is due, and its timeouts outlast the response.
func (*ns2Channel) reserved(sim.NodeID) bool           { return false }
func (*ns2Channel) receivingUntil(sim.NodeID) sim.Time { return 0 }
