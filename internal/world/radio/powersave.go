package radio

import (
	"slices"

	"github.com/hopcache/hopcache/internal/host/agenda"
	"github.com/hopcache/hopcache/sim"
	"github.com/hopcache/hopcache/sim/lapse"
)

// saver is the DCF's part in power save. It chooses which of a station's waiting frames is next.
//
// Inside a window a station sends only announcements (ATIM frames) and broadcasts of the timing
// InWindow. Outside it sends to those whom it has woken, or who have promised to be awake. A station
// knows that only from the frames that it has decoded. A frame that loses its chance goes back to the
// front of the queue. Only a station with frames has an alarm, so an idle network costs no events.
type saver[P any] struct {
	*dcf[P]
	*PowerSave
	dozers []dozer
}

// dozer is what power save adds to a station.
type dozer struct {
	// awake has the neighbours that have promised to be awake, until the promise ends.
	awake lapse.Map[sim.NodeID, struct{}]
	// woken is the announcements that the station has made, and expected those that it has received.
	woken, expected announcements
	// exchangeEnd is the end of the last exchange in which it was the addressee.
	exchangeEnd sim.Time
	// turn is when it begins to send in the present window, or in the next.
	turn  sim.Time
	alarm agenda.Event // due at its turn, or when the window closes
}

// deferral is what power save notes about a waiting frame.
type deferral struct {
	queued sim.Time
	// lastUntil is set once the frame has told its addressee that no more follow. Retries may go on until then.
	lastUntil                 sim.Time
	shortRetries, longRetries uint8
	// reannounced is set once the frame has used up its retries on an addressee that may have dozed off.
	reannounced bool
	// isAnnouncement marks a frame of the link layer's own, which has no packet.
	isAnnouncement bool
}

// announcement says that frames will follow from one node, to another or to Nobody.
type announcement struct{ from, to sim.NodeID }

// announcements are those of one interval whose frames have not all come.
type announcements struct {
	open  []announcement
	until sim.Time
}

func (l *announcements) add(a announcement, until sim.Time) {
	if until != l.until {
		l.open, l.until = l.open[:0], until
	}
	if !slices.Contains(l.open, a) {
		l.open = append(l.open, a)
	}
}

func (l *announcements) has(a announcement, now sim.Time) bool {
	return now < l.until && slices.Contains(l.open, a)
}

func (l *announcements) remove(a announcement) {
	l.open = slices.DeleteFunc(l.open, func(other announcement) bool { return other == a })
}

// newSaver returns nil without power save.
func newSaver[P any](r *dcf[P]) *saver[P] {
	if r.medium.PowerSave == nil {
		return nil
	}
	p := &saver[P]{dcf: r, PowerSave: r.medium.PowerSave, dozers: make([]dozer, len(r.stations))}
	ring := func() { p.ring(&r.stations[r.clock.Origin()]) }
	for node := range p.dozers {
		p.dozers[node].turn, p.dozers[node].alarm.Fire = -1, ring
	}
	return p
}

// resume lets a station contend for the next frame that may go now, unless it is busy with one.
func (p *saver[P]) resume(s *station[P]) {
	if s.current == nil {
		if e := p.next(s); e != nil {
			s.shortRetries, s.longRetries = int(e.shortRetries), int(e.longRetries)
			if e.Spread && e.Timing == sim.Announced {
				p.backOffWidely(s)
			}
			p.beginAccess(s, e)
		}
	}
	p.setAlarm(s)
	p.updateNeed(s)
}

// backOffWidely draws from the widest contention window that leaves the neighbours' wait time to spare.
// After a window all senders begin together, so a hidden one would ruin the same broadcast every time.
func (p *saver[P]) backOffWidely(s *station[P]) {
	now := p.clock.Now()
	slots := min(maxWindow, int(p.waitEnd(now).Sub(now)/p.timing.slot)/4)
	p.carriers[s.id].backOff(now, s.rand.IntN(max(slots, s.window)+1))
}

