package core

import (
	"slices"
	"strings"
	"time"

	"github.com/hopcache/hopcache/internal/host/agenda"
	"github.com/hopcache/hopcache/internal/live/wire"
	"github.com/hopcache/hopcache/sim"
)

// What may wait for one peer. Further frames are dropped.
const maxFlowBytes, maxFlowFrames = 4 << 20, 1024

// rememberedPayloads is how many delivered payloads a flow presumes its peer to have still.
const rememberedPayloads = 64

// flow sends the large frames for one peer, oldest first and as fast as its window allows. It sends
// again only what was lost, which it detects as QUIC does (RFC 9002, section 6). Frames with the same
// payload share one transfer, so the retry of a scheme or a write costs one datagram.
//
// Invariants: inFlight has the pieces that are flying, by number. The timer is pending while there is a transfer.
type flow struct {
	*env
	to        int
	transfers []*transfer
	inFlight  []*piece
	delivered []wire.Payload // the latest last
	window    window
	timer     agenda.Event

	lastNumber, lastSerial uint64
}

// transfer is one payload, with the heads that the peer has not confirmed.
type transfer struct {
	payload wire.Payload
	data    string
	parts   []*piece
	heads   []*piece
	packet  Packet   // of the latest frame
	stamp   sim.Time // of the same
}

// piece is a head or a part.
type piece struct {
	of    *transfer
	head  *wire.Head // nil for a part
	index int
	state pieceState
	// number is that of its last datagram; or once it is confirmed, the flow's last number at that time.
	number uint64
	sent   departure
}

type pieceState uint8

const (
	unsent pieceState = iota // or lost
	flying
	confirmed
)

func newFlow(e *env, to int) *flow {
	f := &flow{env: e, to: to, window: newWindow()}
	f.timer.Fire = f.probe
	return f
}

// add takes a frame, and the part of it that a retry would repeat, if that is known.
func (f *flow) add(frame, bulk string, p Packet) {
	before, after, found := strings.Cut(frame, bulk)
	if !found || len(before)+len(after) > wire.MaxHead {
		before, bulk, after = "", frame, ""
	}
	before, after = strings.Clone(before), strings.Clone(after) // or each head would keep its whole frame alive
	f.expire()
	t := f.transferOf(bulk)
	if t == nil {
		f.drop(wire.Overload, f.to, nil)
		return
	}
	f.lastSerial++
	t.packet, t.stamp = p, f.node.devices.stamp()
	t.heads = append(t.heads, &piece{of: t, head: &wire.Head{Payload: t.payload, Serial: f.lastSerial, Stamp: t.stamp, Before: before, After: after}})
	if len(f.inFlight) == 0 {
		f.window.resume(f.now.Steady)
	}
	f.fillWindow()
}

// transferOf finds or begins a payload's transfer. It returns nil if there is no room.
func (f *flow) transferOf(data string) *transfer {
	payload, bytes, frames := wire.PayloadOf(data), len(data), 0
	var found *transfer
	for _, t := range f.transfers {
		bytes, frames = bytes+len(t.data), frames+max(len(t.heads), 1)
		if t.payload == payload {
			found = t
		}
	}
	switch {
	case frames >= maxFlowFrames || found == nil && bytes > maxFlowBytes:
		return nil
	case found != nil:
		return found
	}
	t, state := &transfer{payload: payload, data: data}, unsent
	if slices.Contains(f.delivered, payload) {
		state = confirmed // the ack of the head will tell if that is no longer so
	}
	for index := range payload.Parts() {
		t.parts = append(t.parts, &piece{of: t, index: index, state: state, number: f.lastNumber})
	}
	f.transfers = append(f.transfers, t)
	return t
}

// expire gives up the frames that the peer would drop as too old.
func (f *flow) expire() {
	oldest := f.now.Wall.Add(-f.longestTrip())
	f.transfers = slices.DeleteFunc(f.transfers, func(t *transfer) bool {
		t.heads = slices.DeleteFunc(t.heads, func(p *piece) bool { return p.head.Stamp < oldest })
		if t.stamp < oldest {
			f.drop(wire.Incomplete, f.to, nil)
			f.node.peers.noteLarge(f.to, false)
		}
		return t.stamp < oldest
	})
	f.inFlight = slices.DeleteFunc(f.inFlight, func(p *piece) bool { return p.of.stamp < oldest })
}

