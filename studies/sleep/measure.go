package main

import (
	"context"
	"fmt"
	"math"
	"strings"
	"time"

	"github.com/rs/zerolog"

	"github.com/hopcache/hopcache/cluster"
	"github.com/hopcache/hopcache/internal/run/engine"
	"github.com/hopcache/hopcache/internal/run/event"
	"github.com/hopcache/hopcache/internal/run/scenario"
	"github.com/hopcache/hopcache/internal/run/schemes"
	"github.com/hopcache/hopcache/sim"
)

// formed is when the backbone is first looked at. It is then looked at every second.
const formed = 10 * time.Second

// outcome is what one run showed up to its first death.
type outcome struct {
	plan  *scenario.Plan
	death sim.Time // or Never
	ended []event.Event
	// The sums over all looks at the backbone.
	looks, serving, cutOff float64
}

func planOf(r row, seed int) (*scenario.Plan, error) {
	s, err := scenario.New(schemes.BuiltIn())
	if err != nil {
		return nil, err
	}
	if err := s.Load(r.preset); err != nil {
		return nil, err
	}
	for _, setting := range append(strings.Fields(r.settings), fmt.Sprint("seed=", seed)) {
		if err := s.Assign(setting); err != nil {
			return nil, err
		}
	}
	return s.Resolve()
}

func measure(r row, seed int) (*outcome, error) {
	plan, err := planOf(r, seed)
	if err != nil {
		return nil, err
	}
	o := &outcome{plan: plan, death: sim.Never}
	world, err := engine.New(plan, zerolog.Nop(), o.observe)
	if err != nil {
		return nil, err
	}
	defer world.Close()
	course := engine.Course{Cut: func() bool { return o.death != sim.Never }}
	if plan.HasBackbone() {
		course.Looks = []engine.Look{engine.Every(sim.Time(formed), sim.Time(time.Second), func() { o.look(world) })}
	}
	return o, world.Play(context.Background(), course)
}

func (o *outcome) observe(e *event.Event) {
	if e.Kind == event.Answer || e.Kind == event.Fail {
		o.ended = append(o.ended, *e)
	} else if e.Kind == event.State && e.Text == event.Died {
		o.death = min(o.death, e.At)
	}
}

// look counts the heads and gateways, and the nodes that have a path to the source, but none over those.
func (o *outcome) look(world *engine.World) {
	serves := func(id sim.NodeID) bool {
		role := world.Device(id).Role()
		return role == cluster.Head || role == cluster.Gateway
	}
	o.looks++
	for id := range sim.NodeID(o.plan.Nodes) {
		if serves(id) {
			o.serving++
		}
	}
	o.cutOff += float64(reached(world, func(sim.NodeID) bool { return true }) - reached(world, serves))
}

// reached counts the nodes to which a path leads from the source, over those that relay.
func reached(world *engine.World, relays func(sim.NodeID) bool) int {
	seen, frontier := map[sim.NodeID]bool{0: true}, []sim.NodeID{0}
	for i := 0; i < len(frontier); i++ {
		for _, neighbour := range world.Medium.Neighbours(frontier[i], nil) {
			if !seen[neighbour.ID] && relays(neighbour.ID) {
				frontier = append(frontier, neighbour.ID)
			}
			seen[neighbour.ID] = true
		}
	}
	return len(seen)
}

// figures returns the table's columns, with NaN for those that the run lacks. It leaves out the
// queries that had no time to fail before the death.
func (o *outcome) figures() [5]float64 {
	var issued, answered, milliseconds float64
	for _, e := range o.ended {
		if e.Since.Add(o.plan.Workload.Timeout) > o.death {
			continue
		}
		issued++
		if e.Kind == event.Answer {
			answered++
			milliseconds += 1000 * (e.At - e.Since).Seconds()
		}
	}
	death, samples := math.NaN(), o.looks*float64(o.plan.Nodes)
	if o.death != sim.Never {
		death = o.death.Seconds()
	}
	return [5]float64{death, 100 * answered / issued, milliseconds / answered, 100 * o.serving / samples, 100 * o.cutOff / samples}
}
