package radio

import (
	"github.com/hopcache/hopcache/internal/host/agenda"
	"github.com/hopcache/hopcache/sim"
)

// The widest contention window, in slots, and the attempts after which a sender gives up.
const (
	maxWindow  = 1023
	shortLimit = 7 // RTS in a row without a CTS, or data frames that need no RTS without an ACK
	longLimit  = 4 // other data frames without an ACK
)

// dcfOptions are the rules in which the DCFs of ns-2 and of ns-3 differ.
type dcfOptions struct {
	// rtsThreshold is the bytes of the largest unicast frame that needs no RTS.
	rtsThreshold int
	// immediateAccess spares the backoff of a frame that finds the channel idle.
	immediateAccess bool
	// ns2Handshake keeps a node in one exchange at a time, and has it sense the channel before a CTS
	// and before the data that follows one.
	ns2Handshake bool
	// urgentFirst lets urgent frames jump the queue.
	urgentFirst bool
}

// dcf is the distributed coordination function of IEEE 802.11, over either physical layer. This
// file has a node's queue and its contention for the channel; exchange.go has the frames that
// follow once it has won. It holds a station and a carrier for each node, and only the physical
// layer knows where they are.
type dcf[P any] struct {
	dcfOptions
	traits     Traits
	phy        phy
	medium     *Medium
	carriers   []carrier
	timing     *timing
	clock      *agenda.Clock
	handler    Handler[P]
	overhearer Overhearer[P] // the handler, or nil
	sieve      Sieve[P]      // the same
	saver      *saver[P]     // nil without power save
	stations   []station[P]
	spare      queue[P]
	shown      Frame[P] // what the handler is receiving, safe from whatever it does to the sender
	// Room for the lists of one frame, so that it allocates none.
	addressee [1]sim.NodeID
	signals   []float64
}

// station is the link layer of one node: its queue, the frame that it is trying to send, and its timer.
//
// Invariants: current is nil exactly in the phase noFrame, and then nothing waits. While contending, the
// timer is due no later than the backoff ends. A frame leaves the station once, through finish or fail.
// out serves both the station's own exchange and its responses to others.
type station[P any] struct {
	id    sim.NodeID
	phase phase
	timer agenda.Event // ends the phase

	rand                      sim.Rand
	waiting                   queue[P]
	current                   *entry[P] // the frame that it is trying to send, or nil
	window                    int       // the contention window, in slots
	shortRetries, longRetries int

	out transmission
	// grantedUntil is the end of the data frame that the node's last CTS asked for.
	grantedUntil sim.Time
}

// phase is how far a station has got with its current frame.
type phase uint8

const (
	noFrame phase = iota
	contending
	awaitingCTS
	awaitingACK
	broadcasting
)

// newDCF returns a DCF that still lacks its physical layer.
func newDCF[P any](medium *Medium, handler Handler[P], timing *timing, options dcfOptions) *dcf[P] {
	r := &dcf[P]{
		dcfOptions: options, medium: medium, timing: timing, clock: medium.Clock, handler: handler,
		carriers: make([]carrier, medium.Nodes()), stations: make([]station[P], medium.Nodes()),
	}
	r.overhearer, _ = handler.(Overhearer[P])
	r.sieve, _ = handler.(Sieve[P])
	timerFired, frameEventFired := r.timerFunc(), r.frameEventFired
	for node := range r.stations {
		s := &r.stations[node]
		s.id, s.rand, s.window = sim.NodeID(node), sim.NewRand(medium.Seed, "backoff", node), timing.minWindow
		r.carriers[node].slots = noBackoff
		s.timer.Fire, s.out.event.Fire = timerFired, frameEventFired
	}
	r.saver = newSaver(r)
	return r
}

func (r *dcf[P]) Traits() Traits { return r.traits }

func (r *dcf[P]) Send(frame Frame[P]) {
	s, e := &r.stations[frame.From], r.newEntry(&frame)
	full := s.waiting.length+1 >= queueLimit
	urgent := frame.Urgent && r.urgentFirst
	switch {
	case s.current == nil && r.saver == nil:
		r.beginAccess(s, e)
	case !urgent && full:
		r.fail(e, QueueFull)
	case !urgent:
		s.waiting.pushBack(e)
	default:
		s.waiting.pushFront(e)
		if full {
			last := s.waiting.last
			r.failAll(s.waiting.extract(func(e *entry[P]) bool { return e == last }), QueueFull)
		}
	}
	if r.saver != nil {
		r.saver.resume(s)
	}
}

func (r *dcf[P]) newEntry(frame *Frame[P]) *entry[P] {
	e := r.spare.pop()
	if e == nil {
		e = &entry[P]{}
	}
	e.Frame, e.deferral = *frame, deferral{queued: r.clock.Now()}
	return e
}

func (r *dcf[P]) Withdraw(from, to sim.NodeID, chosen func(*P) bool) {
	taken := r.stations[from].waiting.extract(func(e *entry[P]) bool { return e.To == to && chosen(&e.Packet) })
	r.failAll(taken, RouteBroken)
}