// next takes the frame that a station is to send now from its queue, or makes an announcement, or returns nil.
func (p *saver[P]) next(s *station[P]) *entry[P] {
	now := p.clock.Now()
	if s.waiting.length == 0 || p.inWindow(now) && now < p.turn(s, p.intervalStart(now)) {
		return nil
	}
	if e := s.waiting.take(p.mayGo); e != nil || !p.inWindow(now) {
		return e
	}
	subject := s.waiting.find(p.needsAnnouncement)
	if subject == nil {
		return nil
	}
	e := p.newEntry(&Frame[P]{From: s.id, To: subject.To})
	e.isAnnouncement, e.shortRetries = true, subject.shortRetries
	return e
}

// turn returns when a station begins to send in the window that opens at start. It is somewhere in
// the first half. If all began at once, the first backoff would be too short to keep them apart.
func (p *saver[P]) turn(s *station[P], start sim.Time) sim.Time {
	d := &p.dozers[s.id]
	if d.turn < start {
		d.turn = start.Add(s.rand.Duration(p.Window / 2))
	}
	return d.turn
}

// mayGo reports whether a frame may begin now.
func (p *saver[P]) mayGo(e *entry[P]) bool {
	now, d := p.clock.Now(), &p.dozers[e.From]
	switch {
	case p.inWindow(now):
		return e.isAnnouncement || e.Timing == sim.InWindow
	case e.isAnnouncement:
		return false
	case e.Timing == sim.InWindow:
		return e.queued < p.windowEnd(now) // it has missed its window
	case e.Timing == sim.AtOnce:
		return true
	}
	return now < e.lastUntil || d.woken.has(announcement{e.From, e.To}, now) || d.knowsAwake(e.To, now)
}

// needsAnnouncement is asked in a window. A promise that ends soon after it may not last until the frame's turn.
func (p *saver[P]) needsAnnouncement(e *entry[P]) bool {
	now, d := p.clock.Now(), &p.dozers[e.From]
	return e.Timing == sim.Announced && !d.woken.has(announcement{e.From, e.To}, now) && !d.knowsAwake(e.To, p.waitEnd(now))
}

func (d *dozer) knowsAwake(neighbour sim.NodeID, at sim.Time) bool {
	_, awake := d.awake.Live(neighbour, at)
	return awake
}

// putBack ends a station's contention for its current frame, which keeps the count of its retries.
// Those of an announcement count for the first frame that it announces.
func (p *saver[P]) putBack(s *station[P]) {
	e := s.current
	if e.isAnnouncement {
		if subject := s.waiting.firstFor(e.To); subject != nil {
			subject.shortRetries = uint8(s.shortRetries)
		}
		p.release(e)
	} else {
		e.shortRetries, e.longRetries = uint8(s.shortRetries), uint8(s.longRetries)
		s.waiting.pushFront(e)
	}
	p.clock.Cancel(&s.timer)
	p.clearFrame(s)
}

// startOver puts a station's current frame back, if it has one, and chooses again after a new backoff.
func (p *saver[P]) startOver(s *station[P]) {
	if s.current != nil {
		p.putBack(s)
	}
	p.backOff(s)
	p.resume(s)
}

func (p *saver[P]) setAlarm(s *station[P]) {
	now, alarm := p.clock.Now(), &p.dozers[s.id].alarm
	start := p.intervalStart(now)
	switch {
	case s.current == nil && s.waiting.length == 0:
		p.clock.Cancel(alarm)
	case alarm.Pending():
	case !p.inWindow(now):
		p.clock.Schedule(alarm, p.turn(s, start.Add(p.Interval)), s.id)
	case now < p.turn(s, start):
		p.clock.Schedule(alarm, p.turn(s, start), s.id)
	default:
		p.clock.Schedule(alarm, p.windowEnd(now), s.id)
	}
}

// ring is for a station whose frames may now go in another order. An exchange that is under way goes on.
func (p *saver[P]) ring(s *station[P]) {
	switch {
	case !p.medium.OnAir(s.id):
		p.Reset(s.id)
	case s.phase == noFrame || s.phase == contending:
		p.startOver(s)
	default:
		p.setAlarm(s)
	}
}

