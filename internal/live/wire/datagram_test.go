package wire_test

import (
	"bytes"
	"crypto/aes"
	"crypto/cipher"
	"crypto/hmac"
	"crypto/sha256"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/hopcache/hopcache/consistency/none"
	"github.com/hopcache/hopcache/internal/live/wire"
	"github.com/hopcache/hopcache/internal/testkit"
	"github.com/hopcache/hopcache/sim"
)

var (
	secret  = bytes.Repeat([]byte{7}, 32)
	keyring = wire.NewKeyring(secret, "cluster", "parameters")
	boot    = wire.Boot{1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 200}
	frames  = []wire.Frame{
		{Opened: 1, Saves: 2, Post: &wire.Post{From: 257, To: -1, Routed: true, Message: "m"}},
		{Flood: &wire.Flood{ID: wire.FloodID{From: 3, Began: 4, Serial: 5}, Hops: 6, Limit: 7, Message: "m"}},
		{Write: &wire.Request{Serial: 1, Attempt: 2, Deadline: 3, Write: wire.Write{Name: "k", Value: "v", Conditions: []wire.Condition{{Not: true, Versions: []uint64{4}}}}}},
		{Result: &wire.Result{Boot: boot, Serial: 1, Attempt: 2, Outcome: wire.Outcome{Verdict: wire.Stuck, Version: 4, Committed: 5}}},
		{Ping: &wire.Ping{First: true, Witness: wire.Witness{Boot: boot, Saves: 9}}},
		{Pong: &wire.Pong{Echo: 1, Witness: wire.Witness{Saves: 9}}},
	}
)

// If this fails, old and new nodes cannot talk: raise wire.Format, and rewrite docs/live-formats.md.
func TestTheBytesOfFormat1(t *testing.T) {
	var text strings.Builder
	fmt.Fprintf(&text, "the item of 2/key\n  %d\n", wire.ItemOf(2, "key"))
	fmt.Fprintf(&text, "a bucket with gone, deleted at version 2 and stamp 4, and key=value at version 300 and stamp 5\n  %x\n", bucket)
	fmt.Fprintf(&text, "the Reply of the scheme none with it, as item 513 at version 7, granted at 1000 for ever\n  %x\n",
		encode(t, newCodec(t, none.Request{}, none.Reply{}), none.Reply{Copy: aCopy()}))
	for _, frame := range frames {
		body := []any{frame.Post, frame.Flood, frame.Write, frame.Result, frame.Ping, frame.Pong}[slices.IndexFunc(frames, func(f wire.Frame) bool { return f == frame })]
		fmt.Fprintf(&text, "the frame %d %d %T %+v\n  %x\n", frame.Opened, frame.Saves, body, body, wire.Marshal(frame))
	}
	fmt.Fprintf(&text, "the text \"frame\" from node 1 to all at stamp 258, with 32 bytes 07 as the secret, the id \"cluster\" and the parameters \"parameters\"\n  %x\n",
		keyring.Session(1, boot).Seal(wire.Label{Stamp: 258, To: wire.Everyone}, "frame")[0])
	testkit.Golden(t, "format-1.txt", text.String())
}

func TestADatagramOpensAsTheManualSays(t *testing.T) {
	datagram := keyring.Session(1, boot).Seal(wire.Label{Stamp: 258, To: 3, Probe: true}, "frame")[0]
	mac := func(key []byte, parts ...[]byte) []byte {
		h := hmac.New(sha256.New, key)
		h.Write(slices.Concat(parts...))
		return h.Sum(nil)
	}
	c, p := sha256.Sum256([]byte("cluster")), sha256.Sum256([]byte("parameters"))
	block, _ := aes.NewCipher(mac(mac(datagram[16:28], secret), []byte("hopcache key"), datagram[2:4], c[:], p[:], []byte{1}))
	gcm, _ := cipher.NewGCM(block)
	plain, err := gcm.Open(nil, append(make([]byte, 4), datagram[28:36]...), datagram[40:], datagram[:40])
	if want := "\x00\x00\x00\x00\x00\x00\x01\x02\x00\x03\x00\x00\x00\x01\x01frame"; err != nil || string(plain) != want {
		t.Errorf("it holds %q, %v", plain, err)
	}
}

