package radio

import (
	"math"
	"time"

	"github.com/hopcache/hopcache/internal/host/agenda"
	"github.com/hopcache/hopcache/internal/world/mobility"
	"github.com/hopcache/hopcache/sim"
)

// SINR describes the radio that follows power. Config.Range is then its mean range.
type SINR struct {
	Standard *Standard
	// BasicRate is the bits a second of broadcasts and RTS. It and Config.Bitrate are rates of the standard.
	BasicRate float64
	// RTSAbove is the bytes of the largest unicast frame that needs no RTS.
	RTSAbove int
	Exponent float64 // of the path loss
	Nakagami float64 // m, or 0 for no fading
	// Shadowing is a standard deviation in dB, and ShadowingDistance the metres over which it changes.
	Shadowing, ShadowingDistance float64
}

// Horizon returns the metres beyond which a frame has no effect. Under the SINR radio, fading and
// shadowing there lift about one signal in a hundred to a power that counts.
func (c *Config) Horizon() float64 {
	const deviations = 2.33
	if c.SINR == nil {
		return float64(senseFactor * c.Range)
	}
	shadow, fade := deviations*c.SINR.Shadowing, 0.0
	if c.SINR.Nakagami > 0 {
		fade = newFading(c.SINR.Nakagami).strongest(deviations)
	}
	margin := math.Sqrt(float64(shadow*shadow) + float64(fade*fade))
	return c.reach(detectedDBm - c.SINR.Standard.floor + margin)
}

// NewSINR returns the radio of IEEE 802.11 as ns-3 models it, on a medium whose Config has SINR.
func NewSINR[P any](medium *Medium, handler Handler[P]) Link[P] {
	config := medium.SINR
	timing := config.Standard.timing(medium.Bitrate, config.BasicRate)
	r := newDCF(medium, handler, timing, dcfOptions{rtsThreshold: config.RTSAbove, immediateAccess: true})
	r.phy = newSINRChannel(medium, timing, r.carriers, r.rescheduleBackoff)
	r.traits = Traits{SoftRange: true, SendsAtOnce: true}
	return r
}

const (
	// detectionTime is how long a receiver takes to notice a frame. Until then it may send into it.
	detectionTime = 4 * time.Microsecond
	// detectionDB is the SINR that it needs for that.
	detectionDB = 4
)

// sinrChannel is the physical layer in which powers add up, and errors depend on the rate. It holds
// a receiver and a sender for each node.
//
// Invariants: a receiver locks on at most one frame, and never while its node sends. The errors of a
// locked frame are brought up to date before the signals at its receiver change.
type sinrChannel struct {
	medium   *Medium
	standard *Standard
	timing   *timing
	conditions
	// The weakest signal that counts, the sum that makes the channel busy, and the SINR for a lock.
	floor, busy, detectable float64
	errors                  []errorModel // by rate

	path    *logDistance
	fading  *fading // or nil
	horizon float64 // metres beyond which a frame is ignored
	index   *mobility.Index

	carriers  []carrier
	receivers []receiver
	senders   []sender
	// rescheduleBackoff tells the DCF that a node's backoff ends sooner than it did.
	rescheduleBackoff func(sim.NodeID)
	// Room for the lists of one frame, so that it allocates none.
	around  []Neighbour
	decoded []sim.NodeID
}

// sender is the frame that a node has on the air.
type sender struct {
	detection agenda.Event
	end       sim.Time
	errors    *errorModel
	// noticed is the nodes that the frame may keep busy, and after its detection those that follow it.
	noticed []arrival
	fades   normalStream
}

type arrival struct {
	at    sim.NodeID
	free  bool // the node was neither sending nor receiving when the frame began
	power float64
}

