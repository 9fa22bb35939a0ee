package experiment

import (
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/internal/run/narrate"
	"github.com/hopcache/hopcache/internal/run/scenario"
)

// headline is the part of a result's scenario that summaries repeat.
type headline struct {
	Scheme, Routing  string
	Seed             int64
	Nodes            int
	Duration, Warmup float64
	Radio            struct{ Model, Standard string }
	AODV, OLSR       struct{ Variant string }
	Backhaul         struct {
		AccessPoints [][2]float64 `json:"access_points"`
		Group        string
	}
	Consistency struct {
		Level              consistency.Level
		Delta, Probability float64
	}
}

func headlineOf(resolved json.RawMessage) (h headline) {
	_ = json.Unmarshal(resolved, &h) // a Result that was put together by hand just shows zeros
	return h
}

func (h headline) world() string {
	text := narrate.Count(h.Nodes, "node")
	if points := len(h.Backhaul.AccessPoints); points > 0 {
		text += " and " + narrate.Count(points, "access point")
	}
	if h.Backhaul.Group != "" {
		text += " with the group " + h.Backhaul.Group + " as access points"
	}
	text += fmt.Sprintf(", %g s", h.Duration)
	if h.Warmup > 0 {
		text += fmt.Sprintf(" (the first %g not counted)", h.Warmup)
	}
	text += fmt.Sprintf(", %s radio", h.Radio.Model)
	if h.Radio.Model == "sinr" {
		text += fmt.Sprintf(" (%s)", h.Radio.Standard)
	}
	text += fmt.Sprintf(", %s routing", h.Routing)
	if h.Routing == "aodv" && h.AODV.Variant != "" && h.AODV.Variant != scenario.DefaultAODV {
		text += fmt.Sprintf(" (%s variant)", h.AODV.Variant)
	}
	if h.Routing == "olsr" && h.OLSR.Variant != "rfc" { // a result without the key has ns-3's timing too
		text += " (ns3 variant)"
	}
	return text
}

// String returns the summary that hopcache run prints.
func (r *Result) String() string {
	h, q, net := headlineOf(r.Scenario), r.Queries, r.Network
	var out strings.Builder
	row := func(label, text string) { fmt.Fprintf(&out, "%-10s %s\n", label, text) }
	fmt.Fprintf(&out, "%s, seed %d: %s\n\n", h.Scheme, h.Seed, h.world())
	label := "Input"
	for _, input := range r.Inputs {
		for part := range strings.SplitSeq(input, "; ") { // the columns get a line of their own
			row(label, part)
			label = ""
		}
	}
	if q.Issued == 0 {
		row("Success", "no queries were issued")
	} else {
		row("Success", fmt.Sprintf("%s: %d of %d queries answered, %d failed", percent(q.SuccessRatio), q.Answered, q.Issued, q.Failed))
	}
	if q.LeftOut > 0 {
		row("", narrate.Count(q.LeftOut, "read")+" left out, which no node issued")
	}
	if r.Availability != nil && q.Issued > 0 {
		row("Cut off", r.Availability.summary(q.Issued))
	}
	if q.Answered > 0 {
		r.describeAnswers(row)
	}
	row("Promise", r.Staleness.verdict(h))
	row("Updates", r.Updates.summary())
	if r.Updates.Late > 0 {
		row("", fmt.Sprintf("%d of them only after the measured time, when traffic no longer counted", r.Updates.Late))
	}
	row("Overhead", figure(net.Overhead)+" control and routing transmissions for each answer")
	row("Traffic", fmt.Sprintf("%d control, %d data, %d routing transmissions; %s MB",
		net.ControlTransmissions, net.DataTransmissions, net.RoutingTransmissions, figure(new(float64(net.Bytes)/1e6)))+r.airtime())
	if len(net.ByMessage) > 0 {
		row("", "most: "+largest(net.ByMessage))
	}
	if len(net.Drops) > 0 {
		row("", "dropped: "+largest(net.Drops))
	}
	if r.Backhaul != nil {
		row("Backhaul", r.Backhaul.summary())
	}
	if t := r.Traffic; t != nil {
		row("Flows", fmt.Sprintf("%d of %d packets delivered, %d dropped; median delay %s ms",
			t.Delivered, t.Sent, t.Dropped, figure(t.DelayMedianMillis))+without(t.Sent-t.Delivered, "did not arrive"))
	}
	row("Energy", r.Energy.summary())
	if r.Energy.AbsentNodes > 0 {
		row("", narrate.Count(r.Energy.AbsentNodes, "node")+" left out, which did not run in the measured time")
	}
	if c := r.Clusters; c != nil {
		roles := fmt.Sprintf("%.1f heads", c.HeadsMean)
		if c.BackboneMean != nil {
			roles += fmt.Sprintf(" and %.1f gateways", *c.BackboneMean-c.HeadsMean)
		}
		row("Clusters", fmt.Sprintf("%s on average, %s, %s", roles, narrate.Count(c.Handovers, "handover"), narrate.Count(c.Merges, "merge")))
	}
	heading := "Values"
	for _, name := range slices.Sorted(maps.Keys(r.Values)) {
		row(heading, name+": "+r.Values[name].summary())
		heading = ""
	}
	for _, warning := range r.Warnings {
		if strings.HasPrefix(warning, idleFaults) { // the others were logged before the run
			row("Warning", warning)
		}
	}
	r.writeBreakdown(&out)
	fmt.Fprintf(&out, "\nrun %s, fingerprint %s\n", r.RunID, r.Fingerprint)
	return out.String()
}

