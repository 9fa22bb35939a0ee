package experiment

import (
	"fmt"
	"slices"
	"strings"

	"github.com/hopcache/hopcache/internal/run/engine"
	"github.com/hopcache/hopcache/internal/run/event"
	"github.com/hopcache/hopcache/internal/run/narrate"
	"github.com/hopcache/hopcache/internal/run/scenario"
	"github.com/hopcache/hopcache/sim"
)

// hindsightCollector gives the warnings that only the end of a run can: of keys that turned out to
// have no effect, and of traffic that no real network could carry.
type hindsightCollector struct {
	plan     *scenario.Plan
	measured window
	world    *engine.World

	updated bool
	// bytes is of all frames, and tooLarge of those above 802.11's limit. largest is of the largest of them.
	bytes, tooLarge int
	largest         int
	largestName     string
	// sent has each node's bytes in the measured time. It is nil unless the radio is ideal.
	sent []int
}

func newHindsightCollector(plan *scenario.Plan) *hindsightCollector {
	c := &hindsightCollector{plan: plan, measured: measuredTime(plan)}
	if plan.HasIdealRadio() {
		c.sent = make([]int, plan.AllNodes())
	}
	return c
}

func (*hindsightCollector) kinds() []event.Kind { return []event.Kind{event.Send, event.Update} }

func (c *hindsightCollector) inspect(world *engine.World) []engine.Look { //nolint:unparam // it is an inspector
	c.world = world
	return nil
}

func (c *hindsightCollector) observe(e *event.Event) {
	switch {
	case e.Kind == event.Update:
		c.updated = true
	case c.sent == nil:
		c.noteFrame(e)
	case c.measured.has(e.At):
		c.sent[e.Node] += e.Bytes
	}
}

func (c *hindsightCollector) noteFrame(e *event.Event) {
	c.bytes += e.Bytes
	if e.Bytes <= scenario.LargestFrame {
		return
	}
	c.tooLarge += e.Bytes
	if e.Bytes > c.largest {
		c.largest, c.largestName = e.Bytes, sim.MessageName(e.Message)
	}
}

func (c *hindsightCollector) fill(r *Result) {
	outcome := scenario.Outcome{PeakCache: c.world.PeakCache, Updated: c.updated}
	r.Warnings = slices.Concat(r.Warnings, c.plan.ReviewOutcome(outcome), c.reviewFrames(), c.reviewLoad())
}

// reviewFrames passes over a rare large frame, which cannot move the figures much.
func (c *hindsightCollector) reviewFrames() []string {
	const leastPercent = 5
	if c.tooLarge == 0 || 100*c.tooLarge < leastPercent*c.bytes {
		return nil
	}
	return []string{fmt.Sprintf("%ssuch frames had %d%% of the bytes, and the largest, a %s, had %d B",
		scenario.FramesTooLarge, 100*c.tooLarge/c.bytes, c.largestName, c.largest)}
}

func (c *hindsightCollector) reviewLoad() []string {
	if c.sent == nil {
		return nil
	}
	most := slices.Max(c.sent)
	load := 8 * float64(most) / c.plan.Radio.Bitrate / c.measured.end.Sub(c.measured.start).Seconds()
	if load <= 1 {
		return nil
	}
	return []string{fmt.Sprintf("no real radio could send this much, but the ideal one never waits; node %d sent %.3g times what radio.bitrate allows",
		slices.Index(c.sent, most), load)}
}

// lateWarnings returns those of a result that were not said before the run, and that its summary does not print.
func lateWarnings(said []string, r *Result) []string {
	return slices.DeleteFunc(slices.Clone(r.Warnings), func(warning string) bool {
		isSame := func(other string) bool { return narrate.Topic(other) == narrate.Topic(warning) }
		return slices.ContainsFunc(said, isSame) || strings.HasPrefix(warning, idleFaults)
	})
}

// lateWarningsOfAll is lateWarnings for the runs of a comparison, by plan.
func lateWarningsOfAll(plans []*scenario.Plan, runs [][]*Result) []string {
	var all narrate.Warnings
	for i, plan := range plans {
		said := slices.Concat(plan.Warnings, plan.Forecast())
		for _, r := range runs[i] {
			all.Add(plan.Scheme, lateWarnings(said, r))
		}
	}
	return all.Lines()
}
