package experiment

import (
	"fmt"

	"github.com/hopcache/hopcache/internal/run/event"
	"github.com/hopcache/hopcache/sim"
)

// Backhaul counts the packets that were handed to the wires between the access points and the sources,
// those of the background flows aside. None of them is a transmission of Network.
type Backhaul struct {
	// UpPackets went to the sources, and DownPackets came from them.
	UpPackets   int `json:"up_packets"`
	DownPackets int `json:"down_packets"`
	// Bytes includes the network layer's headers.
	Bytes     int64          `json:"bytes"`
	ByMessage map[string]int `json:"by_message"`
}

func (b *Backhaul) summary() string {
	return fmt.Sprintf("%d packets to the sources, %d from them; %s MB", b.UpPackets, b.DownPackets, figure(new(float64(b.Bytes)/1e6)))
}

// backhaulCollector makes a result's Backhaul.
type backhaulCollector struct {
	measured window
	sources  int
	counts   Backhaul
}

func newBackhaulCollector(measured window, sources int) *backhaulCollector {
	return &backhaulCollector{measured: measured, sources: sources, counts: Backhaul{ByMessage: map[string]int{}}}
}

func (*backhaulCollector) kinds() []event.Kind { return []event.Kind{event.Wire} }

func (c *backhaulCollector) observe(e *event.Event) {
	if e.Background() || !c.measured.counts(e) {
		return
	}
	if int(e.Node) < c.sources {
		c.counts.DownPackets++
	} else {
		c.counts.UpPackets++
	}
	c.counts.Bytes += int64(e.Bytes)
	c.counts.ByMessage[sim.MessageName(sim.Unwrap(e.Message))]++
}

func (c *backhaulCollector) fill(r *Result) { r.Backhaul = &c.counts }
