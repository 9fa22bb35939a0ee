package hunt

import (
	"cmp"
	"slices"
	"time"

	"github.com/hopcache/hopcache/internal/run/scenario"
	"github.com/hopcache/hopcache/sim"
)

const ms = time.Millisecond

// scheduler draws the faults of one case.
type scheduler struct {
	*dice
	nodes, sources int
	messages       []string
}

func (d *dice) faults(nodes, sources int, messages []string) scenario.Faults {
	s := scheduler{d, nodes, sources, messages}
	faults := pick(d, s.medley, s.medley, s.race)()
	for i := range faults {
		faults[i].At = d.Duration(storm - time.Duration(faults[i].Over())).Truncate(10 * ms)
	}
	slices.SortStableFunc(faults, func(a, b scenario.Fault) int { return cmp.Compare(a.At, b.At) })
	return faults
}

// medley draws from only some of the kinds. A run with a few kinds many times over finds what one
// with a little of everything does not.
func (s scheduler) medley() (faults scenario.Faults) {
	all := []func() scenario.Fault{s.wall, s.outage, s.messageFault, s.messageFault, s.ambush}
	if s.nodes > s.sources {
		all = append(all, s.drain)
	}
	kinds := []func() scenario.Fault{pick(s.dice, all...), pick(s.dice, all...), pick(s.dice, all...), pick(s.dice, all...)}
	for range 2 + s.IntN(11) {
		faults = append(faults, pick(s.dice, kinds...)())
	}
	return faults
}

// race holds messages up throughout, and keeps wiping memories or changing heads meanwhile. Bugs
// that need a late message and a crash at once are too rare in a medley.
func (s scheduler) race() (faults scenario.Faults) {
	for range 1 + s.IntN(2) {
		faults = append(faults, scenario.Fault{
			Kind: pick(s.dice, scenario.Delay, scenario.Duplicate), Nodes: span(0, s.nodes),
			For: 24 * time.Second, Share: pick(s.dice, 0.15, 0.3, 0.5), By: pick(s.dice, 1000*ms, 3000*ms, 5000*ms),
		})
	}
	draining := s.nodes > s.sources && s.Chance(0.3)
	for range 6 + s.IntN(10) {
		if draining {
			faults = append(faults, scenario.Fault{Kind: scenario.Drain, Nodes: s.some(s.sources), Share: 0.3})
		} else {
			faults = append(faults, scenario.Fault{Kind: scenario.Crash, Nodes: s.some(min(s.sources, s.nodes-1)), For: 10 * ms})
		}
	}
	return faults
}

func span(first, end int) (ids []sim.NodeID) {
	for id := first; id < end; id++ {
		ids = append(ids, sim.NodeID(id))
	}
	return ids
}

// some returns one of the nodes from first on, or about half of them.
func (s scheduler) some(first int) []sim.NodeID {
	one, share := sim.NodeID(first+s.IntN(s.nodes-first)), pick(s.dice, 0, 0.4)
	return slices.DeleteFunc(span(first, s.nodes), func(id sim.NodeID) bool { return id != one && !s.Chance(share) })
}

func (s scheduler) victims() []sim.NodeID {
	if s.Chance(0.25) {
		return []sim.NodeID{sim.NodeID(s.IntN(s.sources))}
	}
	return s.some(0)
}

// message returns the name of one of the scheme's messages, or "" if it has sent none.
func (s scheduler) message() string {
	if len(s.messages) == 0 {
		return ""
	}
	return pick(s.dice, s.messages...)
}

func (s scheduler) wall() scenario.Fault {
	return scenario.Fault{
		Kind:  pick(s.dice, scenario.Partition, scenario.Partition, scenario.Deafen, scenario.Mute),
		Nodes: s.victims(), For: pick(s.dice, 500*ms, 2000*ms, 5000*ms, 14000*ms),
	}
}

// outage is mostly short, so that what a device has forgotten still matters when it is back.
func (s scheduler) outage() scenario.Fault {
	return scenario.Fault{
		Kind:  pick(s.dice, scenario.Crash, scenario.Crash, scenario.Reboot, scenario.Disconnect),
		Nodes: s.victims(), For: pick(s.dice, 10*ms, 100*ms, 1000*ms, 6000*ms),
	}
}

func (s scheduler) messageFault() scenario.Fault {
	f := scenario.Fault{
		Kind:  pick(s.dice, scenario.Lose, scenario.Delay, scenario.Delay, scenario.Duplicate),
		Nodes: span(0, s.nodes), For: pick(s.dice, 3000*ms, 10000*ms, 20000*ms), Share: pick(s.dice, 0.2, 0.5),
	}
	if f.Kind != scenario.Lose {
		f.By = pick(s.dice, 100*ms, 1000*ms, 3000*ms, 8000*ms)
	}
	if s.Chance(0.3) {
		f.Nodes = s.victims()
	}
	if s.Chance(0.5) {
		f.Message, f.Share = s.message(), pick(s.dice, 0.5, 0)
	}
	return f
}

// ambush strikes a node in the middle of an exchange, such as a handover or an invalidation: before
// its messages have left, or just after.
func (s scheduler) ambush() scenario.Fault {
	f := pick(s.dice, s.outage, s.outage, s.wall)()
	f.Nodes, f.Message, f.When = span(0, s.nodes), s.message(), pick(s.dice, scenario.Sends, scenario.Receives)
	f.Within, f.Lag = 12*time.Second, pick(s.dice, 0, 0, 1*ms, 20*ms)
	return f
}

// drain makes heads hand over, or kills.
func (s scheduler) drain() scenario.Fault {
	f := scenario.Fault{Kind: scenario.Drain, Nodes: s.some(s.sources), Share: pick(s.dice, 0.5, 0.5, 0.8, 0)}
	if f.Share == 0 {
		f.Nodes = []sim.NodeID{pick(s.dice, f.Nodes...)}
	}
	return f
}