func newSINRChannel(medium *Medium, timing *timing, carriers []carrier, rescheduleBackoff func(sim.NodeID)) *sinrChannel {
	standard := medium.SINR.Standard
	ch := &sinrChannel{
		medium: medium, standard: standard, timing: timing, carriers: carriers, rescheduleBackoff: rescheduleBackoff,
		floor: fromDecibels(standard.floor - detectedDBm), busy: fromDecibels(standard.busy - detectedDBm),
		detectable: fromDecibels(detectionDB),
		path:       medium.propagation.(*logDistance),
		receivers:  make([]receiver, len(carriers)), senders: make([]sender, len(carriers)),
	}
	for _, rate := range standard.rates {
		ch.errors = append(ch.errors, newErrorModel(rate))
	}
	ch.conditions = conditions{noise: fromDecibels(standard.noise - detectedDBm), headerErrors: &ch.errors[0]}
	if medium.SINR.Nakagami > 0 {
		ch.fading = newFading(medium.SINR.Nakagami)
	}
	ch.horizon = medium.Horizon()
	ch.index = mobility.NewIndex(medium.Field, ch.horizon)
	detect := func() { ch.detect(medium.Clock.Origin()) }
	for node := range carriers {
		ch.receivers[node].rand = sim.NewRand(medium.Seed, "bit errors", node)
		ch.senders[node].fades.Rand = sim.NewRand(medium.Seed, "fading", node)
		ch.senders[node].detection.Fire = detect
	}
	return ch
}

func (ch *sinrChannel) begin(from sim.NodeID, frame *phyFrame) {
	m, s := ch.medium, &ch.senders[from]
	now := m.Clock.Now()
	s.end, s.errors, s.noticed = now.Add(frame.airtime), ch.errorsAt(frame.rate), s.noticed[:0]
	ch.reset(from)
	ch.sense(from, now, s.end)
	ch.carriers[from].sendingUntil = s.end

	ch.around = m.within(ch.index, ch.horizon, from, ch.around[:0])
	for _, listener := range ch.around {
		power := ch.path.steady(from, listener.ID, listener.SquaredDistance)
		if ch.fading != nil {
			power = float64(power * ch.fading.draw(&s.fades))
		}
		if power >= ch.floor {
			ch.arrive(s, listener.ID, power, now)
		}
	}
	m.Clock.Schedule(&s.detection, now.Add(detectionTime), from)
}

func (ch *sinrChannel) errorsAt(rate float64) *errorModel {
	i := 0
	for ch.errors[i].rate != rate {
		i++
	}
	return &ch.errors[i]
}

// arrive adds a frame's signal to those at a node.
func (ch *sinrChannel) arrive(s *sender, at sim.NodeID, power float64, now sim.Time) {
	r := &ch.receivers[at]
	r.expire(now, &ch.conditions)
	if r.lock.held {
		r.addErrors(now, &ch.conditions)
	}
	r.add(signal{s.end, power})
	if r.total() >= ch.busy {
		free := !r.following(now) && ch.carriers[at].sendingUntil <= now
		s.noticed = append(s.noticed, arrival{at, free, power})
	}
}

// detect lets the nodes around a sender notice its frame. Of several that begin together only the
// strongest can have the SINR for a lock, and a later frame never takes a receiver over.
func (ch *sinrChannel) detect(from sim.NodeID) {
	s, now := &ch.senders[from], ch.medium.Clock.Now()
	followers := s.noticed[:0]
	for _, a := range s.noticed {
		r := &ch.receivers[a.at]
		r.expire(now, &ch.conditions)
		if quiet := r.quietAt(ch.busy); quiet > now {
			ch.sense(a.at, now, quiet)
		}
		free := a.free && !r.lock.held && ch.carriers[a.at].sendingUntil <= now && ch.medium.listens(a.at)
		if free && a.power >= 1 && r.sinr(a.power, &ch.conditions) >= ch.detectable {
			ch.follow(from, a, now)
			followers = append(followers, a)
		}
	}
	s.noticed = followers
}

// follow locks a node's receiver on a frame that it has just detected.
func (ch *sinrChannel) follow(from sim.NodeID, a arrival, now sim.Time) {
	s, r := &ch.senders[from], &ch.receivers[a.at]
	began := now.Add(-detectionTime)
	header := began.Add(ch.standard.preamble)
	r.lock = lock{
		held: true, from: from, power: a.power, errors: s.errors,
		countedUntil: header, payload: header.Add(ch.standard.header), end: s.end,
	}
	if began <= r.confirmBy {
		ch.reserve(a.at, r.announcedUntil)
	}
	if ch.medium.states != nil {
		ch.medium.states.receive(a.at, s.end.Sub(began))
	}
}

