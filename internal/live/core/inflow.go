package core

import (
	"slices"
	"strings"
	"time"

	"github.com/hopcache/hopcache/internal/host/agenda"
	"github.com/hopcache/hopcache/internal/live/wire"
	"github.com/hopcache/hopcache/sim"
)

// What is kept of one peer's flow. Beyond it, the payload that was least recently used gives way.
const (
	maxInflowBytes, maxInflowPayloads = 2 << 20, 256
	maxHeads                          = 64 // for each payload
	payloadLasts                      = 30 * time.Second
)

// inflow joins the parts of one peer's large frames. It keeps a payload for a while, whole or not, so
// a message that is sent again goes on where the last one ended.
//
// Invariants: bytes is the size of all payloads. Only one that lacks parts has heads. The sweeper is pending while there is any.
type inflow struct {
	*env
	payloads []*assembly // the last used comes last
	bytes    int
	sweeper  agenda.Event
}

// assembly is a payload, as far as it has come.
type assembly struct {
	wire.Payload
	parts   []string // "" for one that is missing
	missing int
	heads   []heldHead
	usedAt  sim.Time
}

type heldHead struct {
	wire.Head
	from origin
}

func newInflow(e *env) *inflow {
	in := &inflow{env: e}
	in.sweeper.Fire = in.sweep
	return in
}

// takeHead acknowledges a head, and keeps it unless it is a repeat.
func (in *inflow) takeHead(head wire.Head, from origin) wire.Cause {
	if !head.Payload.Valid() || head.Stamp > from.stamp {
		return wire.Malformed
	}
	a := in.use(head.Payload)
	if from.session.heads.Admit(head.Serial) == "" {
		a.heads = append(a.heads[max(len(a.heads)+1-maxHeads, 0):], heldHead{head, from})
	}
	return in.acknowledge(a, head.Number, from)
}

func (in *inflow) takePart(part wire.Part, from origin) wire.Cause {
	if !part.Payload.Valid() || part.Index < 0 || part.Index >= part.Payload.Parts() {
		return wire.Malformed
	}
	if begin, end := part.Payload.Span(part.Index); len(part.Bytes) != end-begin {
		return wire.Malformed
	}
	in.node.endpoint.notePart()
	a := in.use(part.Payload)
	if a.parts[part.Index] == "" {
		a.parts[part.Index] = part.Bytes
		a.missing--
	}
	return in.acknowledge(a, part.Number, from)
}

// acknowledge also passes on the frames that are now whole.
func (in *inflow) acknowledge(a *assembly, number uint64, from origin) wire.Cause {
	has := wire.PartSetOf(len(a.parts), func(index int) bool { return a.parts[index] != "" })
	in.node.endpoint.sendControl(from.Sender, ackKind, wire.Control{Ack: &wire.Ack{Number: number, Digest: a.Digest, Has: has}}, "")
	if a.missing > 0 || len(a.heads) == 0 {
		return ""
	}
	heads, data := a.heads, strings.Join(a.parts, "")
	a.heads = nil
	if wire.PayloadOf(data) != a.Payload {
		a.parts, a.missing = make([]string, len(a.parts)), len(a.parts)
		return wire.Malformed
	}
	in.node.peers.noteLarge(from.Sender, true)
	for _, head := range heads {
		head.from.stamp = head.Stamp
		in.node.endpoint.receiveWhole(head.Before+data+head.After, head.from)
	}
	return ""
}

// use finds or begins a payload's assembly.
func (in *inflow) use(payload wire.Payload) *assembly {
	var a *assembly
	if i := slices.IndexFunc(in.payloads, func(a *assembly) bool { return a.Payload == payload }); i >= 0 {
		a = in.payloads[i]
		in.payloads = slices.Delete(in.payloads, i, i+1)
	} else {
		a = &assembly{Payload: payload, parts: make([]string, payload.Parts()), missing: payload.Parts()}
		in.bytes += payload.Size
	}
	a.usedAt, in.payloads = in.now.Steady, append(in.payloads, a)
	in.sweep()
	return a
}

func (in *inflow) sweep() {
	for len(in.payloads) > 0 {
		oldest := in.payloads[0]
		left := oldest.usedAt.Add(payloadLasts).Sub(in.now.Steady)
		if left > 0 && in.bytes <= maxInflowBytes && len(in.payloads) <= maxInflowPayloads {
			in.after(&in.sweeper, left)
			return
		}
		if oldest.missing > 0 {
			in.stats.Dropped[wire.Incomplete] += uint64(len(oldest.parts) - oldest.missing)
		}
		in.bytes, in.payloads = in.bytes-oldest.Size, slices.Delete(in.payloads, 0, 1)
	}
}

// underWay reports whether a frame is still arriving.
func (in *inflow) underWay() bool {
	return slices.ContainsFunc(in.payloads, func(a *assembly) bool { return a.missing > 0 && in.now.Steady.Sub(a.usedAt) < in.longestTrip() })
}
