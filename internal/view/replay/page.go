package replay

import (
	"embed"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"github.com/hopcache/hopcache/internal/view/chart"
	"github.com/hopcache/hopcache/internal/view/webpage"
)

//go:embed web
var web embed.FS

// Summary is what the run's result says.
type Summary struct {
	Title, Subtitle string
	Figures         []Figure
	// Text is the summary that the command prints.
	Text      string
	ByMessage map[string]int
	// LateWarnings are those that the plan does not have.
	LateWarnings []string
}

// Figure is one number, with its unit in the label.
type Figure struct{ Label, Value string }

// page is what the template shows.
type page struct {
	Summary
	Warnings, Thinned           []string
	Scenario                    string
	Latency, Staleness, Traffic []bar
	Success, Alive, Energy      *chart.Chart
	Run                         run
}

// run is what the script plays. Its times are in milliseconds.
type run struct {
	Duration float64    `json:"duration"`
	Warmup   int64      `json:"warmup"`
	Opening  int64      `json:"opening"`
	Trail    int64      `json:"trail"`
	Step     int64      `json:"step"`
	Range    float64    `json:"range"`
	Area     [2]float64 `json:"area"`
	Sources  int        `json:"sources"`
	Nodes    []track    `json:"nodes"`
	Names    []string   `json:"names,omitempty"` // in the movement file
	Walls    []wall     `json:"walls"`
	Outages  []outage   `json:"outages"`
	Vitals   vitals     `json:"vitals"`
	Tables   tableData  `json:"tables"`
	Kinds    []kind     `json:"kinds"`
	Hops     []hop      `json:"hops"`
	Lanes    []lane     `json:"lanes"`
}

// Write writes the page, once the run has ended.
func (r *Recorder) Write(w io.Writer, summary Summary) error {
	plan, lanes, shades := r.plan, r.timeline.lanes(), r.faults.shades()
	return webpage.Write(w, web, page{
		Summary: summary, Warnings: slices.Concat(plan.Warnings, summary.LateWarnings),
		Thinned: r.thinned(lanes), Scenario: plan.YAML(),
		Latency: r.latency.bars(), Staleness: r.staleness.bars(), Traffic: largestFirst(summary.ByMessage),
		Success: r.vitals.success(shades), Alive: r.vitals.alive(shades), Energy: r.film.energy(shades),
		Run: run{
			Duration: float64(plan.Duration) / 1e6, Warmup: plan.Warmup.Milliseconds(), Step: r.film.step.Milliseconds(),
			Range: plan.Radio.Range, Area: [2]float64{plan.Area.Width, plan.Area.Height}, Sources: plan.Workload.Sources,
			Nodes: r.film.tracks, Names: plan.Population.Names(), Walls: r.faults.walls, Tables: r.tables.data(),
			Kinds: r.transmissions.kinds, Hops: r.transmissions.hops.kept, Lanes: lanes,
			Outages: r.faults.outages, Vitals: r.vitals, Opening: r.opening(), Trail: trail,
		},
	})
}

// thinned says what the page leaves out.
func (r *Recorder) thinned(lanes []lane) (notes []string) {
	if step := r.film.step; step > finestStep {
		notes = append(notes, fmt.Sprintf("positions and roles every %g s", step.Seconds()))
	}
	if stride := r.tables.stride; stride == 0 || stride >= r.film.frames {
		notes = append(notes, "no caches or tables")
	} else if step := time.Duration(stride) * r.film.step; step > finestStep {
		notes = append(notes, fmt.Sprintf("caches and tables every %g s", step.Seconds()))
	}
	if stride := r.transmissions.hops.stride; stride > 1 {
		notes = append(notes, fmt.Sprintf("one transmission in %d", stride))
	}
	for _, l := range lanes {
		if len(l.Marks) < l.Total {
			notes = append(notes, fmt.Sprintf("%d of %d %s", len(l.Marks), l.Total, strings.ToLower(l.Name)))
		}
	}
	return notes
}
