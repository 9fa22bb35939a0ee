package core_test

import (
	"strings"
	"testing"
	"time"

	"github.com/hopcache/hopcache/consistency/fcpp"
	"github.com/hopcache/hopcache/internal/live/wire"
	"github.com/hopcache/hopcache/sim"
)

// FuzzControl gives an owner two well-sealed controls of any content from one reader, while a transfer is
// under way to that reader. The owner must go on serving the other.
func FuzzControl(f *testing.F) {
	frame := wire.Marshal(wire.Control{Fetch: &wire.Fetch{Name: "key"}}.Frame())
	payload := wire.PayloadOf(frame)
	f.Add(wire.Marshal(wire.Control{Head: &wire.Head{Payload: payload, Serial: 1, Stamp: epoch.Add(3 * epsilon)}}), wire.Marshal(wire.Control{Part: &wire.Part{Payload: payload, Bytes: frame}}))
	f.Add(wire.Marshal(wire.Control{Ack: &wire.Ack{Number: 5, Has: "\x0f"}}), wire.Marshal(wire.Control{Resend: &wire.Resend{Boot: wire.Boot{1}, Parts: "\xff"}}))
	f.Add(wire.Marshal(wire.Control{Fetched: &wire.Fetched{}}), wire.Marshal(wire.Control{Goodbye: &wire.Goodbye{Released: true}}))
	f.Fuzz(func(t *testing.T, first, second string) {
		r := newRig(t, fcpp.NewPoll())
		owner := r.hosts[0]
		owner.put(valueOf(1, 5000)).wantVersion(1)
		r.lose = toNode(1)
		r.hosts[1].get()
		r.pass(2 * time.Millisecond)
		session := r.keyring().OwnSession(1, wire.Boot{200})
		for _, control := range []string{first, second} {
			frame := wire.Frame{Post: &wire.Post{From: int(sim.Nobody), Message: control}}
			for _, datagram := range session.Seal(wire.Label{Stamp: owner.instant().Wall}, wire.Marshal(frame)) {
				owner.receive(datagram)
			}
		}
		if owner.node.State().Dropped[wire.OtherParameters] > 0 {
			t.Fatal("the test's datagrams do not open")
		}
		r.hosts[2].get().wantVersion(1)
	})
}

// keyring follows the manual.
func (r *rig) keyring() *wire.Keyring {
	codec, err := wire.NewCodec(r.terms.Messages, wire.MaxNodes+len(r.hosts))
	if err != nil {
		r.t.Fatal(err)
	}
	lines := []string{r.terms.Scheme.Name(), "", "strong 18000000000 1", "100000000 5000000000 500000000 30000000000", codec.Layout()}
	return wire.NewKeyring(make([]byte, 32), "cluster", strings.Join(lines, "\n"))
}
