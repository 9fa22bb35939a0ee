package core_test

import (
	"bytes"
	"errors"
	"slices"
	"testing"
	"time"

	"github.com/hopcache/hopcache/consistency/fcpp"
	"github.com/hopcache/hopcache/internal/live/core"
	"github.com/hopcache/hopcache/internal/live/wire"
)

func TestANodeThatIsSetUpOtherwiseIsNamedAndHarmsNothing(t *testing.T) {
	for name, c := range map[string]struct {
		change func(*core.Config)
		cause  wire.Cause
		err    error
	}{
		"secret":     {func(c *core.Config) { c.Secret = bytes.Repeat([]byte{1}, 32) }, wire.OtherSecret, core.ErrSecret},
		"cluster":    {func(c *core.Config) { c.ClusterID = "other" }, wire.OtherCluster, core.ErrMismatch},
		"scheme":     {func(c *core.Config) { c.Scheme = fcpp.NewPoll() }, wire.OtherParameters, core.ErrMismatch},
		"parameters": {func(c *core.Config) { c.Parameters = "lease.duration=1" }, wire.OtherParameters, core.ErrMismatch},
		"delta":      {func(c *core.Config) { c.Requirement.Delta++ }, wire.OtherParameters, core.ErrMismatch},
		"epsilon":    {func(c *core.Config) { c.Epsilon++ }, wire.OtherParameters, core.ErrMismatch},
		"messages":   {func(c *core.Config) { c.Messages = c.Messages[:8] }, wire.OtherParameters, core.ErrMismatch},
	} {
		t.Run(name, func(t *testing.T) {
			_, owner, stranger, b := leaseRig(t)
			stranger.restart(c.change)

			stranger.get().wantError(core.ErrTimeout, c.err)
			stranger.put("two").wantError(core.ErrUnknown, core.ErrTimeout, c.err)

			owner.wantDropped(c.cause)
			if problem := owner.node.State().Problem; !errors.Is(problem, c.err) {
				t.Errorf("the owner's problem is %v", problem)
			}
			b.get().wantVersion(1)
		})
	}
}

func (r *rig) replay(tape []sent) {
	r.air = append(r.air, tape...)
	r.pass(time.Millisecond)
}

func TestReplaysChangeNothing(t *testing.T) {
	for name, c := range map[string]struct {
		meanwhile func(r *rig)
		cause     wire.Cause
	}{
		"at once":                     {func(*rig) {}, wire.Replayed},
		"after the receiver restarts": {func(r *rig) { r.hosts[0].restart(); r.pass(2 * epsilon) }, wire.BeforeStart},
		"long after it restarts":      {func(r *rig) { r.hosts[0].restart(); r.pass(10 * time.Second) }, wire.TooOld},
		"after the sender restarts often": {func(r *rig) {
			for range 6 {
				r.hosts[1].restart()
				r.pass(5 * time.Millisecond)
			}
		}, wire.Replayed},
	} {
		t.Run(name, func(t *testing.T) {
			r, owner, a, b := leaseRig(t)
			// It fails, so no receipt is stored. Taken again, it would succeed.
			a.put("replayed", wire.Condition{Versions: []uint64{2}}).wantError(core.ErrCondition)
			a.get().wantVersion(1)
			tape := slices.Clone(r.tape)
			b.put("two").wantVersion(2)

			c.meanwhile(r)
			grants := owner.node.State().Messages["Grant"]
			r.replay(tape)

			owner.wantDropped(c.cause)
			if owner.node.State().Messages["Grant"] != grants {
				t.Error("the scheme has answered a replay")
			}
			r.pass(2 * lease)
			b.get().wantVersion(2)
		})
	}
}

func TestAReplayFromAClockAheadIsRefusedAfterAQuickRestart(t *testing.T) {
	r, owner, a, _ := leaseRig(t)
	a.offset = epsilon
	a.restart()
	r.pass(2 * epsilon)
	r.tape = nil
	a.get().wantVersion(1)
	tape := slices.Clone(r.tape)
	owner.restart()
	r.pass(2 * epsilon)
	r.replay(tape)
	if state := owner.node.State(); state.Dropped[wire.BeforeStart] != 1 || state.Messages["Grant"] != 0 {
		t.Errorf("the owner has sent %v", state.Messages)
	}
}

func TestStrayDatagramsAreNamed(t *testing.T) {
	r, owner, a, b := leaseRig(t)
	r.lose = func(sent) bool { return true }
	a.put("two")
	write := r.air[0].Bytes
	a.stop()
	r.pass(time.Millisecond)

	owner.receive([]byte("GET / HTTP/1.1"))
	owner.wantDropped(wire.Foreign)
	owner.receive(append(bytes.Clone(write[:len(write)-1]), ^write[len(write)-1]))
	owner.wantDropped(wire.Mangled)
	b.receive(write)
	b.wantDropped(wire.Misaddressed)

	a.restart(func(c *core.Config) { c.ID = 2 })
	r.pass(time.Millisecond)
	b.receive(r.air[0].Bytes)
	b.wantDropped(wire.Twin)

	a.restart(func(c *core.Config) { c.ID, c.Members = 3, append(c.Members, core.Member{Caches: true}) })
	r.pass(time.Millisecond)
	owner.receive(r.air[0].Bytes)
	owner.wantDropped(wire.UnknownSender)

	a.stop()
	r.lose = nil
	b.get().wantVersion(1)
	owner.receive(write) // the mangled one has not used up its counter
	r.pass(time.Second)
	b.get().wantVersion(2)
}
