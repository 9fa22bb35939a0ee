package routing_test

import (
	"slices"
	"testing"
	"time"

	"pgregory.net/rapid"

	. "github.com/hopcache/hopcache/internal/world/routing/routingtest"
	"github.com/hopcache/hopcache/sim"
)

func TestEveryPacketEndsExactlyOnce(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		config := rapid.SampledFrom(everyConfig).Draw(t, "config")
		w := DrawChaos(t, config)
		if isOLSR(config) { // which never rests
			w.Run(w.Last.Sub(0) + time.Minute)
		} else {
			w.Run(time.Hour)
			if w.Medium.Clock.Step(sim.Never) {
				t.Fatal("the network does not come to rest")
			}
		}

		kept := slices.DeleteFunc(w.Relayed, func(r Record) bool { return r.Node != w.Keeper })
		ends := make([]int, w.Notes)
		for _, r := range Only[Note](slices.Concat(w.Delivered, kept, w.Drops)) {
			ends[NoteOf(r)]++
		}
		for packet, count := range ends {
			if count != 1 {
				t.Fatalf("packet %d was delivered, kept or dropped %d times", packet, count)
			}
		}
		if slices.ContainsFunc(w.Drops, func(r Record) bool { return r.Cause == "" }) {
			t.Fatal("a drop has no cause")
		}
	})
}

func TestEqualSeedsGiveEqualRuns(t *testing.T) {
	run := func() []Record {
		r := NewRig(dcfAODV, NewMedium(1, Wandering(1, 30, 800, 20)))
		for i := range sim.NodeID(200) {
			r.Send(i%29+1, 0, Note(i))
			r.Run(50 * time.Millisecond)
		}
		return r.Sent
	}
	if !slices.EqualFunc(run(), run(), func(a, b Record) bool { return a.At == b.At && a.Node == b.Node }) {
		t.Error("the runs differ")
	}
}