func (r *Result) describeAnswers(row func(label, text string)) {
	q, l := r.Queries, r.Latency
	row("Answers", fmt.Sprintf("%s local, %s from peers, %s from the source",
		percent(ratio(q.From.Local, q.Answered)), percent(ratio(q.From.Peer, q.Answered)), percent(ratio(q.From.Source, q.Answered))))
	if q.ByteHitRatio != nil && percent(q.ByteHitRatio) != percent(q.HitRatio) {
		row("", percent(q.ByteHitRatio)+" of the bytes from caches")
	}
	if q.BeladyHitRatio != nil {
		row("", "Belady's bound is "+percent(q.BeladyHitRatio)+" from caches, if all were one")
	}
	row("Latency", fmt.Sprintf("mean %s ms, median %s, p95 %s, p99 %s", figure(l.Mean), figure(l.P50), figure(l.P95), figure(l.P99))+without(q.Failed, "failed"))
	row("Staleness", r.Staleness.summary())
	if r.Age != nil {
		row("Age", r.Age.summary())
	}
}

// airtime is empty for a result of a release without that figure. Unlike the bytes, it includes the background flows.
func (r *Result) airtime() string {
	if r.Network.AirtimeSeconds == nil {
		return ""
	}
	text := fmt.Sprintf(", %s s on the air", figure(r.Network.AirtimeSeconds))
	if r.Traffic != nil {
		text += " with the flows"
	}
	return text
}

func (s Staleness) summary() string {
	if s.StaleAnswers == 0 {
		return "no answer was stale"
	}
	text := fmt.Sprintf("%s of answers stale (%d), the worst by %s s", percent(s.StaleRatio), s.StaleAnswers, figure(s.MaxSeconds))
	if s.StalestQuery != nil {
		text += fmt.Sprintf(" (explain --query %d)", *s.StalestQuery)
	}
	return text
}

func (s Staleness) verdict(h headline) string {
	var promise string
	switch s.Promise {
	case consistency.PromiseStrong:
		promise = "strong (no stale answer)"
	case consistency.PromiseDelta:
		promise = fmt.Sprintf("delta (none staler than %g s)", h.Consistency.Delta)
	case consistency.PromiseProbabilistic:
		promise = fmt.Sprintf("probabilistic (%s within %g s; %s were)",
			percent(&h.Consistency.Probability), h.Consistency.Delta, percent(s.WithinDeltaRatio))
	default:
		return "none; staleness is only measured"
	}
	if s.Violations > 0 {
		return fmt.Sprintf("%s: BROKEN by %s", promise, narrate.Count(s.Violations, "answer"))
	}
	return promise + ": kept"
}

func (u Updates) summary() string {
	if u.Committed == 0 {
		return fmt.Sprintf("0 of %d committed", u.Requested)
	}
	return fmt.Sprintf("%d of %d committed, after %s ms on average", u.Committed, u.Requested, figure(u.DelayMeanMillis)) +
		without(u.Requested-u.Committed, "never did")
}

// without says how many cases a figure leaves out.
func without(count int, did string) string {
	if count == 0 {
		return ""
	}
	return fmt.Sprintf(", without the %d that %s", count, did)
}

func (e Energy) summary() string {
	text := figure(&e.TotalJoules) + " J used"
	if s := e.ByState; s != nil {
		text += fmt.Sprintf(" (%s sending, %s receiving, %s idle", figure(&s.Send), figure(&s.Receive), figure(&s.Idle))
		if s.Sleep > 0 {
			text += fmt.Sprintf(", %s asleep", figure(&s.Sleep))
		}
		text += ")"
	}
	if e.Fairness != nil {
		text += fmt.Sprintf(", fairness %.2f", *e.Fairness)
	}
	switch {
	case e.HalfDeadSeconds != nil:
		return text + fmt.Sprintf("; %s died, the first at %s s, half of those on battery by %s s",
			narrate.Count(e.DeadNodes, "node"), figure(e.FirstDeathSeconds), figure(e.HalfDeadSeconds))
	case e.DeadNodes > 0:
		return text + fmt.Sprintf("; %s died, the first at %s s", narrate.Count(e.DeadNodes, "node"), figure(e.FirstDeathSeconds))
	case e.MinResidualJoules != nil:
		return text + fmt.Sprintf("; lowest battery %s J, no node died", figure(e.MinResidualJoules))
	}
	return text
}

// largest lists the few biggest counts.
func largest(counts map[string]int) string {
	const shown = 5
	names := slices.SortedFunc(maps.Keys(counts), func(a, b string) int {
		return cmp.Or(cmp.Compare(counts[b], counts[a]), cmp.Compare(a, b))
	})
	names = names[:min(shown, len(names))]
	for i, name := range names {
		names[i] = fmt.Sprintf("%s %d", name, counts[name])
	}
	return strings.Join(names, ", ")
}

// percent never rounds to 0% or 100% unless the share is exactly that.
func percent(share *float64) string {
	switch {
	case share == nil:
		return "-"
	case *share > 0 && *share < 0.0005:
		return "<0.1%"
	case *share < 1 && *share >= 0.9995:
		return ">99.9%"
	}
	return fmt.Sprintf("%.1f%%", *share*100)
}

// figure shows at least three significant digits, without an exponent.
func figure(value *float64) string {
	if value == nil {
		return "-"
	}
	return strconv.FormatFloat(*value, 'f', decimals(*value, 3), 64)
}

// decimals returns the digits after the point that show this many significant ones.
func decimals(value float64, significant int) int {
	const most = 9
	count := significant - 1
	for v := math.Abs(value); v >= 10 && count > 0; v /= 10 {
		count--
	}
	for v := math.Abs(value); v < 1 && v > 0 && count < most; v *= 10 {
		count++
	}
	if value == 0 {
		return 0
	}
	return count
}
