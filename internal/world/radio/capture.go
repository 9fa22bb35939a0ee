package radio

import (
	"github.com/hopcache/hopcache/internal/world/mobility"
	"github.com/hopcache/hopcache/sim"
)

// captureRatio is how much stronger a frame must be to survive one that overlaps it: 10 dB.
const captureRatio = 10

// newFrame is a frame in the instant in which it begins, as the listeners of one ring get it.
// It is valid only during ns2Channel.begin.
type newFrame struct {
	reception          // what a free receiver takes on
	busyUntil sim.Time // its end, and an EIFS more for those who are too far to decode it
	origin    mobility.Point
	// The sender of the frame that it overlapped at the last listener, and where that sender is. Most
	// listeners have the same one, so this spares looking it up.
	other       sim.NodeID
	otherOrigin mobility.Point
}

// offer gives the new frame to the listeners of one ring. Each of them senses the channel busy.
func (ch *ns2Channel) offer(listeners []sim.NodeID) {
	f := &ch.newFrame
	afterEIFS := f.until + sim.Time(ch.eifs)
	others := ch.lockFreeReceivers(listeners)
	for _, at := range others {
		c := &ch.carriers[at]
		locked := c.free(f.since)
		if locked {
			c.heard = reception{since: f.since, until: f.until, from: f.from}
		} else if f.canChange(&c.heard) {
			locked = ch.overlap(at)
		}

		sending := c.sendingUntil > f.since
		if locked && f.decodable && !sending {
			c.heard.decodable = true
		} else {
			c.extendBusy(afterEIFS)
		}
	}
}

// lockFreeReceivers does the usual case of offer, a node that neither sends nor has heard anything up
// to this instant, and returns the other listeners. It is the simulator's busiest loop. It calls
// nothing that is not inlined, so its values stay in registers.
func (ch *ns2Channel) lockFreeReceivers(listeners []sim.NodeID) (others []sim.NodeID) {
	carriers, now, count := ch.carriers, ch.newFrame.since, 0
	for _, at := range listeners {
		c := &carriers[at]
		c.senseBusy(now, ch.newFrame.busyUntil, &ch.spacing)
		if c.heard.until < now && c.sendingUntil <= now {
			c.heard = ch.newFrame.reception
		} else {
			ch.scratch[count] = at
			count++
		}
	}
	return ch.scratch[:count]
}

// canChange is false for a reception that is lost already, began earlier and ends no sooner.
// Then the powers need not be compared.
func (f *newFrame) canChange(old *reception) bool {
	return old.decodable || old.since == f.since || f.until > old.until
}

// overlap applies ns-2's rule of capture at a node whose receiver is locked on another frame, and
// reports whether the new frame takes the receiver over.
func (ch *ns2Channel) overlap(at sim.NodeID) (captured bool) {
	c, f := &ch.carriers[at], &ch.newFrame
	old := &c.heard
	if f.other != old.from {
		f.other, f.otherOrigin = old.from, ch.medium.Field.Position(old.from, f.since)
	}
	here := ch.legs[at].At(f.since)
	oldLoss := twoRayLoss(f.otherOrigin.SquaredDistance(here))
	newLoss := twoRayLoss(f.origin.SquaredDistance(here))

	oldSurvives := newLoss >= captureRatio*oldLoss
	if oldSurvives {
		return false
	}
	ch.corrupt(c)

	// Only the frame that arrives first can capture a receiver. Of two that begin together, that is the nearer.
	captured = old.since == f.since && oldLoss >= captureRatio*newLoss
	// After a collision the receiver stays with the frame that ends last.
	if captured || f.until > old.until {
		old.from, old.until = f.from, f.until
	}
	return captured
}

// corrupt makes a node lose the frame that it is receiving, and so wait an EIFS after it.
func (ch *ns2Channel) corrupt(c *carrier) {
	c.heard.decodable = false
	c.extendBusy(c.heard.until + sim.Time(ch.eifs))
}
