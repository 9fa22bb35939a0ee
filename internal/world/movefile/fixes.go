package movefile

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/hopcache/hopcache/internal/input/reading"
	"github.com/hopcache/hopcache/internal/input/stamp"
	"github.com/hopcache/hopcache/internal/input/textfile"
	"github.com/hopcache/hopcache/internal/world/mobility"
	"github.com/hopcache/hopcache/sim"
)

// coordinates is what the positions in a file are.
type coordinates uint8

const (
	plane   coordinates = iota // metres, unless they look like degrees
	degrees                    // x is the longitude
)

// fixes gathers positions that each have a time and a node, in any order.
type fixes struct {
	Options
	roster
	script *mobility.Script
	clock  stamp.Clock
	tally  textfile.Tally
	are    coordinates
	// member is the path of the file that is being read, below its folder and without its extension.
	// It is "" for a lone file.
	member string
	// parts has, for each node of a folder, what each of its files covers.
	parts map[*sampled][]part

	order                   reading.Order
	offEarth, firstOffEarth int // rows whose angles are out of range, and the line of the first

	// These are set by finish.
	inDegrees bool
	motion    motion
}

// begin notes the format of a file, which must be that of those before it.
func (f *fixes) begin(format string, are coordinates) error {
	switch {
	case f.script.Format == "":
		f.script.Format, f.are = format, are
	case format != f.script.Format:
		return &textfile.LineError{Err: fmt.Errorf("expected %s like the files before it, but this is %s", f.script.Format, format)}
	case are != f.are:
		return &textfile.LineError{Err: errors.New("expected the same kind of coordinates as in the files before it")}
	}
	return nil
}

// finishTracks is finish for a format that has only one reading.
func (f *fixes) finishTracks() error {
	if len(f.script.Nodes) > 0 { // the format has filled the script itself
		return nil
	}
	f.finish()
	var v reading.Verdict
	f.motion.judge(&v, trust{ids: true, unit: true, namedIDs: true})
	for _, doubt := range v.Doubts {
		warn(f.script, "%s", doubt)
	}
	return nil
}

// finish fills the script from the positions that were gathered, if any.
func (f *fixes) finish() {
	f.dropZeroFractions()
	if f.are == degrees {
		f.dropFailedFixes()
	}
	f.script.Warnings = append(f.script.Warnings, f.tally.Warnings(f.script.Path)...)
	if len(f.nodes) == 0 {
		return
	}
	f.arrange()
	jitter := 0.0
	if f.are == degrees {
		project(f.nodes, f.script)
	}
	if f.inDegrees = f.are == degrees || projectIfDegrees(f.nodes, f.script); f.inDegrees {
		jitter = 30 // metres
	}
	f.motion = measure(f.nodes, f.script.Origin, jitter)
	f.motion.order = f.order
	for _, count := range f.motion.counts(f.inDegrees) {
		warn(f.script, "%s", count)
	}
	if f.are == degrees {
		f.trackPresence()
	} else {
		f.reviewStays()
	}
	f.play(f.script)
}

func (f *fixes) add(id string, at stamp.Stamp, p mobility.Point) error {
	t, near := at.Since(stamp.Of(0), Latest)
	if !near || t.Seconds() < Earliest {
		return fmt.Errorf("expected a time from %g to %g s, or a date from 1900 to 2095, not %v", Earliest, Latest, at)
	}
	node, err := f.node(id)
	if len(node.samples) > 0 {
		f.order.Step(t - node.samples[len(node.samples)-1].At)
	}
	node.samples = append(node.samples, mobility.Sample{At: t, Point: p})
	if f.member != "" {
		f.cover(node, t)
	}
	return err
}

// arrange puts each node's samples in time order, and makes the earliest the run's time 0.
func (f *fixes) arrange() {
	f.script.Origin = sim.Never
	for _, node := range f.nodes {
		slices.SortStableFunc(node.samples, func(a, b mobility.Sample) int { return cmp.Compare(a.At, b.At) })
		f.script.Origin = min(f.script.Origin, node.samples[0].At)
	}
}

