package scenario

import (
	"cmp"
	"fmt"
	"runtime/debug"

	"github.com/hopcache/hopcache/internal/run/extension"
	"github.com/hopcache/hopcache/internal/world/mobility"
	"github.com/hopcache/hopcache/sim"
	"github.com/hopcache/hopcache/sim/movement"
)

// model returns the model that moves the nodes, unless a file does.
func (p *Plan) model() string {
	if p.Mobility.Speed.Max == 0 && p.Mobility.Model != "group" {
		return "static"
	}
	return p.Mobility.Model
}

// slowest bounds the rejection sampling of the waypoint model's steady state, in metres a second.
const slowest = 0.01

func (p *Plan) checkModel() error {
	m, model := &p.Mobility, p.model()
	narrowest, fastest := min(p.Area.Width, p.Area.Height), m.Speed.Max
	// turns refuses movement that has more legs than any machine would get through.
	turns := func(key string, metres, speed float64) error {
		return p.checkEvents(key, float64(p.Nodes)*p.Duration.Seconds()*speed/metres)
	}
	switch {
	case p.Script != nil || p.ungrouped() == 0 || model == "static" || p.ownModel() != nil:
		return nil
	case model == "gauss-markov":
		return cmp.Or(p.checkRate("mobility.gauss_markov.step", p.Nodes, m.GaussMarkov.Step),
			turns("mobility.speed", narrowest, fastest+m.GaussMarkov.SpeedDeviation))
	case (model == "manhattan" || model == "highway") && m.Speed.Min < slowest:
		return fmt.Errorf("mobility.speed: under the model %s, a range must start at %v m/s or above", model, slowest)
	case model == "manhattan":
		return turns("mobility.speed", min(m.Manhattan.Block, narrowest), fastest)
	case model == "highway":
		return turns("mobility.speed", p.Area.Width, fastest)
	case fastest > 0 && m.Speed.Min < slowest:
		return fmt.Errorf("mobility.speed: a range must start at %v m/s or above; with speeds down to 0, "+
			"random waypoint slows down for ever and has no steady state", slowest)
	case model != "group":
		return turns("mobility.speed", max(p.Area.Width, p.Area.Height), fastest)
	case m.Group.Drift > 0 && m.Group.Drift < slowest:
		return fmt.Errorf("mobility.group.drift must be 0, or at least %v m/s", slowest)
	}
	room := narrowest - float64(2*m.Group.Radius)
	if room < 1 {
		return fmt.Errorf("mobility.group.radius (%v m) leaves a group no room to move in an area that is %v m across", m.Group.Radius, narrowest)
	}
	return cmp.Or(turns("mobility.speed", room, fastest), turns("mobility.group.drift", m.Group.Radius, m.Group.Drift))
}

func (p *Plan) generate(seed uint64, node int, area mobility.Area) mobility.Track {
	if p.ownModel() != nil {
		return p.ownTrack(seed, node, area)
	}
	m, rand := &p.Mobility, sim.NewRand(seed, "movement", node)
	waypoint := mobility.Waypoint{Area: area, MinSpeed: m.Speed.Min, MaxSpeed: m.Speed.Max, Pause: m.Pause}
	switch p.model() {
	case "static":
		return mobility.Fixed(area.Random(&rand))
	case "gauss-markov":
		g := m.GaussMarkov
		return mobility.GaussMarkov{
			Area: area, MinSpeed: m.Speed.Min, MaxSpeed: m.Speed.Max,
			Alpha: g.Alpha, Step: g.Step, SpeedDeviation: g.SpeedDeviation, HeadingDeviation: g.HeadingDeviation,
		}.Track(rand)
	case "manhattan":
		return mobility.Manhattan{Area: area, Block: m.Manhattan.Block, MinSpeed: m.Speed.Min, MaxSpeed: m.Speed.Max, Pause: m.Pause}.Track(rand)
	case "highway":
		return mobility.Highway{Area: area, Lanes: m.Highway.Lanes, MinSpeed: m.Speed.Min, MaxSpeed: m.Speed.Max}.Track(rand)
	case "group":
		return mobility.Group{Centre: waypoint, Radius: m.Group.Radius, Drift: m.Group.Drift}.
			Track(sim.NewRand(seed, "group", node/m.Group.Size), rand)
	}
	return waypoint.Track(rand)
}

// ownModel returns the registered model that mobility.model names, or nil for a built-in one.
func (p *Plan) ownModel() movement.Model {
	if e := p.scenario.extension(extension.Movement, p.Mobility.Model); e != nil {
		return e.Value.(movement.Model)
	}
	return nil
}

// ownTrack leaves a model's failure, or its panic, to the run, which reports it with its seed.
func (p *Plan) ownTrack(seed uint64, node int, area mobility.Area) (track mobility.Track) {
	m := &p.Mobility
	defer func() {
		if value := recover(); value != nil {
			track = failedTrack{fmt.Errorf("mobility.model %s: %v\n\n%s", m.Model, value, debug.Stack())}
		}
	}()
	moves, err := mobility.NewMoves(p.ownModel(), movement.Node{
		ID: sim.NodeID(node), Width: area.Width, Height: area.Height,
		MinSpeed: m.Speed.Min, MaxSpeed: m.Speed.Max, Pause: m.Pause,
		Rand: new(sim.NewRand(seed, "movement", node)), Seed: seed,
	})
	switch {
	case err != nil:
		return failedTrack{fmt.Errorf("mobility.model %s: %w", m.Model, err)}
	case m.Speed.Max == 0: // as under the built-in models; checks count on it
		return mobility.Fixed(moves.LegAt(0).From)
	}
	return moves
}

// failedTrack has a position at time 0, which is asked for outside a run too.
type failedTrack struct{ err error }

func (t failedTrack) LegAt(at sim.Time) mobility.Leg {
	if at > 0 {
		panic(t.err)
	}
	return mobility.Leg{End: 1}
}

func (t failedTrack) StaysUntil(sim.Time, float64) sim.Time { panic(t.err) }