func (r *dcf[P]) Reset(node sim.NodeID) {
	s, c := &r.stations[node], &r.carriers[node]
	r.clock.Cancel(&s.timer)
	if s.out.begun {
		s.out.cutShort = true
	} else {
		r.clock.Cancel(&s.out.event)
	}
	c.slots, s.grantedUntil = noBackoff, 0
	r.phy.reset(node)
	held := s.waiting
	if s.current != nil {
		held.pushFront(s.current)
	}
	s.waiting = queue[P]{}
	r.clearFrame(s)
	if r.saver != nil {
		r.saver.reset(s)
	}
	r.failAll(held, OffAir)
}

func (r *dcf[P]) clearFrame(s *station[P]) {
	s.current, s.phase, s.window, s.shortRetries, s.longRetries = nil, noFrame, r.timing.minWindow, 0, 0
}

// beginAccess begins to contend for a frame. It takes over what is left of the backoff that followed
// the previous one.
func (r *dcf[P]) beginAccess(s *station[P], e *entry[P]) {
	s.current = e
	c, now := &r.carriers[s.id], r.clock.Now()
	noneLeft := r.backoffEnd(s) <= now || r.immediateAccess && c.slots == 0
	if noneLeft && r.immediateAccess && r.phy.idle(s.id) {
		c.backOff(now, 0)
	} else if noneLeft {
		r.backOff(s)
	}
	r.contend(s)
}

func (r *dcf[P]) backoffEnd(s *station[P]) sim.Time {
	return r.carriers[s.id].backoffEnd(&r.timing.spacing)
}

func (r *dcf[P]) backOff(s *station[P]) {
	r.carriers[s.id].backOff(r.clock.Now(), s.rand.IntN(s.window+1))
}

func (r *dcf[P]) contend(s *station[P]) {
	s.phase = contending
	r.clock.Schedule(&s.timer, r.backoffEnd(s), s.id)
}

// rescheduleBackoff moves the timer of a node whose backoff ends sooner than it did.
func (r *dcf[P]) rescheduleBackoff(node sim.NodeID) {
	if s := &r.stations[node]; s.phase == contending {
		r.contend(s)
	}
}

// timerFunc returns what the stations' timers call. Most find only that their backoff was frozen
// meanwhile, and on a busy channel those are most of all events.
func (r *dcf[P]) timerFunc() func() {
	clock, medium, carriers, stations, spacing := r.clock, r.medium, r.carriers, r.stations, r.timing.spacing
	return func() {
		node := clock.Origin()
		s, end := &stations[node], carriers[node].backoffEnd(&spacing)
		if end > clock.Now() && s.phase == contending && medium.OnAir(node) {
			clock.Schedule(&s.timer, end, node)
		} else {
			r.timerExpired(s)
		}
	}
}

func (r *dcf[P]) timerExpired(s *station[P]) {
	switch {
	case !r.medium.OnAir(s.id):
		r.Reset(s.id)
	case s.phase != contending:
		r.timedOut(s)
	case r.saver != nil && !r.saver.mayGo(s.current):
		r.saver.startOver(s)
	default:
		r.beginExchange(s)
	}
}

func (r *dcf[P]) timedOut(s *station[P]) {
	receivingUntil := r.phy.receivingUntil(s.id)
	switch {
	case receivingUntil >= r.clock.Now(): // that frame may be the response
		r.clock.Schedule(&s.timer, receivingUntil+1, s.id)
	case s.phase == awaitingACK && r.needsRTS(s):
		r.unanswered(s, &s.longRetries, longLimit)
	default:
		r.unanswered(s, &s.shortRetries, shortLimit)
	}
}

func (r *dcf[P]) unanswered(s *station[P], retries *int, limit int) {
	*retries++
	if *retries < limit {
		r.retry(s)
		return
	}
	if r.saver != nil {
		r.saver.giveUp(s)
		return
	}
	// The handler comes before the next frame, so that it can withdraw those for the same link.
	r.handler.Fail(&s.current.Frame, LinkBroken)
	r.finish(s)
}

func (r *dcf[P]) retry(s *station[P]) {
	s.window = min(2*s.window+1, maxWindow)
	r.backOff(s)
	r.contend(s)
}

// succeed ends a frame that was acknowledged, or was a broadcast.
func (r *dcf[P]) succeed(s *station[P]) {
	if s.current.isAnnouncement {
		r.saver.announced(s)
	}
	r.finish(s)
}

// finish ends the current frame. A backoff follows even if no other waits, so that a node cannot
// hold on to the channel.
func (r *dcf[P]) finish(s *station[P]) {
	r.clock.Cancel(&s.timer)
	r.release(s.current)
	r.clearFrame(s)
	r.backOff(s)
	if r.saver != nil {
		r.saver.resume(s)
		return
	}
	s.current = s.waiting.pop()
	if s.current != nil {
		r.contend(s)
	}
}

func (r *dcf[P]) fail(e *entry[P], cause Cause) {
	if !e.isAnnouncement {
		r.handler.Fail(&e.Frame, cause)
	}
	r.release(e)
}

func (r *dcf[P]) failAll(frames queue[P], cause Cause) {
	for e := frames.pop(); e != nil; e = frames.pop() {
		r.fail(e, cause)
	}
}

func (r *dcf[P]) release(e *entry[P]) {
	e.Frame = Frame[P]{}
	r.spare.pushFront(e)
}