func TestTheManualHasEveryCause(t *testing.T) {
	page, err := os.ReadFile("../../../docs/live-formats.md")
	if err != nil {
		t.Fatal(err)
	}
	for cause := range wire.Explanations {
		if !bytes.Contains(page, []byte("| `"+cause+"` |")) {
			t.Errorf("it lacks %s", cause)
		}
	}
}

func open(k *wire.Keyring, datagram []byte) (wire.Header, wire.Label, []byte, wire.Cause) {
	h, cause := k.Read(datagram)
	if cause != "" {
		return h, wire.Label{}, nil, cause
	}
	label, chunk, cause := k.Session(h.Sender, h.Boot).Open(h, datagram)
	return h, label, chunk, cause
}

func TestNoChangedBitAndNoCutGetsThrough(t *testing.T) {
	datagram := keyring.Session(1, boot).Seal(wire.Label{Stamp: 5}, "frame")[0]
	for i := range 8 * len(datagram) {
		changed := bytes.Clone(datagram)
		changed[i/8] ^= 1 << (i % 8)
		want := []wire.Cause{wire.Foreign, wire.Foreign, wire.OtherFormat, wire.Mangled}[min(i/8, 3)]
		if _, _, _, cause := open(keyring, changed); cause != want {
			t.Errorf("with bit %d changed, the cause is %q, want %q", i, cause, want)
		}
	}
	for end := range datagram {
		if _, _, _, cause := open(keyring, datagram[:end]); cause == "" {
			t.Errorf("its first %d bytes open", end)
		}
	}
}

func TestPartsJoinInAnyOrderAndAreBounded(t *testing.T) {
	session, frame := keyring.Session(1, boot), strings.Repeat("0123456", wire.MaxFrame/7)
	var assembler wire.Assembler
	add := func(datagram []byte) (string, bool) {
		h, label, chunk, cause := open(keyring, datagram)
		if cause != "" || len(datagram) > wire.MaxDatagram {
			t.Fatalf("a datagram of %d bytes has the cause %q", len(datagram), cause)
		}
		return assembler.Add(h, label, chunk)
	}
	for i, datagram := range slices.Backward(session.Seal(wire.Label{}, frame)) {
		if got, whole := add(datagram); whole != (i == 0) || whole && got != frame {
			t.Fatalf("after part %d, whole is %v, with %d bytes", i, whole, len(got))
		}
	}
	for stamp := range sim.Time(300) {
		add(session.Seal(wire.Label{Stamp: stamp}, frame[:2000])[1])
	}
	trim := func(before sim.Time) (count int) {
		assembler.Trim(before, func(_, datagrams int) { count += datagrams })
		return count
	}
	if beyondLimit, old := trim(0), trim(100); beyondLimit != 44 || old != 56 {
		t.Errorf("of 300 halves, %d went for the limit, and then %d for their age", beyondLimit, old)
	}
}

func TestTheWindowAdmitsEachCounterOnce(t *testing.T) {
	var window wire.Window
	seen, highest, r := map[uint64]bool{}, uint64(5000), sim.NewRand(1, "window", 0)
	window.Admit(highest)
	seen[highest] = true
	for range 100_000 {
		counter := highest - uint64(r.IntN(4200))
		if r.Chance(0.05) {
			counter = highest + uint64(r.IntN(1<<r.IntN(14)))
		}
		highest = max(highest, counter)
		var want wire.Cause
		if highest-counter >= 4096 {
			want = wire.TooOld
		} else if seen[counter] {
			want = wire.Replayed
		}
		seen[counter] = true
		if got := window.Admit(counter); got != want {
			t.Fatalf("%d, behind %d, has the cause %q, want %q", counter, highest, got, want)
		}
	}
}
