package live

import (
	"errors"
	"strings"
	"time"

	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/internal/live/core"
	"github.com/hopcache/hopcache/internal/live/wire"
)

// Status is a node at one instant. Its counts are since Open.
type Status struct {
	Cluster   string              `json:"cluster"`
	Scheme    string              `json:"scheme"`
	Promise   consistency.Promise `json:"promise"`
	EpsilonMS float64             `json:"epsilon_ms"`

	Node  int    `json:"node"`
	Name  string `json:"name"`
	Owner bool   `json:"owner"`
	// State is "starting", "running" or "stopped".
	State string `json:"state"`
	// Problem is the gravest thing that is known to be wrong, or "".
	Problem string `json:"problem"`
	// Role is that of the caching device, such as "head".
	Role    string  `json:"role"`
	UptimeS float64 `json:"uptime_s"`
	// Restarts counts how often devices started anew, by cause: panic, clock_step, stall and disk.
	Restarts map[string]uint64 `json:"restarts"`

	Gets     Gets     `json:"gets"`
	Writes   Writes   `json:"writes"`
	Cache    CacheUse `json:"cache"`
	Sent     Traffic  `json:"sent"`
	Received Traffic  `json:"received"`
	// Messages counts the scheme's messages that the node has sent or repeated, by the names that a simulated result has.
	Messages map[string]uint64 `json:"messages"`
	// Counters are the scheme's own.
	Counters map[string]uint64 `json:"counters"`
	// Dropped counts datagrams under every cause that docs/live-formats.md lists.
	Dropped map[string]uint64 `json:"dropped"`
	// Peers are the other nodes.
	Peers []Peer `json:"peers"`
}

// Gets counts gets by how they ended. A key that is not found is an answer like any other.
type Gets struct {
	Local    uint64 `json:"local"`
	Peer     uint64 `json:"peer"`
	Source   uint64 `json:"source"`
	Expired  uint64 `json:"expired"`
	Timeouts uint64 `json:"timeouts"`
	Busy     uint64 `json:"busy"`
	Waiting  int    `json:"waiting"`
}

// Writes counts the puts and deletes of the node's own callers, and the versions that it has committed as an owner.
type Writes struct {
	Done    uint64 `json:"done"`
	Refused uint64 `json:"refused"`
	Unknown uint64 `json:"unknown"`
	Commits uint64 `json:"commits"`
	Waiting int    `json:"waiting"`
}

// CacheUse is in bytes.
type CacheUse struct {
	Used int `json:"used"`
	Size int `json:"size"`
}

// Traffic counts a broadcast once, however it is carried.
type Traffic struct {
	Datagrams uint64 `json:"datagrams"`
	Bytes     uint64 `json:"bytes"`
}

// Peer is what a node knows of another. Two nodes that own no keys hear of each other only if the scheme has them talk.
type Peer struct {
	Node int    `json:"node"`
	Name string `json:"name"`
	// Heard is set unless it has fallen silent, or was never heard. SilentS is the time since it was last heard, or 0 if never.
	Heard   bool    `json:"heard"`
	SilentS float64 `json:"silent_s"`
	// OffsetMS is how far its clock is ahead, to within half the round trip. Both are nil unless a recent ping has measured them.
	OffsetMS    *float64 `json:"offset_ms"`
	RoundTripMS *float64 `json:"round_trip_ms"`
	Problem     string   `json:"problem"`
}

// Status returns the node's present state.
func (n *Node) Status() Status {
	now := n.enter()
	defer n.leave()
	n.core.Tick(now)
	state, c := n.core.State(), n.cluster
	s := Status{
		Cluster: c.ID, Scheme: c.Scheme, Promise: c.Promise, EpsilonMS: milliseconds(c.Epsilon),
		Node: n.self.ID, Name: n.self.Name, Owner: n.self.Owner,
		State: "starting", Problem: textOf(state.Problem), Role: state.Role, UptimeS: now.Steady.Seconds(), Restarts: state.Restarts,
		Gets: Gets(state.Gets), Writes: Writes(state.Writes), Cache: CacheUse{Used: state.CacheUsed, Size: n.core.CacheSize},
		Sent: Traffic(state.Sent), Received: Traffic(state.Received),
		Messages: state.Messages, Counters: state.Counters, Dropped: map[string]uint64{}, Peers: []Peer{},
	}
	if state.Running {
		s.State = "running"
	} else if n.core.Stopped() != nil {
		s.State = "stopped"
	}
	for cause, count := range state.Dropped {
		s.Dropped[string(cause)] = count
	}
	if n.udp != nil {
		s.Problem = textOf(errors.Join(n.udp.multicast.problem(), state.Problem))
		s.Dropped[string(wire.Unsent)] += n.udp.unsent.Load()
	}
	for id, p := range state.Peers {
		if id != n.self.ID {
			s.Peers = append(s.Peers, peerOf(c.Members[id], p))
		}
	}
	return s
}

func peerOf(m Member, state core.PeerState) Peer {
	p := Peer{Node: m.ID, Name: m.Name, Heard: state.Heard, SilentS: state.Silent.Seconds(), Problem: textOf(state.Problem)}
	if state.Measured {
		p.OffsetMS, p.RoundTripMS = new(milliseconds(state.Offset)), new(milliseconds(state.RoundTrip))
	}
	return p
}

func milliseconds(d time.Duration) float64 { return float64(d) / float64(time.Millisecond) }

func textOf(err error) string {
	if err == nil {
		return ""
	}
	return strings.ReplaceAll(err.Error(), "\n", "; ")
}