// updateNeed keeps a radio awake while it sends, takes part in an exchange, or waits for announced frames.
func (p *saver[P]) updateNeed(s *station[P]) {
	d := &p.dozers[s.id]
	needed := d.exchangeEnd
	if s.current != nil {
		needed = sim.Never
	} else if len(d.expected.open) > 0 {
		needed = max(needed, d.expected.until)
	}
	if w := &p.medium.wakeful[s.id]; needed != w.needed {
		p.medium.setWakefulness(s.id, w.promised, needed)
	}
}

// frameEnded shows a station's frame to those who decoded it, before any of them acts on it.
func (p *saver[P]) frameEnded(s *station[P], decoders []sim.NodeID) {
	now, out, promise := p.clock.Now(), &s.out, p.medium.promise(s.id)
	subject := announcement{s.id, out.to}
	isLast := out.kind == dataFrame && p.closes(s)
	for _, at := range decoders {
		listener, d := &p.stations[at], &p.dozers[at]
		if promise > now {
			d.awake.Put(s.id, struct{}{}, now, promise)
		}
		if out.to == at {
			d.exchangeEnd = max(d.exchangeEnd, now.Add(out.reserves))
		}
		if out.kind == announcementFrame && (out.to == at || out.to == sim.Nobody) {
			p.expect(at, subject)
		} else if isLast {
			d.expected.remove(subject)
		}
		p.resume(listener)
	}
}

// closes reports whether a station's current frame lets its addressees sleep, as no more of those
// that it announced follow. That is the bit More Data. The station then takes them for asleep.
func (p *saver[P]) closes(s *station[P]) bool {
	now, e, woken := p.clock.Now(), s.current, &p.dozers[s.id].woken
	subject := announcement{s.id, e.To}
	if !p.Early || e.Timing != sim.Announced {
		return false
	}
	if woken.has(subject, now) {
		if s.waiting.firstFor(e.To) != nil {
			return false
		}
		woken.remove(subject)
		e.lastUntil = woken.until
	}
	return true
}

// expect keeps a node awake for the frames that have just been announced to it.
func (p *saver[P]) expect(at sim.NodeID, a announcement) {
	until := p.waitEnd(p.clock.Now())
	if p.Early {
		p.dozers[at].expected.add(a, until)
	} else {
		p.medium.StayAwake(at, until)
	}
}

// announced is for a station whose announcement was acknowledged, or was a broadcast.
func (p *saver[P]) announced(s *station[P]) {
	to, until := s.current.To, p.waitEnd(p.clock.Now())
	p.dozers[s.id].woken.add(announcement{s.id, to}, until)
	if subject := s.waiting.firstFor(to); subject != nil {
		subject.shortRetries = 0
	}
	if !p.Early {
		p.medium.StayAwake(s.id, until)
	}
}

// giveUp is for a frame that has used up its retries. With an announcement, all that it announced fails.
func (p *saver[P]) giveUp(s *station[P]) {
	now, e, d := p.clock.Now(), s.current, &p.dozers[s.id]
	if e.lastUntil > 0 && !e.reannounced && !d.knowsAwake(e.To, now) {
		// The addressee may have the frame, and be asleep, if only the acknowledgement was lost.
		e.lastUntil, e.reannounced = 0, true
		s.shortRetries, s.longRetries = 0, 0
		p.startOver(s)
		return
	}
	d.awake.Delete(e.To)
	if e.isAnnouncement {
		p.failAll(s.waiting.extract(func(other *entry[P]) bool { return other.To == e.To }), LinkBroken)
	} else {
		p.handler.Fail(&e.Frame, LinkBroken)
	}
	p.finish(s)
}

// reset is for a station that has gone off the air, and has lost its frames.
func (p *saver[P]) reset(s *station[P]) {
	d := &p.dozers[s.id]
	d.awake, d.woken, d.expected, d.exchangeEnd = lapse.Map[sim.NodeID, struct{}]{}, announcements{}, announcements{}, 0
	p.resume(s)
}
