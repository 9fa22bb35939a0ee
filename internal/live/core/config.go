// Package core is a live node without goroutines, sockets, files or a clock. Datagrams, calls and the
// time go in; datagrams, answers and the next deadline come out. Package live drives it with the real
// ones, and the check with seeds.
//
// Schemes compare stamps from different clocks, which may be up to ε apart. Four rules make that safe:
//
//  1. Before any input, the devices' clock steps past the wall clock, its own last value and the
//     input's stamp. In order of stamps, a live run is then a run that could have been simulated.
//  2. Under a strong promise, nobody is told of a version until the wall clock is ε past its commit.
//  3. A node waits ε when it starts, and drops what is stamped before that, or more than ε ahead.
//  4. After a step of the wall clock or a long stall, the devices start anew.
package core

import (
	"fmt"
	"time"

	"github.com/rs/zerolog"

	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/internal/live/wire"
	"github.com/hopcache/hopcache/sim"
)

// Terms are what all nodes of a cluster have alike.
type Terms struct {
	ClusterID string
	Scheme    consistency.Scheme
	// Messages are the scheme's, and Parameters its keys with their values.
	Messages    []sim.Message
	Parameters  string
	Requirement consistency.Requirement
	// Epsilon is ε: the most by which any two clocks differ.
	Epsilon                      time.Duration
	Timeout, Retry, WriteTimeout time.Duration
}

// text has all that nodes must agree on. Its digest is in each datagram.
func (t *Terms) text(codec *wire.Codec) string {
	r := t.Requirement
	return fmt.Sprintf("%s\n%s\n%s %d %g\n%d %d %d %d\n%s", t.Scheme.Name(), t.Parameters,
		r.Level, r.Delta, r.Probability, t.Epsilon, t.Timeout, t.Retry, t.WriteTimeout, codec.Layout())
}

// Member is a node, as all others know it.
type Member struct {
	// Owner is set if it has a source device, and Caches if it has a caching one.
	Owner, Caches bool
}

// Config is all that a node is made from.
type Config struct {
	Terms
	Secret  []byte
	Members []Member

	ID int
	// Boot must be drawn at random for each node that is made.
	Boot wire.Boot
	// Seed is that of the devices' random streams.
	Seed      uint64
	CacheSize int
	Eviction  consistency.Eviction
	Admission consistency.Admission // nil admits all
	Energy    func() float64
	// Motion, if set, returns the position and the velocity.
	Motion func() (position, velocity sim.Point)
	Link   Link
	// Store is nil unless the node is an owner.
	Store Store
	Log   zerolog.Logger

	// FirstStart is set if the node has surely never run in this cluster.
	FirstStart bool

	// OnCommit, if set, is told of each version that the node commits.
	OnCommit func(wire.Entry)
	// OnPanic, if set, is told when a behaviour panics.
	OnPanic func(what, stack string)
	// SkipCommitWait breaks rule 2, so that a test can show the need for it.
	SkipCommitWait bool
	// Revision1 makes the node talk as those do that know no wire.Control, so that a test can mix the two.
	Revision1 bool
}

// Instant is a reading of both of a machine's clocks.
type Instant struct {
	// Wall is Unix time, which can be set.
	Wall sim.Time
	// Steady runs from 0 at about the node's start, and cannot be set.
	Steady sim.Time
}

// Link is the network below a node. Its methods must not call the node.
type Link interface {
	Send(Packet) error
	// Hops returns the distance to a node, if a route is known.
	Hops(to int) (hops int, known bool)
}

// Reach is how far a packet goes.
type Reach uint8

// The reaches.
const (
	Routed Reach = iota
	Direct
	Broadcast
)

// Packet is a datagram on its way out. Package live describes the fields.
type Packet struct {
	Reach       Reach
	To          int
	Bytes       []byte
	ID          uint64
	Part, Parts int
	Kind        string
	Data        bool
	Size        int
}

// Arrival is a datagram on its way in. Package live describes the fields.
type Arrival struct {
	Bytes  []byte
	Hops   int
	Signal float64
	Failed uint64
}

// Store keeps an owner's records through crashes. No record is empty.
type Store interface {
	// Get returns "" if there is no such record.
	Get(key string) (string, error)
	// Scan visits the records whose keys have a prefix, in order, from a key on.
	Scan(prefix, from string, visit func(key, value string) error) error
	// Apply makes all edits durable, or none. If it cannot tell which, its error is an ErrUnsure.
	Apply([]Edit) error
}

// Edit sets a record, or deletes it if the value is "".
type Edit struct{ Key, Value string }
