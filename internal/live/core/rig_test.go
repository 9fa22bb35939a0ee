package core_test

import (
	"errors"
	"maps"
	"slices"
	"testing"
	"time"

	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/consistency/fcpp"
	"github.com/hopcache/hopcache/internal/live/core"
	"github.com/hopcache/hopcache/internal/live/wire"
	"github.com/hopcache/hopcache/sim"
)

const (
	epoch   = sim.Time(1_800_000_000 * time.Second)
	epsilon = 100 * time.Millisecond
	lease   = 18 * time.Second
)

// rig is three nodes, of which the first owns keys. A datagram takes a millisecond.
type rig struct {
	t     *testing.T
	terms core.Terms
	now   sim.Time
	boots byte
	hosts [3]*machine
	// air has what is under way, and tape all that was ever sent.
	air, tape []sent
	// lose, if set, says what does not arrive.
	lose func(sent) bool
	// delay is added to each trip. With a rate, in bits a second, each node sends through a queue of up to 400 ms.
	delay time.Duration
	rate  int
}

type sent struct {
	core.Packet
	from int
	due  sim.Time
}

type machine struct {
	rig    *rig
	id     int
	node   *core.Node
	offset time.Duration
	core.Memory
	// failure, if set, decides each save.
	failure   func([]core.Edit) error
	stalled   bool
	busyUntil sim.Time // its link
}

func termsOf(scheme consistency.Scheme) core.Terms {
	terms := core.Terms{
		ClusterID: "cluster", Scheme: scheme, Requirement: consistency.Requirement{Level: consistency.Strong, Delta: lease, Probability: 1},
		Epsilon: epsilon, Timeout: 5 * time.Second, Retry: 500 * time.Millisecond, WriteTimeout: 30 * time.Second,
	}
	if lister, ok := scheme.(consistency.MessageLister); ok {
		terms.Messages = lister.Messages()
	}
	return terms
}

func newRig(t *testing.T, scheme consistency.Scheme) *rig {
	t.Helper()
	r := &rig{t: t, terms: termsOf(scheme)}
	for id := range r.hosts {
		r.hosts[id] = &machine{rig: r, id: id, Memory: core.Memory{}}
		records, _ := core.NewStore("cluster", id, nil)
		_ = r.hosts[id].Apply(records)
	}
	for _, m := range r.hosts {
		m.restart()
	}
	t.Cleanup(func() {
		for _, m := range r.hosts {
			m.stop()
		}
	})
	r.pass(2 * epsilon)
	return r
}

// leaseRig has the key "key" at version 1, with the value "one".
func leaseRig(t *testing.T) (r *rig, owner, a, b *machine) {
	t.Helper()
	r = newRig(t, fcpp.NewLease())
	r.hosts[0].put("one").wantVersion(1)
	return r, r.hosts[0], r.hosts[1], r.hosts[2]
}

func (m *machine) instant() core.Instant {
	return core.Instant{Wall: epoch + m.rig.now.Add(m.offset), Steady: m.rig.now}
}

func (m *machine) stop() {
	if m.node != nil {
		m.node.Stop(core.ErrClosed)
		m.node = nil
	}
}

func (m *machine) start(changes ...func(*core.Config)) (err error) {
	m.stop()
	m.rig.boots++
	config := core.Config{
		Terms: m.rig.terms, Secret: make([]byte, 32), Members: []core.Member{{Owner: true, Caches: true}, {Caches: true}, {Caches: true}},
		ID: m.id, Boot: wire.Boot{m.rig.boots}, CacheSize: 1 << 20, Eviction: consistency.LRU, Energy: func() float64 { return 1 }, Link: m,
	}
	if m.id == 0 {
		config.Store = m
	}
	for _, change := range changes {
		change(&config)
	}
	m.node, err = core.New(config, m.instant())
	return err
}

func (m *machine) restart(changes ...func(*core.Config)) {
	m.rig.t.Helper()
	if err := m.start(changes...); err != nil {
		m.rig.t.Fatal(err)
	}
}

func (m *machine) Apply(edits []core.Edit) error {
	if m.failure != nil {
		if err := m.failure(edits); err != nil {
			return err
		}
	}
	return m.Memory.Apply(edits)
}

func (m *machine) backup() core.Memory { return maps.Clone(m.Memory) }

func (m *machine) Hops(int) (int, bool) { return 1, true }

func (m *machine) Send(p core.Packet) error {
	due := m.rig.now.Add(m.rig.delay)
	if m.rig.rate > 0 {
		due = m.enqueue(p)
	}
	for to := range m.rig.hosts {
		if to == p.To || p.Reach == core.Broadcast && to != m.id {
			s := sent{p, m.id, due}
			s.To = to
			m.rig.air, m.rig.tape = append(m.rig.air, s), append(m.rig.tape, s)
		}
	}
	return nil
}

