package lab

import (
	"cmp"
	"context"
	"fmt"
	"time"

	"github.com/rs/zerolog"

	"github.com/hopcache/hopcache/actors"
	"github.com/hopcache/hopcache/internal/run/engine"
	"github.com/hopcache/hopcache/internal/run/event"
	"github.com/hopcache/hopcache/internal/run/scenario"
	"github.com/hopcache/hopcache/live"
	"github.com/hopcache/hopcache/sim"
)

// viewEvery is how often each node is told its battery and routes, if nothing else tells it.
const viewEvery = 250 * time.Millisecond

// hub is the simulator's own world, played on the wall clock with a process in place of each device.
// So movement, radio, routing, batteries, faults and load are those of a simulated run. One goroutine uses it.
type hub struct {
	plan     *scenario.Plan
	plain    bool
	dir      string // of the cluster
	children *launcher
	meter    *liveMeter
	calls    *calls

	world    *engine.World
	nodes    []*standIn
	zero     time.Time // the run's time 0
	load     load
	timing   Timing
	kills    int
	statuses []live.Status
	err      error // the first that has befallen a child
}

func (h *hub) now() sim.Time                  { return h.runTime(time.Now()) }
func (h *hub) runTime(t time.Time) sim.Time   { return sim.Time(t.Sub(h.zero)) }
func (h *hub) wallTime(at sim.Time) time.Time { return h.zero.Add(at.Sub(0)) }

func (h *hub) fail(node sim.NodeID, err error) {
	if err != nil && h.err == nil {
		h.err = fmt.Errorf("node %d: %w", node, err)
	}
}

// run leaves no node running.
func (h *hub) run(ctx context.Context, progress func(done float64)) error {
	proxied := *h.plan
	proxied.Protocol = standIns{h.plan.Protocol, h}
	world, err := engine.New(&proxied, zerolog.Nop(), h.observe)
	if err != nil {
		return err
	}
	h.world = world
	defer world.Close()
	defer h.killAll()
	if err := h.startAll(ctx); err != nil {
		return err
	}
	h.zero = time.Now()
	if err := world.Launch(); err != nil {
		return err
	}
	h.keepViews(0, progress)
	end := sim.Time(h.plan.Duration)
	if err := h.play(ctx, end, func() bool { return false }); err != nil {
		return err
	}
	if err := h.play(ctx, end.Add(h.plan.Workload.Timeout), h.calls.settled); err != nil {
		return err
	}
	if err := checkClock(h.zero); err != nil {
		return err
	}
	return h.finalCheck(ctx)
}

// startAll has every process ready before time 0, when each opens its node.
func (h *hub) startAll(ctx context.Context) error {
	for id := range sim.NodeID(h.plan.Nodes) {
		process, err := h.children.start(id)
		if err != nil {
			return err
		}
		h.nodes = append(h.nodes, &standIn{hub: h, id: id, process: process})
	}
	for range h.nodes {
		_, err := h.children.next(ctx)
		if err != nil {
			return err
		}
	}
	return nil
}

func (h *hub) killAll() {
	for _, node := range h.nodes {
		if node.process != nil {
			node.process.kill()
		}
	}
}

// boot is called when the world starts a device.
func (h *hub) boot(ctx *actors.Context) actors.Behavior {
	node := h.nodes[ctx.ID()]
	if node.process == nil {
		process, err := h.children.start(node.id)
		if err != nil {
			h.fail(node.id, err)
			return deaf{}
		}
		node.process = process
	}
	node.ctx = ctx
	node.order(order{Open: &opening{Dir: h.dir, ID: int(node.id), First: ctx.Booted() == 0, Seed: uint64(h.plan.Seed)}, View: cmp.Or(node.view(), node.plainView())})
	for _, item := range node.deferred {
		node.update(item)
	}
	node.deferred = nil
	return node
}

// deaf is a device whose process did not start. The run is about to end.
type deaf struct{}

func (deaf) Receive(actors.Envelope) {}

func (h *hub) observe(e *event.Event) {
	h.meter.observe(e)
	switch {
	case e.Kind == event.Query:
		h.calls.issue(e)
	case e.Kind == event.Update:
		h.nodes[e.Node].update(e.Item)
	case e.Kind == event.Role && e.Text == event.RoleDown && h.nodes[e.Node].ctx != nil:
		node := h.nodes[e.Node]
		node.process.kill()
		h.calls.abandon(node.id)
		node.ctx, node.process = nil, nil
		h.kills++
	}
}

// keepViews also samples how late each node is, however little it has to do. The nodes take turns.
func (h *hub) keepViews(turn int, progress func(done float64)) {
	clock := h.world.Clock
	clock.At(clock.Now().Add(viewEvery/time.Duration(len(h.nodes))), sim.Nobody, func() {
		node := h.nodes[turn]
		if node.ctx != nil {
			node.order(order{View: node.view()})
		}
		progress(min(1, clock.Now().Seconds()/h.plan.Duration.Seconds()))
		h.keepViews((turn+1)%len(h.nodes), progress)
	})
}

// play keeps the world up with the wall clock until limit, or until done returns true.
func (h *hub) play(ctx context.Context, limit sim.Time, done func() bool) error {
	alarm := time.NewTimer(0)
	defer alarm.Stop()
	for h.err == nil && h.world.Clock.Now() < limit && !done() {
		alarm.Reset(min(h.world.Clock.Next(), limit).Sub(h.now()))
		var r heard
		select {
		case r = <-h.children.reports:
		case <-alarm.C:
		case <-ctx.Done():
			return ctx.Err()
		}
		if err := h.world.Run(ctx, h.now(), nil); err != nil {
			return err
		}
		if r.from == nil {
			continue
		}
		if err := h.world.Guard(func() { h.take(r) }); err != nil {
			return err
		}
	}
	return h.err
}

// take still believes a reply of a process that has since been killed, but sends nothing for it.
func (h *hub) take(r heard) {
	switch {
	case r.Reply != nil:
		h.load.note(time.Since(time.Unix(0, r.Sent)))
		h.calls.reply(r.Reply, h.runTime(r.at), h.runTime(r.Reply.Committed))
	case r.Late > 0:
		h.load.noteLate(r.Late)
	case r.from.ended:
	case r.Failure != "":
		h.err = cmp.Or(h.err, r.failure())
	case r.Status != nil:
		h.statuses = append(h.statuses, *r.Status)
	case r.Packet != nil:
		h.load.note(time.Since(time.Unix(0, r.Sent)))
		h.nodes[r.from.node].transmit(r.Packet)
	}
}
