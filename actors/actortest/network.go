// Package actortest tests schemes at the level of single actors and messages.
//
// It runs the same actors, radio and audit as an experiment, on the same virtual clock, so a test
// never sleeps and always repeats. A test places a few nodes, acts, and expects:
//
//	net := actortest.New(t, appc.New())
//	a, b := net.Node(actortest.Joules(100)), net.Node(actortest.Joules(80))
//	net.Advance(5 * time.Second)
//
//	a.Drain(50)
//	handover := actortest.Expect[cluster.Handover](b)
//
// An expectation that fails prints the messages that did pass. [Explore] runs such a script under
// lost, late and doubled messages, and crashes.
package actortest

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/rs/zerolog"

	"github.com/hopcache/hopcache/actors"
	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/internal/run/audit"
	"github.com/hopcache/hopcache/internal/run/engine"
	"github.com/hopcache/hopcache/internal/run/scenario"
	"github.com/hopcache/hopcache/sim"
)

// T is the part of *testing.T that the kit needs.
type T interface {
	Helper()
	Fatalf(format string, args ...any)
	Cleanup(func())
}

// Network is a world in which nothing happens but what the test and the behaviours do.
type Network struct {
	t     T
	plan  *scenario.Plan
	world *engine.World
	nodes []*Node

	rules               []*Rule
	effects             []*effect
	queriesAfterCommits bool

	log     []record
	acted   int // the length of log at the test's last action
	queries []*Query
	account

	// A search sets these. terse leaves the transcript out of failures, most of which nobody reads.
	onDeviate func()
	onArrival func(at sim.NodeID, e actors.Envelope)
	terse     bool
}

// New returns a network at time 0 that holds only the source, as node 0 at the origin.
//
// Each setting is a scenario key as KEY=VALUE, such as "consistency.level=strong". The radio and
// the routing are ideal unless set, and nodes is the most that the test can add, 64 unless set.
// Keys that describe load, churn or faults have no effect: the test provides those. Keys of
// movement bear only on nodes that are [Moving].
func New(t T, scheme consistency.Scheme, settings ...string) *Network {
	t.Helper()
	plan, err := planFor(scheme, settings)
	if err != nil {
		t.Fatalf("actortest.New: %v", err)
	}
	n := &Network{t: t, plan: plan}
	n.start()
	return n
}

func (n *Network) start() {
	n.t.Helper()
	var err error
	if n.world, err = engine.New(n.plan, zerolog.Nop(), n.observe); err != nil {
		n.t.Fatalf("actortest.New: %v", err)
	}
	n.t.Cleanup(n.world.Close)
	n.world.Intercept = n.intercept
	for id := range sim.NodeID(n.plan.Nodes) {
		n.world.Medium.Silence(id)
	}
	for range n.plan.Workload.Sources {
		n.Node()
	}
}

func planFor(scheme consistency.Scheme, settings []string) (*scenario.Plan, error) {
	s, err := scenario.New([]consistency.Scheme{scheme})
	if err != nil {
		return nil, err
	}
	own := []string{"scheme=" + scheme.Name(), "nodes=64", "radio.model=ideal", "routing=ideal", "energy.initial=1000"}
	for _, setting := range append(own, settings...) {
		if err := s.Assign(setting); err != nil {
			return nil, err
		}
	}
	return s.Resolve()
}

// Play runs a script outside a test, as an example program does. It returns the first failure.
func Play(scheme consistency.Scheme, script func(*Network), settings ...string) error {
	s := &stage{}
	defer s.cleanUp()
	return s.attempt(func() { script(New(s, scheme, settings...)) })
}

// stage stands in for a test.
type stage struct {
	cleanups []func()
	failure  error
}

// attempt returns the failure that ended a step, if one did.
func (s *stage) attempt(step func()) (err error) {
	s.failure = nil
	defer func() {
		if err = s.failure; err != nil {
			_ = recover() // the panic with which Fatalf ended the step
		}
	}()
	step()
	return nil
}

