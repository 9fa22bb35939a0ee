package replay

import (
	"math"
	"time"

	"github.com/hopcache/hopcache/cluster"
	"github.com/hopcache/hopcache/internal/run/engine"
	"github.com/hopcache/hopcache/internal/run/event"
	"github.com/hopcache/hopcache/internal/run/scenario"
	"github.com/hopcache/hopcache/internal/view/chart"
	"github.com/hopcache/hopcache/sim"
)

const (
	finestStep   = 100 * time.Millisecond
	mostFrames   = 2000
	fewestFrames = 10
)

// film is the state of every node at equal steps of time.
type film struct {
	step        time.Duration
	frames      int
	tracks      []track
	hasBackbone bool
	// used is the joules of all nodes, and busiest the most of one, at each frame.
	used, busiest []chart.Point
}

// track is one node. Its series have a value for each frame.
type track struct {
	X     series `json:"x"` // decimetres
	Y     series `json:"y"`
	Spent series `json:"spent"` // microjoules
	// Capacity is in joules, and nil on mains power.
	Capacity *float64 `json:"capacity"`
	Looks    []look   `json:"looks"`

	Group       string `json:"group,omitempty"`
	Wired       bool   `json:"wired,omitempty"`
	AccessPoint bool   `json:"accessPoint,omitempty"`

	// isFixture is set for a source or an access point.
	isFixture bool
	slept     time.Duration // up to the last frame
}

// series holds each value as its difference from the one before, which takes fewer digits.
type series struct {
	Steps []int64 `json:"steps"`
	last  int64
}

func (s *series) add(value float64) {
	whole := int64(math.Round(value))
	s.Steps, s.last = append(s.Steps, whole-s.last), whole
}

// look holds from its frame until the next look.
type look struct {
	Frame int        `json:"frame"`
	Role  string     `json:"role"`
	Head  sim.NodeID `json:"head"`
	// Off is why the node is off the air.
	Off      string `json:"off,omitempty"`
	Backbone bool   `json:"backbone,omitempty"`
	// Asleep is set if the radio has slept for most of the time since the frame before.
	Asleep bool `json:"asleep,omitempty"`
}

func newFilm(plan *scenario.Plan, samples int) film {
	step := roundStep(plan.Duration, min(max(samples/plan.AllNodes(), fewestFrames), mostFrames))
	tracks := make([]track, plan.AllNodes())
	for id := range tracks {
		row := plan.Node(sim.NodeID(id))
		tracks[id] = track{Group: row.Group, Wired: row.Wired, AccessPoint: row.Uplink}
		tracks[id].isFixture = row.Uplink || row.Part == scenario.Source
	}
	return film{step: step, tracks: tracks, hasBackbone: plan.HasBackbone()}
}

func (f *film) capture(world *engine.World) {
	now, used, busiest := world.Clock.Now(), 0.0, 0.0
	for i := range f.tracks {
		id, t, battery := sim.NodeID(i), &f.tracks[i], world.Medium.Battery(sim.NodeID(i))
		at := world.Medium.Field.Position(id, now)
		t.X.add(at.X * 10)
		t.Y.add(at.Y * 10)
		t.Spent.add(battery.Spent() * 1e6)
		used, busiest = used+battery.Spent(), max(busiest, battery.Spent())
		if f.frames == 0 && !math.IsInf(battery.Residual(), 1) {
			t.Capacity = new(battery.Residual() + battery.Spent())
		}
		t.show(f.lookOf(world, id))
	}
	when := chart.Value{Mean: now.Seconds()}
	f.used = append(f.used, chart.Point{X: when, Y: chart.Value{Mean: used}})
	f.busiest = append(f.busiest, chart.Point{X: when, Y: chart.Value{Mean: busiest}})
	f.frames++
}

func (t *track) show(l look) {
	if n := len(t.Looks); n > 0 {
		last := t.Looks[n-1]
		last.Frame = l.Frame
		if l == last {
			return
		}
	}
	t.Looks = append(t.Looks, l)
}

func (f *film) lookOf(world *engine.World, id sim.NodeID) look {
	l, device := look{Frame: f.frames, Role: event.RoleDown, Head: sim.Nobody}, world.Device(id)
	switch {
	case world.Medium.Battery(id).Empty():
		l.Off = "battery empty"
	case device == nil:
		l.Off = "not running"
	case !world.Medium.Connected(id):
		l.Off = event.Disconnected
	}
	if device != nil {
		l.Role, l.Head = device.Role(), device.Head()
	}
	if l.Role == cluster.Head || l.Head == id { // either makes a head, and the page needs both
		l.Role, l.Head = cluster.Head, id
	}
	t, slept := &f.tracks[id], world.Medium.Slept(id)
	l.Backbone = f.hasBackbone && (t.isFixture || l.Role == cluster.Head || l.Role == cluster.Gateway)
	l.Asleep = l.Off == "" && slept-t.slept > f.step/2
	t.slept = slept
	return l
}

func (f *film) energy(shades []chart.Shade) *chart.Chart {
	return &chart.Chart{
		X: chart.Axis{Label: "Time (s)"}, Y: chart.Axis{Label: "Energy used (J)", Zero: true}, Shades: shades,
		Series: []chart.Series{
			{Name: "All nodes", Points: f.used, Plain: true},
			{Name: "The node that used most", Style: 1, Points: f.busiest, Plain: true},
		},
	}
}
