package core

import (
	"fmt"
	"maps"
	"time"

	"github.com/rs/zerolog"

	"github.com/hopcache/hopcache/internal/live/wire"
)

// The causes for which devices start anew.
const (
	AfterPanic        = "panic"
	AfterClockStep    = "clock_step"
	AfterStall        = "stall"
	AfterFailedCommit = "disk"
)

// Stats are a node's counts since it was made. Package live describes the fields.
type Stats struct {
	Gets           Gets
	Writes         Writes
	Sent, Received Traffic
	Restarts       map[string]uint64
	Messages       map[string]uint64
	Counters       map[string]uint64
	Dropped        map[wire.Cause]uint64

	askedPosition bool
}

// Gets counts gets by how they ended.
type Gets struct {
	Local, Peer, Source, Expired, Timeouts, Busy uint64
	Waiting                                      int
}

// Writes counts puts and deletes by how they ended.
type Writes struct {
	Done, Refused, Unknown, Commits uint64
	Waiting                         int
}

// Traffic counts datagrams.
type Traffic struct{ Datagrams, Bytes uint64 }

func (t *Traffic) add(datagram []byte) {
	t.Datagrams++
	t.Bytes += uint64(len(datagram))
}

func newStats() Stats {
	s := Stats{
		Restarts: map[string]uint64{AfterPanic: 0, AfterClockStep: 0, AfterStall: 0, AfterFailedCommit: 0},
		Messages: map[string]uint64{}, Counters: map[string]uint64{}, Dropped: map[wire.Cause]uint64{},
	}
	for cause := range wire.Explanations {
		s.Dropped[cause] = 0
	}
	return s
}

// State is a node at one instant.
type State struct {
	Stats
	Running   bool
	Problem   error
	Role      string
	CacheUsed int
	Peers     []PeerState // by id, the node's own too
}

// PeerState is what a node knows of another.
type PeerState struct {
	Heard, Measured           bool
	Silent, Offset, RoundTrip time.Duration
	Problem                   error
}

// State returns a copy of the node's state, as of the last input.
func (n *Node) State() State {
	s := State{Stats: n.stats, Running: n.running, Problem: n.problem()}
	s.Restarts, s.Messages = maps.Clone(s.Restarts), maps.Clone(s.Messages)
	s.Counters, s.Dropped = maps.Clone(s.Counters), maps.Clone(s.Dropped)
	if n.cacher.device != nil {
		s.Role, s.CacheUsed = n.cacher.device.Role(), n.cache.Used()
	}
	for id := range n.peers {
		p := &n.peers[id]
		m := p.measured
		s.Peers = append(s.Peers, PeerState{
			Heard: p.heard, Silent: n.now.Steady.Sub(p.heardAt), Problem: n.problemWith(id),
			Measured: n.measures(id), Offset: m.least/2 + m.most/2, RoundTrip: m.most - m.least,
		})
	}
	return s
}

// problem returns the gravest thing that is wrong, or nil.
func (n *Node) problem() error {
	if err := n.refusal(n.ID); err != nil {
		return err
	}
	if n.owner != nil && n.owner.diskError() != nil {
		return n.owner.diskError()
	}
	for id := range n.peers {
		if err := n.problemWith(id); err != nil {
			return err
		}
	}
	return nil
}

// drop counts a datagram that goes no further. The peer is the one that it claims to be from, or was for.
func (n *Node) drop(cause wire.Cause, peer int) { n.dropFor(cause, peer, nil) }

func (n *Node) dropFor(cause wire.Cause, peer int, detail error) {
	n.stats.Dropped[cause]++
	problem := errorOf(cause)
	if problem != nil && peer >= 0 && peer < len(n.peers) {
		n.peers[peer].problem = fmt.Errorf("%w: a datagram from node %d was dropped, as %s", problem, peer, wire.Explanations[cause])
		n.peers[peer].problemAt = n.now.Steady
	}
	if !n.mayLog(string(cause)) {
		return
	}
	line := n.Log.WithLevel(levelOf(cause)).Str("cause", string(cause)).Uint64("so_far", n.stats.Dropped[cause]).Err(detail)
	if peer >= 0 {
		line = line.Int("peer", peer)
	}
	line.Msg("a datagram was dropped: " + wire.Explanations[cause])
}

// levelOf keeps what happens in every healthy cluster out of the warnings.
func levelOf(cause wire.Cause) zerolog.Level {
	if cause == wire.Repeat || cause == wire.BeforeStart || cause == wire.Down {
		return zerolog.DebugLevel
	}
	return zerolog.WarnLevel
}
