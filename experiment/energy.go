package experiment

import (
	"math"

	"github.com/hopcache/hopcache/internal/run/engine"
	"github.com/hopcache/hopcache/internal/run/event"
	"github.com/hopcache/hopcache/internal/world/radio"
	"github.com/hopcache/hopcache/sim"
)

// EnergyByState is the joules that all radios used in each state. They add up to the total, less
// what faults have drained.
type EnergyByState struct {
	Send    float64 `json:"send" label:"Energy, sending" unit:"J" show:"200"`
	Receive float64 `json:"receive" label:"Energy, receiving" unit:"J" show:"210"`
	Idle    float64 `json:"idle" label:"Energy, idle" unit:"J" show:"220"`
	Sleep   float64 `json:"sleep" label:"Energy, asleep" unit:"J" show:"225" when:"energy.by_state.sleep"`
}

// energyCollector makes a result's Energy, from the batteries at both ends of the measured time.
// The collectors of nodes, groups and steps read its absent nodes, joules and deaths.
type energyCollector struct {
	measured window
	absent   map[sim.NodeID]bool
	joules   []float64 // that each node used in the measured time
	deaths   []death   // in order

	opening, closing reading
	byState          bool
	onBattery        []sim.NodeID
	leastLeft        float64 // joules
}

type death struct {
	node sim.NodeID
	at   sim.Time
}

// reading is the joules that all nodes have used up to one instant.
type reading struct {
	spent float64
	used  radio.ByState
}

func readBatteries(medium *radio.Medium) (r reading) {
	for node := range sim.NodeID(medium.Nodes()) {
		used := medium.Used(node)
		r.spent += medium.Battery(node).Spent()
		r.used.Send += used.Send
		r.used.Receive += used.Receive
		r.used.Idle += used.Idle
		r.used.Sleep += used.Sleep
	}
	return r
}

func (*energyCollector) kinds() []event.Kind { return []event.Kind{event.State} }

// observe counts deaths during the warm-up too: those nodes are just as dead afterwards.
func (c *energyCollector) observe(e *event.Event) {
	if e.Text == event.Died && e.At < c.measured.end && !c.absent[e.Node] {
		c.deaths = append(c.deaths, death{e.Node, e.At})
	}
}

func (c *energyCollector) inspect(world *engine.World) []engine.Look {
	c.byState = world.Medium.Watts != nil
	c.joules = make([]float64, world.Medium.Nodes())
	looks := []engine.Look{engine.Once(c.measured.end-1, func() { c.close(world.Medium) })}
	if c.measured.start > 0 {
		looks = append(looks, engine.Once(c.measured.start-1, func() { c.open(world.Medium) }))
	}
	return looks
}

func (c *energyCollector) open(medium *radio.Medium) {
	c.opening = readBatteries(medium)
	for node := range sim.NodeID(medium.Nodes()) {
		c.joules[node] -= medium.Battery(node).Spent()
	}
}

func (c *energyCollector) close(medium *radio.Medium) {
	c.closing, c.leastLeft = readBatteries(medium), math.Inf(1)
	for node := range sim.NodeID(medium.Nodes()) {
		battery := medium.Battery(node)
		c.joules[node] += battery.Spent()
		if !math.IsInf(battery.Residual(), 1) && !c.absent[node] {
			c.onBattery = append(c.onBattery, node)
			c.leastLeft = min(c.leastLeft, battery.Residual())
		}
	}
}

func (c *energyCollector) fill(r *Result) {
	r.Energy = Energy{TotalJoules: c.closing.spent - c.opening.spent, DeadNodes: len(c.deaths), AbsentNodes: len(c.absent)}
	if c.byState {
		from, to := c.opening.used, c.closing.used
		r.Energy.ByState = &EnergyByState{to.Send - from.Send, to.Receive - from.Receive, to.Idle - from.Idle, to.Sleep - from.Sleep}
	}
	if len(c.onBattery) == 0 {
		return
	}
	r.Energy.MinResidualJoules = new(c.leastLeft)
	r.Energy.FirstDeathSeconds = c.timeOfDeath(1)
	r.Energy.HalfDeadSeconds = c.timeOfDeath((len(c.onBattery) + 1) / 2)
	r.Energy.Fairness = c.fairness()
}

// timeOfDeath returns when this many nodes were dead, or nil if they never were.
func (c *energyCollector) timeOfDeath(count int) *float64 {
	if len(c.deaths) < count {
		return nil
	}
	return new(c.deaths[count-1].at.Seconds())
}

// fairness is Jain's index, (Σx)² / (n·Σx²).
func (c *energyCollector) fairness() *float64 {
	sum, squares := 0.0, 0.0
	for _, node := range c.onBattery {
		sum += c.joules[node]
		squares += float64(c.joules[node] * c.joules[node])
	}
	if squares == 0 {
		return nil
	}
	return new(min(sum*sum/(float64(len(c.onBattery))*squares), 1)) // rounding can put equal shares above 1
}