// reviewStays warns of vehicles that come and go, since in metres a node is present throughout.
func (f *fixes) reviewStays() {
	end := f.script.Origin
	for _, node := range f.nodes {
		end = max(end, node.samples[len(node.samples)-1].At)
	}
	brief := 0
	for _, node := range f.nodes {
		stay := node.samples[len(node.samples)-1].At - node.samples[0].At
		if stay > 0 && stay < (end-f.script.Origin)/2 {
			brief++
		}
	}
	if 2*brief > len(f.nodes) {
		warn(f.script, "%d of the %d nodes are listed for under half of the time, but stand on the air before and after; "+
			"with SUMO's header timestep_time,vehicle_id,vehicle_x,vehicle_y they are absent then", brief, len(f.nodes))
	}
}

// trackPresence makes a node present only while it is tracked, as a taxi that has ended its shift relays nothing.
func (f *fixes) trackPresence() {
	gaps, fixed := 0, 0
	for _, node := range f.nodes {
		if node.samples[0].At == node.samples[len(node.samples)-1].At {
			fixed++
			continue
		}
		gaps += node.trackPresence(f.script.Origin)
	}
	f.script.Transient = fixed < len(f.nodes)
	if gaps > 0 {
		warn(f.script, "the tracks have %s of over %v minutes or between segments, in which the node is absent", textfile.Count(gaps, "gap"), shortestGap.Minutes())
	}
	if fixed > 0 && f.script.Transient {
		warn(f.script, "a node with only one position stands there throughout (%d of %d)", fixed, len(f.nodes))
	}
}

// dropFailedFixes leaves out 0, 0, which a receiver logs when it knows no position.
func (f *fixes) dropFailedFixes() {
	nearby := func(s mobility.Sample) bool { return !isFailedFix(s) && math.Abs(s.X) < 10 && math.Abs(s.Y) < 2 }
	for _, node := range f.nodes {
		if slices.ContainsFunc(node.samples, nearby) {
			return // the tracks really are in the Gulf of Guinea
		}
	}
	dropped := 0
	for _, node := range f.nodes {
		before := len(node.samples)
		node.samples = slices.DeleteFunc(node.samples, isFailedFix)
		dropped += before - len(node.samples)
	}
	f.nodes = slices.DeleteFunc(f.nodes, func(node *sampled) bool { return len(node.samples) == 0 })
	if dropped > 0 {
		warn(f.script, "%s left out, for latitude and longitude 0, which mean no fix", textfile.Count(dropped, "row"))
	}
}

func isFailedFix(s mobility.Sample) bool { return s.Point == mobility.Point{} }

// A pause in a track is a gap if it is longer than shortestGap, and gapFactor times the track's median step.
// Between two segments, any pause that is longer than that step is one.
const (
	shortestGap = 30 * time.Minute
	gapFactor   = 10
)

// trackPresence makes a node absent before its first sample, after its last, and in gaps, which it counts.
func (n *sampled) trackPresence(origin sim.Time) (gaps int) {
	var steps []sim.Time
	for i, s := range n.samples[1:] {
		if s.At > n.samples[i].At && !n.resumes[s.At] {
			steps = append(steps, s.At-n.samples[i].At)
		}
	}
	usual := time.Duration(median(steps))
	all := n.samples
	n.samples = make([]mobility.Sample, 0, len(all))
	for i, s := range all {
		step := s.At.Sub(all[max(i-1, 0)].At)
		isGap := step > shortestGap && step/gapFactor > usual || n.resumes[s.At] && step > usual
		if isGap {
			gaps++
		}
		n.appear(s, origin, isGap)
	}
	n.depart(origin)
	return gaps
}

func warn(script *mobility.Script, format string, args ...any) {
	warning := script.Path + ": " + fmt.Sprintf(format, args...)
	if !slices.Contains(script.Warnings, warning) { // each file of a folder may give the same
		script.Warnings = append(script.Warnings, warning)
	}
}