// sense makes a node find power on the channel.
func (ch *sinrChannel) sense(node sim.NodeID, now, until sim.Time) {
	r := &ch.receivers[node]
	r.sensedUntil = max(r.sensedUntil, until)
	ch.carriers[node].senseBusy(now, until, &ch.timing.spacing)
}

func (ch *sinrChannel) reserve(node sim.NodeID, until sim.Time) {
	r := &ch.receivers[node]
	r.reservedUntil = max(r.reservedUntil, until)
	ch.carriers[node].extendBusy(until)
}

func (ch *sinrChannel) end(from sim.NodeID, frame *transmission, joules float64) (decoders []sim.NodeID, arrived bool) {
	decoders = ch.decoders(from, joules, !frame.cutShort)
	if frame.to == sim.Nobody {
		return decoders, false
	}
	return decoders, ch.setNAV(decoders, &frame.header)
}

func (ch *sinrChannel) decoders(from sim.NodeID, joules float64, whole bool) []sim.NodeID {
	m, now := ch.medium, ch.medium.Clock.Now()
	ch.decoded = ch.decoded[:0]
	for _, a := range ch.senders[from].noticed {
		r := &ch.receivers[a.at]
		r.expire(now, &ch.conditions)
		if !r.lock.held || r.lock.from != from {
			continue
		}
		r.lock.held = false
		if whole && r.survives() && m.decodes(from, a.at, joules) {
			ch.decoded = append(ch.decoded, a.at)
			ch.endEIFS(a.at)
		} else {
			ch.carriers[a.at].extendBusy(now.Add(ch.timing.eifs))
		}
	}
	return ch.decoded
}

// endEIFS is for a node that has decoded a frame, and so knows again what happens on the channel.
func (ch *sinrChannel) endEIFS(node sim.NodeID) {
	r, c := &ch.receivers[node], &ch.carriers[node]
	until := max(r.sensedUntil, r.reservedUntil, ch.medium.Clock.Now())
	if until < c.busyUntil {
		c.busyUntil = until
		ch.rescheduleBackoff(node)
	}
}

func (ch *sinrChannel) setNAV(decoders []sim.NodeID, in *header) (arrived bool) {
	now, t := ch.medium.Clock.Now(), ch.timing
	until := now.Add(in.reserves)
	confirmBy := now.Add(2*t.sifs + t.cts.airtime + 2*t.slot)
	for _, at := range decoders {
		r := &ch.receivers[at]
		switch {
		case at == in.to:
			arrived = true
		case in.kind == rtsFrame:
			r.announcedUntil, r.confirmBy = until, confirmBy
			ch.reserve(at, min(until, confirmBy.Add(ch.standard.preamble+ch.standard.header)))
		default:
			ch.reserve(at, until)
		}
	}
	return arrived
}

func (ch *sinrChannel) signals(_ sim.NodeID, decoders []sim.NodeID, into []float64) []float64 {
	for _, at := range decoders {
		into = append(into, ch.receivers[at].lock.power)
	}
	return into
}

func (ch *sinrChannel) reset(node sim.NodeID) { ch.receivers[node].lock.held = false }

func (ch *sinrChannel) idle(node sim.NodeID) bool {
	r := &ch.receivers[node]
	return max(r.sensedUntil, r.reservedUntil) <= ch.medium.Clock.Now()
}

func (ch *sinrChannel) reserved(node sim.NodeID) bool {
	return ch.receivers[node].reservedUntil > ch.medium.Clock.Now()
}

func (ch *sinrChannel) receivingUntil(node sim.NodeID) sim.Time {
	if l := &ch.receivers[node].lock; l.held && l.payload <= ch.medium.Clock.Now() {
		return l.end
	}
	return 0
}
