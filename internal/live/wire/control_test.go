package wire_test

import (
	"encoding/json"
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/hopcache/hopcache/internal/live/wire"
	"github.com/hopcache/hopcache/internal/testkit"
)

var (
	payload  = wire.Payload{Digest: "0123456789abcdef", Size: 3}
	controls = []wire.Control{
		{Head: &wire.Head{Number: 1, Payload: payload, Serial: 2, Stamp: 3, Before: "b", After: "a"}},
		{Part: &wire.Part{Number: 2, Payload: payload, Index: 0, Bytes: "abc"}},
		{Ack: &wire.Ack{Number: 2, Digest: payload.Digest, Has: wire.PartSetOf(10, func(i int) bool { return i == 0 || i == 9 })}},
		{Resend: &wire.Resend{Boot: boot, First: 5, Parts: "\x02"}},
		{Fetch: &wire.Fetch{Serial: 1, Name: "k", Has: -1}},
		{Fetched: &wire.Fetched{Boot: boot, Serial: 1, Bucket: string(wire.EmptyBucket)}},
		{Goodbye: &wire.Goodbye{Released: true}},
	}
)

// If this fails, old and new nodes cannot talk.
func TestTheBytesOfRevision2(t *testing.T) {
	var text strings.Builder
	for _, control := range controls {
		var bodies map[string]json.RawMessage
		described, _ := json.Marshal(control)
		_ = json.Unmarshal(described, &bodies)
		for name, body := range bodies {
			if string(body) != "null" {
				fmt.Fprintf(&text, "the frame of the %s %s\n  %x\n", name, body, wire.Marshal(control.Frame()))
			}
		}
	}
	fmt.Fprintf(&text, "the digest of \"abc\"\n  %x\n", wire.PayloadOf("abc").Digest)
	fmt.Fprintf(&text, "the first counter\n  %x\n", keyring.OwnSession(1, boot).Seal(wire.Label{}, "frame")[0][28:36])
	testkit.Golden(t, "revision-2.txt", text.String())
}

func TestEachPieceOfATransferFitsOneDatagram(t *testing.T) {
	largest := wire.Payload{Digest: payload.Digest, Size: wire.MaxFrame}
	half := strings.Repeat("x", wire.MaxHead/2)
	for _, control := range []wire.Control{
		{Head: &wire.Head{Number: math.MaxUint64, Payload: largest, Serial: math.MaxUint64, Stamp: math.MaxInt64, Before: half, After: half}},
		{Part: &wire.Part{Number: math.MaxUint64, Payload: largest, Index: largest.Parts(), Bytes: strings.Repeat("x", wire.PartSize)}},
	} {
		frame := control.Frame()
		frame.Opened, frame.Saves = math.MaxUint64, math.MaxUint64
		if size := len(wire.Marshal(frame)); size > wire.MaxChunk {
			t.Errorf("a frame has %d bytes, and a datagram holds %d", size, wire.MaxChunk)
		}
	}
}
