// Package routingtest runs a routing protocol on a small network, and records what happens there.
package routingtest

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/hopcache/hopcache/energy"
	"github.com/hopcache/hopcache/internal/host/agenda"
	"github.com/hopcache/hopcache/internal/world/mobility"
	"github.com/hopcache/hopcache/internal/world/radio"
	"github.com/hopcache/hopcache/internal/world/routing"
	"github.com/hopcache/hopcache/sim"
)

// Note is a numbered message.
type Note int

// Size implements sim.Message.
func (Note) Size() int { return 200 }

// Rig is a network that records all that the layers above it are told.
type Rig struct {
	*routing.Network
	Router                                     routing.Router
	Keeper                                     sim.NodeID // ends the packets that it should relay
	Delivered, Relayed, Unreached, Sent, Drops []Record
}

// Record is a packet, with where and when it was seen.
type Record struct {
	routing.Packet
	At    sim.Time
	Node  sim.NodeID
	Cause radio.Cause
}

// NewMedium has a range of 250 m, 2 Mb/s, and no end of energy.
func NewMedium(seed uint64, tracks []mobility.Track) *radio.Medium {
	batteries := slices.Repeat([]energy.Battery{energy.Mains()}, len(tracks))
	config := radio.Config{Range: 250, Bitrate: 2e6, Seed: seed, Energy: energy.Model{Electronics: 50e-9, Amplifier: 100e-12}}
	return radio.NewMedium(config, &agenda.Clock{}, mobility.NewField(tracks), batteries)
}

// NewRig panics if the radio is unknown.
func NewRig(config routing.Config, medium *radio.Medium) *Rig {
	r := &Rig{Keeper: sim.Nobody}
	config.Protocol = spy{config.Protocol, r}
	var err error
	if r.Network, err = routing.New(config, medium, r, r); err != nil {
		panic(err)
	}
	medium.Died = r.Forget
	return r
}

// NewChain puts the nodes on a line, 200 m apart.
func NewChain(config routing.Config, nodes int) *Rig {
	tracks := make([]mobility.Track, nodes)
	for i := range tracks {
		tracks[i] = mobility.Fixed{X: 200 * float64(i)}
	}
	return NewRig(config, NewMedium(1, tracks))
}

// Wandering returns random waypoints in a square.
func Wandering(seed uint64, nodes int, side, speed float64) []mobility.Track {
	model := mobility.Waypoint{Area: mobility.Area{Width: side, Height: side}, MinSpeed: speed, MaxSpeed: speed}
	tracks := make([]mobility.Track, nodes)
	for i := range tracks {
		tracks[i] = model.Track(sim.NewRand(seed, "track", i))
	}
	return tracks
}

// Move puts a node elsewhere at once.
func (r *Rig) Move(node sim.NodeID, x, y float64) {
	r.Medium.Field.Replace(node, mobility.Fixed{X: x, Y: y})
}

// Run lets time pass.
func (r *Rig) Run(d time.Duration) { Advance(r.Medium.Clock, d) }

// Advance fires the events of the next d.
func Advance(clock *agenda.Clock, d time.Duration) {
	for limit := clock.Now().Add(d); clock.Step(limit); {
		continue
	}
}

// Keep adds a record to a list.
func (r *Rig) Keep(into *[]Record, node sim.NodeID, packet *routing.Packet, cause radio.Cause) {
	*into = append(*into, Record{*packet, r.Medium.Clock.Now(), node, cause})
}

// Deliver implements routing.Upper.
func (r *Rig) Deliver(at sim.NodeID, p *routing.Packet, _ float64) { r.Keep(&r.Delivered, at, p, "") }

// Unreachable implements routing.Upper.
func (r *Rig) Unreachable(p *routing.Packet) { r.Keep(&r.Unreached, p.Origin, p, "") }

// Transmitted implements routing.Observer.
func (r *Rig) Transmitted(from, _ sim.NodeID, p *routing.Packet) { r.Keep(&r.Sent, from, p, "") }

// Dropped implements routing.Observer.
func (r *Rig) Dropped(at sim.NodeID, p *routing.Packet, cause radio.Cause) {
	r.Keep(&r.Drops, at, p, cause)
}

// Relay implements routing.Upper.
func (r *Rig) Relay(at sim.NodeID, p *routing.Packet, _ float64) bool {
	r.Keep(&r.Relayed, at, p, "")
	return at != r.Keeper
}

// Only returns the records of one type of message.
func Only[M sim.Message](records []Record) []Record {
	return slices.DeleteFunc(slices.Clone(records), func(r Record) bool {
		_, ok := r.Message.(M)
		return !ok
	})
}

// NodeOf is a field for Expect.
func NodeOf(r Record) sim.NodeID { return r.Node }

// SecondsOf is a field for Expect.
func SecondsOf(r Record) float64 { return r.At.Seconds() }

// HopsOf is a field for Expect.
func HopsOf(r Record) int { return r.Hops }

// NoteOf is a field for Expect.
func NoteOf(r Record) Note { return r.Message.(Note) }

// CauseOf is a field for Expect.
func CauseOf(r Record) radio.Cause { return r.Cause }

// Expect compares one field of each record.
func Expect[T comparable](t *testing.T, what string, records []Record, field func(Record) T, want ...T) {
	t.Helper()
	var got []T
	for _, r := range records {
		got = append(got, field(r))
	}
	if !slices.Equal(got, want) {
		t.Errorf("%s: %v, want %v", what, got, want)
	}
}

// ExpectHops takes 0 for a distance that is not known.
func (r *Rig) ExpectHops(t *testing.T, from, to sim.NodeID, want int) {
	t.Helper()
	if got, known := r.Hops(from, to); got != want || known != (want > 0) {
		t.Errorf("Hops(%d, %d) = %d, %v; want %d", from, to, got, known, want)
	}
}

// spy gives a rig the router that its network starts.
type spy struct {
	routing.Protocol
	Rig *Rig
}

func (s spy) NewRouter(n *routing.Network) routing.Router {
	s.Rig.Router = s.Protocol.NewRouter(n)
	return s.Rig.Router
}

// Name names a subtest, as in "dcf-aodv.Config{rfc 0 0s}".
func Name(config routing.Config) string {
	return fmt.Sprintf("%s-%T%[2]v", config.Radio, config.Protocol)
}

// Tell hands node 0 a packet from a neighbour.
func (r *Rig) Tell(from sim.NodeID, content routing.Header) {
	r.Router.Receive(0, from, &routing.Packet{Origin: from, Dest: 0, Header: content}, 1)
}

// Apart returns nodes that do not hear each other, so that a test can speak for them.
func Apart(config routing.Config, nodes int) *Rig {
	tracks := make([]mobility.Track, nodes)
	for i := range tracks {
		tracks[i] = mobility.Fixed{X: 1000 * float64(i)}
	}
	return NewRig(config, NewMedium(1, tracks))
}

// Connect finds a route, and clears the records.
func (r *Rig) Connect(from, to sim.NodeID) {
	r.Send(from, to, Note(0))
	r.Run(time.Second)
	r.Sent, r.Delivered, r.Relayed = nil, nil, nil
}

// OriginOf is a field for Expect.
func OriginOf(r Record) sim.NodeID { return r.Origin }

// DestOf is a field for Expect.
func DestOf(r Record) sim.NodeID { return r.Dest }

// BytesOf is a field for Expect.
func BytesOf(r Record) int { return r.Bytes }
