package core

import (
	"slices"
	"time"

	"github.com/hopcache/hopcache/internal/host/agenda"
	"github.com/hopcache/hopcache/internal/live/wire"
	"github.com/hopcache/hopcache/sim"
)

const (
	// maxBurstBytes bounds the datagrams that are kept in case a receiver asks for them.
	maxBurstBytes = 2 << 20
	// A receiver asks for up to maxResend datagrams at a time, once their sender has paused for resendDelay.
	maxResend, resendDelay = 32, 40 * time.Millisecond
)

// bursts mends the frames whose datagrams go all at once, and not in a flow: broadcasts, and frames of
// two datagrams. A receiver asks for those that it lacks, and gets the very same bytes again.
//
// Invariant: bytes is the size of all that is in sent.
type bursts struct {
	*env
	sent      []burst // oldest first
	bytes     int
	assembler wire.Assembler
	askers    []asker // by sender
}

type burst struct {
	first     uint64 // the counter of part 0
	datagrams [][]byte
	packet    Packet
	at        sim.Time
}

// asker asks one sender, at growing intervals while nothing comes.
type asker struct {
	timer agenda.Event
	wait  time.Duration
}

func (b *bursts) keep(first uint64, datagrams [][]byte, p Packet) {
	b.sent, b.bytes = append(b.sent, burst{first, datagrams, p, b.now.Steady}), b.bytes+len(datagrams)*wire.MaxDatagram
	for b.bytes > maxBurstBytes || b.now.Steady.Sub(b.sent[0].at) > b.longestTrip() {
		b.bytes -= len(b.sent[0].datagrams) * wire.MaxDatagram
		b.sent[0], b.sent = burst{}, b.sent[1:]
	}
}

func (b *bursts) takeResend(r wire.Resend, from int) {
	i := slices.IndexFunc(b.sent, func(s burst) bool { return s.first == r.First })
	if i < 0 || r.Boot != b.Boot {
		return
	}
	p, left := b.sent[i].packet, maxResend
	p.Reach, p.To, p.Parts = Routed, from, len(b.sent[i].datagrams)
	for part, datagram := range b.sent[i].datagrams {
		if r.Parts.Has(part) && left > 0 {
			p.Bytes, p.Part, left = datagram, part, left-1
			b.node.endpoint.emit(p)
		}
	}
}

// add takes a datagram's chunk, and returns its frame if that is now whole.
func (b *bursts) add(h wire.Header, label wire.Label, chunk []byte) (frame string, whole bool) {
	frame, whole = b.assembler.Add(h, label, chunk)
	b.trim()
	if label.Parts == 1 {
		return frame, whole
	}
	if label.Parts > 2 {
		b.node.endpoint.notePart()
	}
	if whole {
		b.node.peers.noteLarge(h.Sender, true)
	}
	if a := &b.askers[h.Sender]; b.node.endpoint.knowsControl(h.Sender) {
		a.wait, a.timer.Fire = resendDelay+b.node.peers.roundTrip(h.Sender), func() { b.ask(h.Sender) }
		b.after(&a.timer, a.wait)
	}
	return frame, whole
}

func (b *bursts) ask(sender int) {
	b.trim()
	requests, a := b.assembler.Missing(sender, maxResend), &b.askers[sender]
	for _, r := range requests {
		b.node.endpoint.sendControl(sender, ackKind, wire.Control{Resend: &r}, "")
	}
	if len(requests) > 0 {
		a.wait += a.wait / 2
		b.after(&a.timer, a.wait)
	}
}

func (b *bursts) trim() {
	b.assembler.Trim(b.now.Wall.Add(-b.longestTrip()), func(sender, datagrams int) {
		b.stats.Dropped[wire.Incomplete] += uint64(datagrams - 1)
		b.drop(wire.Incomplete, sender, nil)
		b.node.peers.noteLarge(sender, false)
	})
}