// onTheLink adds the headers of UDP, IP and Ethernet.
func onTheLink(p core.Packet) int { return len(p.Bytes) + 42 }

// enqueue returns when a packet arrives, or sim.Never.
func (m *machine) enqueue(p core.Packet) sim.Time {
	r := m.rig
	if m.busyUntil.Sub(r.now) > 400*time.Millisecond {
		return sim.Never
	}
	m.busyUntil = max(m.busyUntil, r.now).Add(time.Duration(8*onTheLink(p)) * time.Second / time.Duration(r.rate))
	return m.busyUntil.Add(r.delay)
}

// leave is a clean stop.
func (m *machine) leave() {
	m.node.Leave(m.instant())
	m.node = nil
}

func (m *machine) receive(datagram []byte) {
	if m.node != nil && !m.stalled {
		m.node.Receive(m.instant(), core.Arrival{Bytes: datagram})
	}
}

func (r *rig) pass(d time.Duration) {
	for end := r.now.Add(d); r.now < end; {
		r.now = r.now.Add(time.Millisecond)
		var arriving []sent
		r.air = slices.DeleteFunc(r.air, func(s sent) bool {
			if s.due <= r.now {
				arriving = append(arriving, s)
			}
			return s.due <= r.now || s.due == sim.Never
		})
		for _, s := range arriving {
			if r.lose == nil || !r.lose(s) {
				r.hosts[s.To].receive(s.Bytes)
			}
		}
		for _, m := range r.hosts {
			if m.node != nil && !m.stalled && m.node.Next() <= r.now {
				m.node.Tick(m.instant())
			}
		}
	}
}

func (m *machine) wantDropped(cause wire.Cause) {
	m.rig.t.Helper()
	if dropped := m.node.State().Dropped; dropped[cause] == 0 {
		maps.DeleteFunc(dropped, func(_ wire.Cause, count uint64) bool { return count == 0 })
		m.rig.t.Errorf("node %d has dropped %v, but nothing as %s", m.id, dropped, cause)
	}
}

// call is one that a test has made.
type call struct {
	core.Result
	rig   *rig
	began sim.Time
	took  time.Duration
	ended bool
}

func (m *machine) watch(begun *core.Call) *call {
	c := &call{Result: begun.Result, rig: m.rig, began: m.rig.now, ended: begun.Ended}
	if !c.ended {
		begun.Done = func() { c.Result, c.ended, c.took = begun.Result, true, m.rig.now.Sub(c.began) }
	}
	return c
}

func (m *machine) get() *call { return m.getKey("key") }

func (m *machine) getKey(name string) *call { return m.watch(m.node.Get(m.instant(), 0, name, nil)) }

func (m *machine) put(value string, conditions ...wire.Condition) *call {
	return m.watch(m.node.Write(m.instant(), 0, wire.Write{Name: "key", Value: value, Conditions: conditions}))
}

func (m *machine) getWith(options core.GetOptions) *call {
	return m.watch(m.node.Get(m.instant(), 0, "key", &options))
}

func (m *machine) putKey(name, value string) *call {
	return m.watch(m.node.Write(m.instant(), 0, wire.Write{Name: name, Value: value}))
}

func (c *call) within(limit time.Duration) *call {
	c.rig.t.Helper()
	if c.await(); c.took > limit {
		c.rig.t.Errorf("a call took %v, want at most %v", c.took, limit)
	}
	return c
}

func (c *call) await() *call {
	c.rig.t.Helper()
	for !c.ended {
		if c.rig.pass(time.Millisecond); c.rig.now.Sub(c.began) > time.Minute {
			c.rig.t.Fatal("a call has not ended in a minute")
		}
	}
	return c
}

func (c *call) wantVersion(version uint64) *call {
	c.rig.t.Helper()
	if c.await(); c.Err != nil || c.Version != version {
		c.rig.t.Fatalf("got version %d and the error %v, want version %d", c.Version, c.Err, version)
	}
	return c
}

// wantError also fails if the outcome is unknown, unless that is among the kinds.
func (c *call) wantError(kinds ...error) *call {
	c.rig.t.Helper()
	c.await()
	unknown := false
	for _, kind := range kinds {
		unknown = unknown || errors.Is(kind, core.ErrUnknown)
		if !errors.Is(c.Err, kind) {
			c.rig.t.Fatalf("got the error %v, want %q", c.Err, kind)
		}
	}
	if !unknown && errors.Is(c.Err, core.ErrUnknown) {
		c.rig.t.Fatalf("the outcome should be known: %v", c.Err)
	}
	return c
}
