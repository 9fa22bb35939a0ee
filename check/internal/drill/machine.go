package drill

import (
	"errors"
	"slices"
	"time"

	"github.com/rs/zerolog"

	"github.com/hopcache/hopcache/internal/host/agenda"
	"github.com/hopcache/hopcache/internal/live/core"
	"github.com/hopcache/hopcache/internal/live/wire"
	"github.com/hopcache/hopcache/internal/run/hunt"
	"github.com/hopcache/hopcache/sim"
)

// machine runs one node, again and again.
type machine struct {
	world *world
	id    int
	clock clock
	disk  core.Memory
	// struck has the faults that are in force.
	struck []*fault
	rand   sim.Rand

	node  *core.Node // nil while it is down
	boots int
	began sim.Time // on the steady clock
	// dying is set from a crash within a save until the node returns. It is not heard meanwhile.
	dying   bool
	timer   agenda.Event
	reboot  agenda.Event
	backlog []func(core.Instant) // of a stalled process
}

// under returns a fault of a kind that is in force, or nil.
func (m *machine) under(kind faultKind) *fault {
	for _, f := range m.struck {
		if f.kind == kind {
			return f
		}
	}
	return nil
}

func (m *machine) now() core.Instant {
	now := m.world.clock.Now()
	return core.Instant{Wall: m.clock.wall(now), Steady: m.clock.steady(now) - m.began}
}

// boot starts the node, unless it runs or is held down.
func (m *machine) boot() {
	w := m.world
	if m.node != nil || m.under(crash) != nil || m.under(cleanStop) != nil {
		return
	}
	config := core.Config{
		Terms: w.terms, Secret: make([]byte, 32), Members: w.members, ID: m.id, Seed: w.seed,
		CacheSize: w.plan.Cache.Size, Eviction: w.plan.Eviction(w.plan.Cache.Policy), Admission: w.plan.Admission(),
		Energy: func() float64 { return 1000 }, Link: m, Log: zerolog.Nop(),
		FirstStart: m.boots == 0 && w.radio, SkipCommitWait: w.skipCommitWait, Revision1: slices.Contains(w.released, m.id),
		OnCommit: func(e wire.Entry) { w.log.commit(m.id, e, w.clock.Now()) },
		OnPanic:  func(what, stack string) { w.fail(&hunt.Breach{Property: hunt.NeverPanics, Detail: what, Stack: stack}) },
	}
	for i := range config.Boot {
		config.Boot[i] = byte(m.rand.IntN(256))
	}
	if w.members[m.id].Owner {
		config.Store = disk{m.disk, m}
	}
	m.began = m.clock.steady(w.clock.Now())
	node, err := core.New(config, m.now())
	switch {
	case errors.Is(err, core.ErrClock):
		w.after(&m.reboot, time.Second)
	case err != nil:
		w.failf(NeverStops, "node %d did not start: %v", m.id, err)
	default:
		m.node, m.boots = node, m.boots+1
		m.setRadio()
	}
}

func (m *machine) setRadio() {
	m.do(func(now core.Instant) { m.node.SetOnline(now, m.under(disconnect) == nil) })
}

// leave is a clean stop, unless the process is stalled, or of a revision that has none.
func (m *machine) leave() {
	if m.node != nil && m.under(stall) == nil && !slices.Contains(m.world.released, m.id) {
		m.world.activity.begin(m.id, m.world.clock.Now(), "its stop")
		m.node.Leave(m.now())
		m.world.activity.end()
	}
	m.kill()
}

// kill ends the process. Its callers hear nothing more.
func (m *machine) kill() {
	if m.node == nil {
		return
	}
	m.dying = true
	if malformed := m.node.State().Dropped[wire.Malformed]; malformed > 0 {
		m.world.failf(NeverStops, "node %d could not decode %d messages: one names an item or a node that does not exist, or holds NaN", m.id, malformed)
	}
	m.node.Stop(core.ErrClosed)
	m.node, m.dying, m.backlog = nil, false, nil
	m.world.clock.Cancel(&m.timer)
}

// do gives the node an input: now, after a stall, or never if it is down.
func (m *machine) do(input func(core.Instant)) {
	if m.node == nil {
		return
	}
	if m.under(stall) != nil {
		m.backlog = append(m.backlog, input)
		return
	}
	m.world.activity.begin(m.id, m.world.clock.Now(), "a datagram, a call or a timer")
	input(m.now())
	m.world.activity.end()
	switch {
	case m.dying:
		m.kill()
		m.world.after(&m.reboot, m.rand.Duration(500*time.Millisecond))
	case m.node.Stopped() != nil:
		m.world.failf(NeverStops, "node %d: %v", m.id, m.node.Stopped())
	case m.node.Next() != sim.Never:
		// A timer is a little late, so a slow clock too has got there.
		wait := max(m.node.Next().Sub(m.now().Steady), 0)
		m.world.after(&m.timer, wait+50*time.Microsecond)
	}
}

func (m *machine) tick() { m.do(func(now core.Instant) { m.node.Tick(now) }) }

func (m *machine) wake() {
	backlog := m.backlog
	m.backlog = nil
	for _, input := range backlog {
		m.do(input)
	}
}

// disk is a machine's store, under its faults.
type disk struct {
	core.Memory
	machine *machine
}

var errNoSave = errors.New("no space left on device")

// hasRoomFor lets half of all full disks take the smallest saves, as a real one may. A commit is never among those.
func (m *machine) hasRoomFor(edits []core.Edit) bool {
	full := m.under(fillDisk)
	return full == nil || full.share < 0.5 && len(edits) <= 2
}

func (d disk) Apply(edits []core.Edit) error {
	m := d.machine
	if m.under(crashAtSave) != nil && m.rand.Chance(0.5) {
		m.dying = true
	}
	if m.dying || !m.hasRoomFor(edits) {
		return errNoSave
	}
	m.dying = m.under(crashOnceSave) != nil && m.rand.Chance(0.5)
	return d.Memory.Apply(edits)
}
