package core

import (
	"errors"
	"fmt"
	"time"

	"github.com/rs/zerolog"

	"github.com/hopcache/hopcache/actors"
	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/internal/host/device"
	"github.com/hopcache/hopcache/internal/live/wire"
	"github.com/hopcache/hopcache/sim"
)

var (
	errRelays    = errors.New("it looks at the messages that its nodes forward for others, and on live nodes the kernel forwards those")
	errOverhears = errors.New("its nodes overhear the messages of others, and on live nodes the kernel drops those")
)

// Hooked stops the node if a device asks for messages that it would never see.
func (h *messenger) Hooked(_ sim.NodeID, added device.Hooks) {
	switch {
	case added.Relay != nil:
		panic(fatal{unfit(h.Scheme, errRelays)})
	case added.Overhear != nil:
		panic(fatal{unfit(h.Scheme, errOverhears)})
	}
}

func unfit(scheme consistency.Scheme, reason error) error {
	return fmt.Errorf("%w: %s: %w", ErrScheme, scheme.Name(), reason)
}

// Fit returns an ErrScheme with the reason, unless a scheme can run live. It starts both behaviours,
// on a node that is cut off from everything.
func Fit(terms Terms) error {
	n, err := assemble(alone(terms), Instant{})
	if err != nil {
		return err
	}
	n.running, n.offline, n.owner = true, true, newOwner(&n.env, Memory{})
	defer n.Stop(ErrClosed)
	var panicked error
	n.OnPanic = func(what, _ string) { panicked = errors.New(what) }
	n.devices.reset()
	n.devices.spawn(&n.devices.source, false)
	n.devices.spawn(&n.devices.cacher, false)
	_, sourceRelays := n.devices.source.behavior.(actors.Relayer)
	_, cacherRelays := n.devices.cacher.behavior.(actors.Relayer)
	switch {
	case sourceRelays || cacherRelays:
		return unfit(terms.Scheme, errRelays)
	case errors.Is(n.Stopped(), errRelays), errors.Is(n.Stopped(), errOverhears):
		return n.Stopped()
	case len(terms.Messages) == 0:
		return unfit(terms.Scheme, errors.New("it does not list its messages; give it the method Messages() []sim.Message"))
	case panicked != nil:
		return unfit(terms.Scheme, panicked)
	}
	return n.Stopped()
}

// LongestWait returns how long a write waits just after its owner has crashed, or the write timeout if that comes first.
func LongestWait(terms Terms) time.Duration {
	config, store := alone(terms), Memory{}
	config.Store, store[metaKey] = store, wire.Marshal(meta{ClusterID: terms.ClusterID})
	n, err := New(config, Instant{Wall: 1})
	if err != nil {
		return 0
	}
	defer n.Stop(ErrClosed)
	at := func(steady sim.Time) Instant { return Instant{Wall: 1 + steady, Steady: steady} }
	for !n.running && n.stopped == nil {
		n.Tick(at(n.Next()))
	}
	n.restart()
	began := n.now.Steady
	for c := n.Write(n.now, 0, wire.Write{Name: "key"}); !c.Ended; {
		n.Tick(at(max(n.Next(), n.now.Steady)))
	}
	return n.now.Steady.Sub(began)
}

// alone describes an owner that is cut off from everything.
func alone(terms Terms) Config {
	return Config{
		Terms: terms, Secret: make([]byte, 32), Members: []Member{{Owner: true, Caches: true}},
		Eviction: consistency.LRU, Energy: func() float64 { return 1 }, Link: nowhere{}, Log: zerolog.Nop(),
	}
}

type nowhere struct{}

func (nowhere) Send(Packet) error    { return nil }
func (nowhere) Hops(int) (int, bool) { return 0, false }
