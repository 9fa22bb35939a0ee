package scenario

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/hopcache/hopcache/internal/input/stamp"
	"github.com/hopcache/hopcache/internal/input/textfile"
	"github.com/hopcache/hopcache/internal/world/movefile"
	"github.com/hopcache/hopcache/internal/world/workload"
	"github.com/hopcache/hopcache/sim"
)

// readRequests reads workload.file, and sets the keys that it replaces to what holds in the run.
func (p *Plan) readRequests() error {
	w, given := &p.Workload, p.scenario.given
	if w.File == "" {
		return nil
	}
	replay, err := workload.Read(textfile.At(string(w.File)), workload.Options{
		Columns: w.Columns, Operations: w.Operations, TimeUnit: w.TimeUnit, TimeFormat: w.TimeFormat, Speedup: w.Speedup, Start: w.Start,
		QueryInterval: w.QueryInterval, Population: p.Population, Sources: w.Sources, Silent: p.isSilent,
	})
	if err != nil {
		return fmt.Errorf("workload.file: %w", err)
	}
	p.Replay = replay
	p.identify("workload.file", replay.Identify)
	p.Inputs = append(p.Inputs, describeRequests(replay))
	p.Warnings = append(p.Warnings, replay.Warnings...)

	replaced := func(key string, differs bool) {
		if given[key] && differs {
			p.warn("%s has no effect, as workload.file replaces it", key)
		}
	}
	replaced("workload.items", w.Items != len(replay.Sizes))
	replaced("workload.query_interval", w.QueryInterval > 0 && replay.Timed)
	replaced("workload.nearest_sources", w.NearestSources > 0)
	replaced("workload.update_interval", w.UpdateInterval > 0 && replay.Writes > 0)
	w.Items, w.NearestSources = len(replay.Sizes), 0
	if replay.Timed {
		w.QueryInterval = 0
	}
	if replay.Writes > 0 || !given["workload.update_interval"] {
		w.UpdateInterval = 0
	}
	p.reviewRequests()
	p.reviewClocks()
	p.countLeftOut()
	return nil
}

func describeRequests(r *workload.Replay) string {
	last := r.Requests[len(r.Requests)-1].At
	when := span(r.Origin, r.Span)
	if last != r.Span {
		when += fmt.Sprintf(", replayed in %.6gs", last.Seconds())
	}
	if !r.Timed {
		when = fmt.Sprintf("without times, paced by workload.query_interval over %.6gs", last.Seconds())
	}
	return fmt.Sprintf("workload.file: %s, %s and %s of %s, %s", r.Format,
		textfile.Count(len(r.Requests)-r.Writes, "read"), textfile.Count(r.Writes, "write"), textfile.Count(len(r.Sizes), "item"), when) + columns(r.Taken)
}

// reviewClocks warns if the requests seem to go by the movement's clock, yet are shifted against it.
func (p *Plan) reviewClocks() {
	if p.Script == nil || !p.Replay.ByID || !p.Replay.Timed || p.Workload.Start.IsSet {
		return
	}
	origin := stamp.Of(p.Script.Origin)
	shift, near := p.Replay.Origin.Since(origin, movefile.Latest)
	last := p.Replay.Requests[len(p.Replay.Requests)-1].At
	if near && shift != 0 && shift < p.Script.End && shift+last >= 0 {
		p.warn("the run's time 0 is %v in workload.file, but %v in mobility.file; if they share a clock, set workload.start=%[2]v", p.Replay.Origin, origin)
	}
}

// countLeftOut counts the reads within duration that become no query of the result, and says why.
func (p *Plan) countLeftOut() {
	honest := p.Nodes - p.Misbehaviour.Selfish - p.Misbehaviour.Flooding
	var reads, absent, unfit, misbehaving int
	for _, r := range p.Replay.Before(sim.Time(p.Duration)) {
		if r.IsWrite() {
			continue
		}
		reads++
		switch {
		case r.Node == workload.Absent:
			absent++
		case r.Node == workload.Unfit:
			unfit++
		case int(r.Node) >= honest:
			misbehaving++
		default:
			continue
		}
		if r.At >= sim.Time(p.Warmup) {
			p.LeftOut++
		}
	}
	say := func(count int, cause string) {
		if count > 0 {
			p.warn("%d of the %d reads in workload.file are left out, as %s", count, reads, cause)
		}
	}
	say(absent, "their node is absent at the time")
	say(unfit, "their node is a source, which issues no queries, or asks nothing, or takes no part")
	say(misbehaving, "their node is selfish or flooding")
}

func (p *Plan) reviewRequests() {
	all, end := p.Replay.Requests, sim.Time(p.Duration)
	switch last := all[len(all)-1].At; {
	case last >= end:
		p.warn("duration is %v, so only %d of the %d requests in workload.file are made; the last is at %v, and workload.speedup=%.0f would fit them in",
			end, len(p.Replay.Before(end)), len(all), last, math.Floor(p.Workload.Speedup*last.Seconds()/end.Seconds())+1)
	case p.outlasts(last):
		p.warn("duration is %v, but workload.file ends after %v", end, last)
	}
	if !slices.ContainsFunc(p.Replay.Before(end), func(r workload.Request) bool { return !r.IsWrite() }) {
		p.warn("workload.file has no read in its first %v, so there will be no query", end)
	}
}

func (p *Plan) reviewRequestSizes() {
	tooLarge := 0
	for item := range sim.Item(p.Workload.Items) {
		if cmp.Or(p.Replay.Sizes[item], int(p.Workload.ItemSize.Min)) > p.Cache.Size {
			tooLarge++
		}
	}
	if p.Cache.Size > 0 && 2*tooLarge > p.Workload.Items {
		p.warn("%d of the %d items in workload.file are larger than cache.size (%d B)", tooLarge, p.Workload.Items, p.Cache.Size)
	}
}

// ItemSize returns an item's size in bytes.
func (p *Plan) ItemSize(item sim.Item) int {
	if p.Replay != nil && p.Replay.Sizes[item] > 0 {
		return p.Replay.Sizes[item]
	}
	least, most := int(p.Workload.ItemSize.Min), int(p.Workload.ItemSize.Max)
	if least == most {
		return least
	}
	rand := sim.NewRand(uint64(p.Seed), "size", int(item))
	return least + rand.IntN(most-least+1)
}
