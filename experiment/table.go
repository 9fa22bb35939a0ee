package experiment

import (
	"fmt"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/experiment/internal/schema"
	"github.com/hopcache/hopcache/internal/run/narrate"
)

// String returns the tables that hopcache compare prints.
func (c *Comparison) String() string {
	var out strings.Builder
	fmt.Fprintf(&out, "Seeds %d to %d: %s\nMeans ± %g%% confidence intervals (Student's t)\n",
		c.Seeds[0], c.Seeds[len(c.Seeds)-1], headlineOf(c.Schemes[0].Runs[0].Scenario).world(), c.Confidence*100)
	if c.Ranking != nil {
		c.writeRanking(&out)
		return out.String()
	}
	shown := c.chosen()
	if shown == nil {
		shown = MetricsOf(c.runs()...)
	}
	c.writeMeans(&out, shown)
	if len(c.Schemes) > 1 {
		c.writeDifferences(&out, shown)
	}
	c.writeLeftOutNote(&out, shown)
	c.writeLifetimeNote(&out, shown)
	if c.Chosen == nil {
		c.writeSeries(&out)
		c.writeNodes(&out)
	}
	return out.String()
}

func (c *Comparison) runs() (all []*Result) {
	for _, s := range c.Schemes {
		all = append(all, s.Runs...)
	}
	return all
}

func (c *Comparison) chosen() []Metric {
	chosen, _ := ParseMetrics(c.Chosen...) // Compare has accepted them
	return chosen
}

func (c *Comparison) writeMeans(out *strings.Builder, shown []Metric) {
	rows := metricRows(c.Schemes, shown, func(s Contender, m Metric) string {
		e := s.Metrics[m.Key]
		return e.cell(m.Scale, len(c.Seeds), "") + leftOutText(e.cases())
	})
	out.WriteString("\n")
	writeTable(out, append(rows, rowOf("Promise", c.Schemes, Contender.verdict)))
}

func (c *Comparison) writeDifferences(out *strings.Builder, shown []Metric) {
	fmt.Fprintf(out, "\nDifference from %s, paired by seed; * marks an interval that excludes 0\n\n", c.Schemes[0].Name)
	writeTable(out, metricRows(c.Schemes[1:], shown, func(s Contender, m Metric) string {
		e := s.Differences[m.Key]
		switch {
		case e.censored():
			return fmt.Sprintf("unknown (%d of %d pairs had none)", *e.None, len(c.Seeds))
		case e.Biased && e.excludesZero():
			base := c.Schemes[0].Metrics[m.Key]
			return fmt.Sprintf("%s (no verdict: %s left out, against %s)", e.cell(m.Scale, len(c.Seeds), "+"),
				percent(new(e.cases().Share())), percent(new(base.cases().Share())))
		case e.excludesZero():
			return e.cell(m.Scale, len(c.Seeds), "+") + " *"
		}
		return e.cell(m.Scale, len(c.Seeds), "+")
	}))
}

// leftOutText stands beside a figure.
func leftOutText(cases schema.Cases) string {
	if cases.LeftOut == 0 {
		return ""
	}
	return fmt.Sprintf(" (%s left out)", cases)
}

func (c *Comparison) leavesOut(m Metric) bool {
	return slices.ContainsFunc(c.Schemes, func(s Contender) bool { return s.Metrics[m.Key].cases().LeftOut > 0 })
}

// writeLeftOutNote says what the cases are that the tables count as left out.
func (c *Comparison) writeLeftOutNote(out *strings.Builder, shown []Metric) {
	var kinds []string
	for _, m := range shown {
		rest := m.population().Rest
		if c.leavesOut(m) && !slices.Contains(kinds, rest) {
			kinds = append(kinds, rest)
		}
	}
	if kinds != nil {
		fmt.Fprintf(out, "\nLeft out, over all seeds: %s. A scheme may look better for what it did not finish.\n", strings.Join(kinds, "; "))
	}
}

func (c *Comparison) writeLifetimeNote(out *strings.Builder, shown []Metric) {
	for _, s := range c.Schemes {
		if slices.ContainsFunc(shown, func(m Metric) bool { return s.Metrics[m.Key].censored() }) {
			out.WriteString("\nSome runs ended before such a death. The mean of the others is too early to be a lifetime: raise duration.\n")
			return
		}
	}
}

func (s Contender) verdict() string {
	switch {
	case s.Promise == consistency.PromiseNone:
		return "none"
	case s.Violations > 0:
		return fmt.Sprintf("%s: BROKEN %d times", s.Promise, s.Violations)
	}
	return string(s.Promise) + ": kept"
}

// rowOf returns a label, and a cell for each scheme.
func rowOf(label string, schemes []Contender, cell func(Contender) string) []string {
	row := []string{label}
	for _, s := range schemes {
		row = append(row, cell(s))
	}
	return row
}

func headings(label string, schemes []Contender) []string {
	return rowOf(label, schemes, func(s Contender) string { return s.Name })
}

func metricRows(schemes []Contender, shown []Metric, cell func(Contender, Metric) string) [][]string {
	rows := [][]string{headings("", schemes)}
	for _, m := range shown {
		rows = append(rows, rowOf(m.Label, schemes, func(s Contender) string { return cell(s, m) }))
	}
	return rows
}

func writeTable(out *strings.Builder, rows [][]string) { writeColumns(out, rows, 3) }

func writeColumns(out *strings.Builder, rows [][]string, gap int) {
	table := tabwriter.NewWriter(out, 0, 0, gap, ' ', 0)
	for _, row := range rows {
		fmt.Fprintln(table, strings.Join(row, "\t"))
	}
	_ = table.Flush() // a strings.Builder accepts every write
}

// cell shows the mean to as many decimals as two digits of its margin take. sign is a flag of fmt.
func (e Estimate) cell(scale float64, seeds int, sign string) string {
	if e.Mean == nil && e.censored() {
		return fmt.Sprintf("- (%d of %d had none)", *e.None, seeds)
	}
	if e.Mean == nil {
		return "-"
	}
	mean := *e.Mean * scale
	text := narrate.Decimal(mean, decimals(mean, 3), sign)
	if e.High != nil {
		margin := (*e.High - *e.Mean) * scale
		places := decimals(mean, 3)
		if margin > 0 {
			places = min(decimals(margin, 2), places+2)
		}
		text = fmt.Sprintf("%s ± %.*f", narrate.Decimal(mean, places, sign), places, margin)
	}
	if e.censored() {
		text += fmt.Sprintf(" (%d of %d had none)", *e.None, seeds)
	} else if e.N < seeds {
		text += fmt.Sprintf(" (%d of %d runs had no value)", seeds-e.N, seeds)
	}
	return text
}
