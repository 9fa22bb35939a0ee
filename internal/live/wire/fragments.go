package wire

import (
	"bytes"
	"slices"

	"github.com/hopcache/hopcache/sim"
)

// The most that an Assembler holds. Beyond either, the oldest frames give way.
const (
	maxUnfinished      = 256
	maxUnfinishedBytes = 8 << 20
)

// Assembler joins the parts of frames. The zero value is empty.
type Assembler struct {
	unfinished []*unfinished // oldest first
	bytes      int
}

type unfinished struct {
	first   Header // of part 0; the others have the counters after it
	stamp   sim.Time
	chunks  [][]byte
	arrived int
	bytes   int
}

// Add takes a datagram that a Window has admitted, and returns its frame if that is now whole.
func (a *Assembler) Add(h Header, label Label, chunk []byte) (frame string, whole bool) {
	if label.Parts == 1 {
		return string(chunk), true
	}
	h.Counter -= uint64(label.Part)
	i := slices.IndexFunc(a.unfinished, func(u *unfinished) bool { return u.first == h && len(u.chunks) == label.Parts })
	if i < 0 {
		i = len(a.unfinished)
		a.unfinished = append(a.unfinished, &unfinished{first: h, stamp: label.Stamp, chunks: make([][]byte, label.Parts)})
	}
	u := a.unfinished[i]
	if u.chunks[label.Part] == nil {
		u.chunks[label.Part] = chunk
		u.arrived++
		u.bytes += len(chunk)
		a.bytes += len(chunk)
	}
	if u.arrived < label.Parts {
		return "", false
	}
	a.unfinished = slices.Delete(a.unfinished, i, i+1)
	a.bytes -= u.bytes
	return string(bytes.Join(u.chunks, nil)), true
}

// Missing returns requests for up to so many datagrams that a sender's unfinished frames lack, oldest frame first.
func (a *Assembler) Missing(sender, most int) (requests []Resend) {
	for _, u := range a.unfinished {
		if u.first.Sender != sender || most == 0 {
			continue
		}
		parts := PartSetOf(len(u.chunks), func(index int) bool {
			if u.chunks[index] != nil || most == 0 {
				return false
			}
			most--
			return true
		})
		requests = append(requests, Resend{Boot: u.first.Boot, First: u.first.Counter, Parts: parts})
	}
	return requests
}

// Trim gives up the frames stamped before a time, and those beyond the limits. It tells of each, with the number of its datagrams.
func (a *Assembler) Trim(before sim.Time, gaveUp func(sender, datagrams int)) {
	for len(a.unfinished) > 0 {
		oldest := a.unfinished[0]
		if oldest.stamp >= before && len(a.unfinished) <= maxUnfinished && a.bytes <= maxUnfinishedBytes {
			break
		}
		a.unfinished = slices.Delete(a.unfinished, 0, 1)
		a.bytes -= oldest.bytes
		gaveUp(oldest.first.Sender, oldest.arrived)
	}
}