func (s *stage) cleanUp() {
	for _, cleanup := range s.cleanups {
		cleanup()
	}
}

func (*stage) Helper()            {}
func (s *stage) Cleanup(f func()) { s.cleanups = append(s.cleanups, f) }

func (s *stage) Fatalf(format string, args ...any) {
	s.failure = fmt.Errorf(format, args...)
	panic(s.failure)
}

// Now returns the virtual time.
func (n *Network) Now() sim.Time { return n.world.Clock.Now() }

// Source returns node 0, the first source.
func (n *Network) Source() *Node { return n.nodes[0] }

// Nodes returns all nodes in order of id, the sources first.
func (n *Network) Nodes() []*Node { return n.nodes }

// ByID returns the node with an id. A rule may name one that the test has yet to add.
func (n *Network) ByID(id sim.NodeID) *Node {
	n.t.Helper()
	if id < 0 || int(id) >= n.plan.AllNodes() {
		n.fail("there can be no node %d; nodes is %d", id, n.plan.Nodes)
	}
	if int(id) < len(n.nodes) {
		return n.nodes[id]
	}
	return &Node{net: n, id: id}
}

// Advance lets virtual time pass.
func (n *Network) Advance(d time.Duration) {
	n.t.Helper()
	n.runUntil(d, func() bool { return false })
}

// Await lets time pass until a condition holds, and fails the test if that takes longer than limit.
func (n *Network) Await(limit time.Duration, what string, condition func() bool) {
	n.t.Helper()
	if !n.runUntil(limit, condition) {
		n.fail("waited %v in vain for %s", limit, what)
	}
}

// Update asks an item's source to change it. The scheme decides when that commits.
func (n *Network) Update(item sim.Item) {
	n.t.Helper()
	n.mustExist(item)
	n.act(func() { n.world.Update(item) })
}

// Version returns an item's committed version.
func (n *Network) Version(item sim.Item) sim.Version { return n.world.Version(item) }

// Partition cuts these nodes off from all others, until heal is called.
func (n *Network) Partition(nodes ...*Node) (heal func()) {
	n.t.Helper()
	var ids []sim.NodeID
	for _, node := range nodes {
		ids = append(ids, node.id)
	}
	var undo func()
	n.act(func() { undo = n.world.Partition(ids) })
	healed := false
	heal = func() {
		if !healed {
			healed = true
			n.act(undo)
		}
	}
	n.heals = append(n.heals, heal)
	return heal
}

func (n *Network) mustExist(item sim.Item) {
	n.t.Helper()
	if item < 0 || int(item) >= n.plan.Workload.Items {
		n.fail("item %d does not exist; workload.items is %d", item, n.plan.Workload.Items)
	}
}

// act performs an action of the test. Expectations look only at what follows the last one.
func (n *Network) act(action func()) {
	n.t.Helper()
	n.acted = len(n.log)
	n.check(n.world.Guard(action))
}

func (n *Network) runUntil(limit time.Duration, done func() bool) bool {
	n.t.Helper()
	n.check(n.world.Run(context.Background(), n.Now().Add(limit), done))
	return done()
}

func (n *Network) check(err error) {
	n.t.Helper()
	if panicked, ok := errors.AsType[*actors.PanicError](err); ok {
		n.lacks = neverPanics
		if strings.HasSuffix(panicked.Reason, audit.NeverCommitted) {
			n.lacks = realVersions
		}
		n.fail("%v\n\n%s", err, panicked.Stack)
	} else if err != nil {
		n.lacks = neverHangs
		n.fail("%v", err)
	}
}

func (n *Network) fail(format string, args ...any) {
	n.t.Helper()
	n.t.Fatalf("at %v: %s\n\n%s", n.Now(), fmt.Sprintf(format, args...), n.recent())
}
