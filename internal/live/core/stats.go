package core

import (
	"cmp"
	"errors"
	"maps"
	"time"

	"github.com/rs/zerolog"

	"github.com/hopcache/hopcache/consistency"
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
}

// Gets counts gets by how they ended.
type Gets struct {
	Local, Peer, Source, Expired, Timeouts, Busy uint64
	Waiting                                      int
}

func (g *Gets) count(r *Result) {
	switch {
	case r.Expired:
		g.Expired++
	case r.Origin == consistency.FromLocal:
		g.Local++
	case r.Origin == consistency.FromPeer:
		g.Peer++
	case r.Origin == consistency.FromSource:
		g.Source++
	case errors.Is(r.Err, ErrTimeout):
		g.Timeouts++
	case errors.Is(r.Err, ErrBusy):
		g.Busy++
	}
}

// Writes counts puts and deletes by how they ended.
type Writes struct {
	Done, Refused, Unknown, Commits uint64
	Waiting                         int
}

func (w *Writes) count(err error) {
	switch {
	case err == nil:
		w.Done++
	case errors.Is(err, ErrUnknown):
		w.Unknown++
	default:
		w.Refused++
	}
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
	Problem   error // the gravest
	Role      string
	CacheUsed int
	Peers     []PeerState // by id, the node's own too
}

// PeerState is what a node knows of another.
type PeerState struct {
	// Heard is set if it has been heard, and has not fallen silent since. Silent is 0 if it never was.
	Heard, Measured           bool
	Silent, Offset, RoundTrip time.Duration
	Problem                   error
}

// State returns a copy of the node's state, as of the last input.
func (n *Node) State() State {
	s := State{Stats: n.stats, Running: n.running, Problem: cmp.Or(n.calls.refusal(n.ID), n.owner.diskError(), n.peers.problem())}
	s.Restarts, s.Messages = maps.Clone(s.Restarts), maps.Clone(s.Messages)
	s.Counters, s.Dropped = maps.Clone(s.Counters), maps.Clone(s.Dropped)
	if cacher := n.devices.cacher.device; cacher != nil {
		s.Role, s.CacheUsed = cacher.Role(), n.devices.cache.Used()
	}
	for id := range n.Members {
		s.Peers = append(s.Peers, n.peers.state(id))
	}
	return s
}

// drop counts a datagram that goes no further. The peer is the one that it claims to be from, or was for. The detail may be nil.
func (e *env) drop(cause wire.Cause, peer int, detail error) {
	e.stats.Dropped[cause]++
	if !e.mayLog(string(cause)) {
		return
	}
	level := zerolog.WarnLevel
	if cause == wire.Repeat || cause == wire.BeforeStart || cause == wire.Down { // as in every healthy cluster
		level = zerolog.DebugLevel
	}
	line := e.Log.WithLevel(level).Str("cause", string(cause)).Uint64("so_far", e.stats.Dropped[cause]).Err(detail)
	if peer >= 0 {
		line = line.Int("peer", peer)
	}
	line.Msg("a datagram was dropped: " + wire.Explanations[cause])
}

// mayLog reports whether it is time to log about a subject again.
func (e *env) mayLog(subject string) bool {
	if e.now.Steady < e.quietUntil[subject] {
		return false
	}
	e.quietUntil[subject] = e.now.Steady.Add(10 * time.Second)
	return true
}
