package engine

import (
	"time"

	"github.com/hopcache/hopcache/internal/host/agenda"
	"github.com/hopcache/hopcache/internal/run/scenario"
	"github.com/hopcache/hopcache/internal/world/mobility"
	"github.com/hopcache/hopcache/internal/world/workload"
	"github.com/hopcache/hopcache/sim"
)

// process is a stream of arrivals, in one piece of memory, since a run may have millions.
type process struct {
	next   agenda.Event
	rand   sim.Rand
	kind   *arrivalKind
	origin sim.NodeID
	item   sim.Item // of a process of updates
}

// arrivalKind is what processes may share.
type arrivalKind struct {
	world    *World
	arrivals workload.Arrivals
	act      func(*process)
}

// start makes a process act at first, and at each later arrival before the end of the plan's duration. One without any takes no memory.
func (k *arrivalKind) start(first sim.Time, origin sim.NodeID, item sim.Item, rand sim.Rand) {
	if first < sim.Time(k.world.plan.Duration) {
		p := &process{rand: rand, kind: k, origin: origin, item: item}
		p.next.Fire = p.arrive
		k.world.Clock.Schedule(&p.next, first, origin)
	}
}

func (p *process) arrive() {
	w := p.kind.world
	next := w.Clock.Now().Add(p.kind.arrivals.Next(&p.rand))
	if next < sim.Time(w.plan.Duration) {
		w.Clock.Schedule(&p.next, next, p.origin)
	}
	p.kind.act(p)
}

// repeat calls act at each arrival before the end of the plan's duration.
func (w *World) repeat(origin sim.NodeID, arrivals workload.Arrivals, rand sim.Rand, act func(*sim.Rand)) {
	kind := &arrivalKind{w, arrivals, func(p *process) { act(&p.rand) }}
	first := sim.Time(arrivals.First(&rand))
	kind.start(first, origin, 0, rand)
}

// scheduleUpdates gives an item a process only from its second update on, since among millions most have one or none.
func (w *World) scheduleUpdates() {
	load := &w.plan.Workload
	if load.UpdateInterval == 0 {
		return
	}
	arrivals := workload.Arrivals{Mean: load.UpdateInterval, Periodic: load.Updates == "periodic"}
	updates := &arrivalKind{w, arrivals, func(p *process) { w.Update(p.item) }}
	firsts := w.Clock.NewBatch(func(id int) {
		item, rand := sim.Item(id), w.stream("updates", id)
		first := sim.Time(arrivals.First(&rand)) // drawn again, so that no stream need be kept
		second := first.Add(arrivals.Next(&rand))
		updates.start(second, w.setup.SourceOf(item), item, rand)
		w.Update(item)
	})
	for id := range load.Items {
		rand := w.stream("updates", id)
		first := sim.Time(arrivals.First(&rand))
		if first < sim.Time(w.plan.Duration) {
			firsts.Add(first, w.setup.SourceOf(sim.Item(id)), id)
		}
	}
	firsts.Start()
}

func (w *World) scheduleQueries() {
	if w.plan.Replay != nil {
		return
	}
	sites, byExponent := w.sourceSites(), map[float64]workload.Zipf{}
	drifts := map[int]*workload.Drift{} // by the number of items that a node asks for
	for id := range sim.NodeID(len(w.nodes)) {
		row := w.plan.Node(id)
		load := &row.Settings.Workload
		if row.Part != scenario.Caching || load.QueryInterval == 0 {
			continue
		}
		popularity, known := byExponent[load.Zipf]
		if !known {
			popularity = workload.NewZipf(load.Items, load.Zipf)
			byExponent[load.Zipf] = popularity
		}
		interest := workload.Everything(load.Items)
		if load.NearestSources > 0 {
			interest = sites.Nearest(w.Medium.Field.Position(id, 0), load.NearestSources, load.Items)
		}
		if ranks := interest.Len(); load.Drift.Every > 0 && drifts[ranks] == nil {
			drifts[ranks] = workload.NewDrift(ranks, load.Drift.Items, load.Drift.Every, w.stream("drift", 0))
		}
		interest = interest.Favouring(row.Favourite).Drifting(drifts[interest.Len()])
		w.keepAsking(id, load.QueryInterval, interest, popularity)
		w.keepPrefetching(id, interest, popularity)
	}
}

func (w *World) sourceSites() workload.Sources {
	points := make([]mobility.Point, w.setup.Sources)
	for id := range points {
		points[id] = w.Medium.Field.Position(sim.NodeID(id), 0)
	}
	return workload.NewSources(points)
}

func (w *World) keepAsking(id sim.NodeID, interval time.Duration, interest workload.Interest, popularity workload.Zipf) {
	w.repeat(id, workload.Arrivals{Mean: interval}, w.stream("queries", int(id)), func(rand *sim.Rand) {
		item := interest.Draw(rand, popularity, w.Clock.Now())
		if !w.nodes[id].absent {
			w.Query(id, item)
		}
	})
}

func (w *World) keepPrefetching(id sim.NodeID, interest workload.Interest, popularity workload.Zipf) {
	interval := w.plan.Workload.PrefetchInterval
	if interval == 0 {
		return
	}
	w.repeat(id, workload.Arrivals{Mean: interval}, w.stream("prefetches", int(id)), func(rand *sim.Rand) {
		item := interest.Draw(rand, popularity, w.Clock.Now())
		if n := &w.nodes[id]; n.fetcher != nil && !n.absent {
			n.fetcher.Fetch(item, nil)
		}
	})
}

// scheduleReplay issues a request file's reads and writes, those of one instant in the file's order.
func (w *World) scheduleReplay() {
	if w.plan.Replay == nil {
		return
	}
	requests := w.plan.Replay.Before(sim.Time(w.plan.Duration))
	var next agenda.Event
	schedule := func() {
		if len(requests) > 0 {
			w.Clock.Schedule(&next, requests[0].At, sim.Nobody)
		}
	}
	next.Fire = func() {
		for ; len(requests) > 0 && requests[0].At == w.Clock.Now(); requests = requests[1:] {
			if r := requests[0]; r.IsWrite() {
				w.Update(r.Item)
			} else if !r.IsLeftOut() {
				w.Query(r.Node, r.Item)
			}
		}
		schedule()
	}
	schedule()
}
