package lab

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/experiment"
	"github.com/hopcache/hopcache/internal/run/narrate"
)

// Result is what a lab measured; docs/live.md explains it.
type Result struct {
	Scheme    string `json:"scheme"`
	Seed      int64  `json:"seed"`
	Processes int    `json:"processes"`
	Kills     int    `json:"kills"`

	Live      Figures `json:"live"`
	Simulated Figures `json:"simulated"`
	// Pings counts the datagrams by which the nodes compare their clocks. Live leaves them out.
	Pings int `json:"pings"`

	Audit  Audit  `json:"audit"`
	Timing Timing `json:"timing"`
	// Notes say where the live run was not as the scenario asks.
	Notes []string `json:"notes,omitempty"`
}

// Figures are the parts of an experiment's result that a lab measures too.
type Figures struct {
	Queries   experiment.Queries   `json:"queries"`
	Latency   experiment.Latency   `json:"latency_ms"`
	Staleness experiment.Staleness `json:"staleness"`
	Network   experiment.Network   `json:"network"`
}

func figuresOf(r *experiment.Result) Figures {
	return Figures{r.Queries, r.Latency, r.Staleness, r.Network}
}

// Audit is the verdict on all calls, those of the warm-up included.
type Audit struct {
	Answers int `json:"answers"`
	// Writes that were neither acknowledged nor refused may or may not have taken effect.
	Writes       int `json:"writes"`
	Acknowledged int `json:"acknowledged"`
	Refused      int `json:"refused"`
	// Linearizable is nil unless the promise is strong.
	Linearizable *bool    `json:"linearizable"`
	Faults       []string `json:"faults"`
}

// String returns what hopcache lab prints.
func (r *Result) String() string {
	var out strings.Builder
	fmt.Fprintf(&out, "%s, seed %d: %s as processes, %s\n\n", r.Scheme, r.Seed, narrate.Count(r.Processes, "node"), narrate.Count(r.Kills, "kill"))
	r.writeTable(&out)
	out.WriteString("\n")
	writeLines(&out, "Audit", r.Audit.lines(r.Live.Staleness))
	writeLines(&out, "Timing", []string{r.Timing.String()})
	writeLines(&out, "Note", r.Notes)
	return out.String()
}

func (r *Result) writeTable(out *strings.Builder) {
	table := tabwriter.NewWriter(out, 0, 0, 3, ' ', 0)
	row := func(label string, cell func(Figures) string) {
		fmt.Fprintf(table, "%s\t%9s\t%9s\n", label, cell(r.Live), cell(r.Simulated))
	}
	fmt.Fprintf(table, "\t%9s\t%9s\n", "live", "simulated")
	row("Queries", func(f Figures) string { return fmt.Sprint(f.Queries.Issued) })
	row("Success (%)", func(f Figures) string { return share(f.Queries.Answered, f.Queries.Issued) })
	row("Answers, local (%)", func(f Figures) string { return share(f.Queries.From.Local, f.Queries.Answered) })
	row("  from peers (%)", func(f Figures) string { return share(f.Queries.From.Peer, f.Queries.Answered) })
	row("  from the source (%)", func(f Figures) string { return share(f.Queries.From.Source, f.Queries.Answered) })
	row("Latency, mean (ms)", func(f Figures) string { return decimal(f.Latency.Mean) })
	row("  median (ms)", func(f Figures) string { return decimal(f.Latency.P50) })
	row("  p95 (ms)", func(f Figures) string { return decimal(f.Latency.P95) })
	if r.Live.Queries.Failed+r.Simulated.Queries.Failed > 0 {
		row("  left out, as failed", func(f Figures) string { return fmt.Sprint(f.Queries.Failed) })
	}
	row("Stale answers", func(f Figures) string { return fmt.Sprint(f.Staleness.StaleAnswers) })
	row("  the stalest (s)", func(f Figures) string { return decimal(f.Staleness.MaxSeconds) })
	row("  against the promise", func(f Figures) string { return fmt.Sprint(f.Staleness.Violations) })
	row("Traffic (kB)", func(f Figures) string { return decimal(new(float64(f.Network.Bytes) / 1000)) })
	row("Transmissions", func(f Figures) string {
		return fmt.Sprint(f.Network.ControlTransmissions + f.Network.DataTransmissions + f.Network.RoutingTransmissions)
	})
	for _, name := range r.messages() {
		row("  "+name, func(f Figures) string { return fmt.Sprint(f.Network.ByMessage[name]) })
	}
	fmt.Fprintf(table, "Pings, not counted above\t%9d\t%9s\n", r.Pings, "-")
	_ = table.Flush() // a strings.Builder accepts every write
}

func (r *Result) messages() []string {
	names := slices.Collect(maps.Keys(r.Live.Network.ByMessage))
	names = slices.AppendSeq(names, maps.Keys(r.Simulated.Network.ByMessage))
	slices.Sort(names)
	return slices.Compact(names)
}

func (a Audit) lines(staleness experiment.Staleness) []string {
	const shown = 10
	lines := []string{fmt.Sprintf("%s; %s: %d acknowledged, %d refused, %d with no known outcome",
		narrate.Count(a.Answers, "answer"), narrate.Count(a.Writes, "write"), a.Acknowledged, a.Refused, a.Writes-a.Acknowledged-a.Refused)}
	for _, fault := range a.Faults[:min(shown, len(a.Faults))] {
		lines = append(lines, "FAULT: "+fault)
	}
	if len(a.Faults) > shown {
		lines = append(lines, fmt.Sprintf("and %d more, which --json lists", len(a.Faults)-shown))
	}
	if len(a.Faults) > 0 {
		return lines
	}
	lines = append(lines, "every answer had the bytes of its version; no write was lost or applied twice")
	if a.Linearizable != nil {
		lines = append(lines, "Porcupine finds every key linearizable")
	}
	if staleness.Promise == consistency.PromiseNone {
		return append(lines, "the scheme promises nothing, so staleness is only measured")
	}
	return append(lines, fmt.Sprintf("the promise is %s, and %s broke it", staleness.Promise, narrate.Count(staleness.Violations, "answer")))
}

func writeLines(out *strings.Builder, label string, lines []string) {
	for _, line := range lines {
		fmt.Fprintf(out, "%-8s %s\n", label, line)
		label = ""
	}
}

func share(part, whole int) string {
	if whole == 0 {
		return "-"
	}
	return decimal(new(100 * float64(part) / float64(whole)))
}

func decimal(value *float64) string {
	if value == nil {
		return "-"
	}
	return fmt.Sprintf("%.2f", *value)
}