func (f *flow) fillWindow() {
	for _, t := range f.transfers {
		if len(f.inFlight) >= f.window.size() {
			break
		}
		for _, p := range slices.Concat(t.heads, t.parts) {
			if p.state == unsent && len(f.inFlight) < f.window.size() {
				f.send(p)
			}
		}
	}
	if len(f.transfers) == 0 {
		f.timers.Cancel(&f.timer)
	} else if !f.timer.Pending() {
		f.after(&f.timer, f.window.probeTimeout())
	}
}

func (f *flow) send(p *piece) {
	f.lastNumber++
	p.state, p.number, p.sent = flying, f.lastNumber, f.window.depart(f.now.Steady)
	f.inFlight = append(f.inFlight, p)
	t, control := p.of, wire.Control{Head: p.head}
	packet := t.packet
	packet.Parts = 1 + len(t.parts)
	if p.head != nil {
		p.head.Number = p.number
	} else {
		from, to := t.payload.Span(p.index)
		control.Part, packet.Part = &wire.Part{Number: p.number, Payload: t.payload, Index: p.index, Bytes: t.data[from:to]}, 1+p.index
	}
	f.node.endpoint.transmit(control.Frame(), "", packet)
}

// probe follows a time without acks. It sends the oldest piece again, whose ack will show what else was lost.
func (f *flow) probe() {
	f.expire()
	f.window.timedOut()
	if len(f.inFlight) > 0 {
		oldest := f.inFlight[0]
		f.inFlight = f.inFlight[1:]
		f.send(oldest)
	}
	f.fillWindow()
}

func (f *flow) takeAck(ack wire.Ack) {
	if i := slices.IndexFunc(f.inFlight, func(p *piece) bool { return p.number == ack.Number && p.of.payload.Digest == ack.Digest }); i >= 0 {
		f.window.acked(f.inFlight[i].sent, f.now.Steady)
		f.inFlight[i].state, f.inFlight[i].number = confirmed, f.lastNumber
	}
	if i := slices.IndexFunc(f.transfers, func(t *transfer) bool { return t.payload.Digest == ack.Digest }); i >= 0 {
		f.takeParts(i, ack)
	}
	f.inFlight = slices.DeleteFunc(f.inFlight, func(p *piece) bool {
		if p.state == flying && f.isLost(p, ack.Number) {
			p.state = unsent
		}
		return p.state != flying
	})
	f.timers.Cancel(&f.timer)
	f.fillWindow()
}

// takeParts notes which parts of a transfer the peer has, and ends the transfer if it has everything.
func (f *flow) takeParts(index int, ack wire.Ack) {
	t, whole := f.transfers[index], true
	for _, p := range t.parts {
		switch has := ack.Has.Has(p.index); {
		case has && p.state != confirmed:
			p.state, p.number = confirmed, f.lastNumber
		case !has && p.state == confirmed && ack.Number > p.number: // the peer has forgotten it since
			p.state = unsent
		}
		whole = whole && p.state == confirmed
	}
	t.heads = slices.DeleteFunc(t.heads, func(p *piece) bool { return p.state == confirmed })
	if whole && len(t.heads) == 0 {
		f.transfers = slices.Delete(f.transfers, index, index+1)
		f.delivered = append(f.delivered[max(len(f.delivered)+1-rememberedPayloads, 0):], t.payload)
		f.node.peers.noteLarge(f.to, true)
	}
}

// isLost reports whether a piece is too far behind one that has been acknowledged for reordering to explain it.
func (f *flow) isLost(p *piece, acked uint64) bool {
	const reordering = 3
	age := f.now.Steady.Sub(p.sent.at)
	return p.number+reordering <= acked || p.number < acked && age > f.window.roundTrip()*5/4+time.Millisecond
}

func (f *flow) clear() {
	f.transfers, f.inFlight = nil, nil
	f.timers.Cancel(&f.timer)
}
