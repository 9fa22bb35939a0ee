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

// dcf is the distributed coordination function of IEEE 802.11, over either physical layer. This
// file has a node's queue and its contention for the channel; exchange.go has the frames that
// follow once it has won.
type dcf[P any] struct {
	manners
	traits   Traits
	phy      phy
	medium   *Medium
	carriers []carrier
	timing   *timing
	clock    *agenda.Clock
	handler  Handler[P]
	curious  Overhearer[P] // the handler, or nil
	sieve    Sieve[P]      // the same
	stations []station[P]
	spare    queue[P]
	shown    Frame[P] // what the handler is receiving, safe from whatever it does to the sender
	// Room for the lists of one frame, so that it allocates none.
	addressee [1]sim.NodeID
	signals   []float64
}

// station is the link layer of one node.
type station[P any] struct {
	id    sim.NodeID
	phase phase
	timer agenda.Event // ends the phase

	rand                      sim.Rand
	waiting                   queue[P]
	current                   *entry[P] // the frame that it is trying to send, or nil
	window                    int
	shortRetries, longRetries int

	out transmission
	// grantedUntil is the end of the data frame that the node's last CTS asked for.
	grantedUntil sim.Time
}

// phase is how far a station has got with its current frame.
type phase uint8

const (
	resting phase = iota
	contending
	awaitingCTS
	awaitingACK
	broadcasting
)

// newDCF returns a DCF that still lacks its physical layer.
func newDCF[P any](medium *Medium, handler Handler[P], timing *timing, manners manners) *dcf[P] {
	r := &dcf[P]{
		manners: manners, medium: medium, timing: timing, clock: medium.Clock, handler: handler,
		carriers: make([]carrier, medium.Nodes()), stations: make([]station[P], medium.Nodes()),
	}
	r.curious, _ = handler.(Overhearer[P])
	r.sieve, _ = handler.(Sieve[P])
	timerFired, edgeReached := r.timerFunc(), r.edgeReached
	for node := range r.stations {
		s := &r.stations[node]
		s.id, s.rand, s.window = sim.NodeID(node), sim.NewRand(medium.Seed, "backoff", node), timing.minWindow
		r.carriers[node].slots = noBackoff
		s.timer.Fire, s.out.edge.Fire = timerFired, edgeReached
	}
	return r
}

func (r *dcf[P]) Traits() Traits { return r.traits }

func (r *dcf[P]) Send(frame Frame[P]) {
	s, e := &r.stations[frame.From], r.spare.pop()
	if e == nil {
		e = &entry[P]{}
	}
	e.Frame = frame
	full := s.waiting.length+1 >= queueLimit
	urgent := frame.Urgent && r.urgentFirst
	switch {
	case s.current == nil:
		r.serve(s, e)
	case !urgent && full:
		r.fail(e, QueueFull)
	case !urgent:
		s.waiting.pushBack(e)
	default:
		s.waiting.pushFront(e)
		if last := s.waiting.last; full {
			r.failAll(s.waiting.extract(func(e *entry[P]) bool { return e == last }), QueueFull)
		}
	}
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
		r.clock.Cancel(&s.out.edge)
	}
	c.slots, s.grantedUntil = noBackoff, 0
	r.phy.reset(node)
	held := s.waiting
	if s.current != nil {
		held.pushFront(s.current)
	}
	s.waiting = queue[P]{}
	r.rest(s)
	r.failAll(held, OffAir)
}

func (r *dcf[P]) rest(s *station[P]) {
	s.current, s.phase, s.window, s.shortRetries, s.longRetries = nil, resting, r.timing.minWindow, 0, 0
}

// serve begins to contend for a frame. It takes over what is left of the backoff that followed
// the previous one.
func (r *dcf[P]) serve(s *station[P], e *entry[P]) {
	s.current = e
	c, now := &r.carriers[s.id], r.clock.Now()
	noneLeft := r.backoffEnd(s) <= now || r.eager && c.slots == 0
	switch {
	case !noneLeft:
	case r.eager && r.phy.idle(s.id):
		c.backOff(now, 0)
	default:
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

// hurry moves the timer of a node whose backoff ends sooner than it did.
func (r *dcf[P]) hurry(node sim.NodeID) {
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
			r.endPhase(s)
		}
	}
}

func (r *dcf[P]) endPhase(s *station[P]) {
	switch {
	case !r.medium.OnAir(s.id):
		r.Reset(s.id)
	case s.phase != contending:
		r.timedOut(s)
	default:
		r.open(s)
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
	if *retries++; *retries < limit {
		r.retry(s)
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

// finish ends the current frame. A backoff follows even if no other waits, so that a node cannot
// hold on to the channel.
func (r *dcf[P]) finish(s *station[P]) {
	r.clock.Cancel(&s.timer)
	r.release(s.current)
	r.rest(s)
	r.backOff(s)
	if s.current = s.waiting.pop(); s.current != nil {
		r.contend(s)
	}
}

func (r *dcf[P]) fail(e *entry[P], cause Cause) {
	r.handler.Fail(&e.Frame, cause)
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
