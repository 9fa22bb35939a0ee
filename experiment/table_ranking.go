package experiment

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/hopcache/hopcache/consistency"
)

const rankingLegend = `
Rank: by "Keeps it", then by doing the work, then by traffic. A range is what these seeds leave open.
Keeps it: "yes" is promised and kept; "so far" held in these runs, but is not promised.
Beaten by: a scheme that is shown to be better in one figure, and is no worse in the others but for chance in success.
Work undone: it answers, or commits in time, over 1% less than another scheme. A "?" needs more seeds.
`

// column is a heading, and the cell of each scheme.
type column struct {
	heading string
	cell    func(Contender) string
}

// writeRanking writes the table of compare --schemes all, and what to choose by it.
func (c *Comparison) writeRanking(out *strings.Builder) {
	shown := c.rankedMetrics()
	columns := c.columnsOf(shown)
	upper, lower := []string{"", "", ""}, []string{"Rank", "Scheme", "Keeps it"}
	for _, column := range columns {
		first, second := halves(column.heading)
		upper, lower = append(upper, first), append(lower, second)
	}
	rows := [][]string{upper, append(lower, "Beaten by")}
	for _, standing := range c.Ranking {
		s := c.scheme(standing.Scheme)
		row := []string{standing.rankCell(), s.Name, standing.keepsCell(s)}
		for _, column := range columns {
			row = append(row, column.cell(s))
		}
		rows = append(rows, append(row, standing.beatenCell()))
	}
	fmt.Fprintf(out, "Requirement: %s\n\n", headlineOf(c.Schemes[0].Runs[0].Scenario).requirement())
	writeColumns(out, rows, 2)
	out.WriteString(rankingLegend)
	c.writeLeftOutNote(out, shown)
	c.writeLifetimeNote(out, shown)
	out.WriteString("\n" + strings.Join(c.advice(), "\n") + "\n")
}

// halves breaks a heading at the blank that makes it narrowest. A single word is the second half.
func halves(heading string) (first, second string) {
	second = heading
	for i, letter := range heading {
		if letter == ' ' && max(i, len(heading)-i-1) < max(len(first), len(second)) {
			first, second = heading[:i], heading[i+1:]
		}
	}
	return first, second
}

// rankedMetrics returns the criteria that have a value, and then the chosen metrics. Updates in time are shown if some were not.
func (c *Comparison) rankedMetrics() (shown []Metric) {
	for _, key := range criteria {
		tells := func(s Contender) bool {
			mean := s.Metrics[key].Mean
			return mean != nil && (key != inTimeKey || *mean < 1)
		}
		if slices.ContainsFunc(c.Schemes, tells) {
			shown = append(shown, metricAt(key))
		}
	}
	for _, m := range c.chosen() {
		if !slices.Contains(shown, m) {
			shown = append(shown, m)
		}
	}
	return shown
}

// columnsOf has a column for each metric. Neighbours that leave out the same cases share one more, which counts those.
func (c *Comparison) columnsOf(shown []Metric) (columns []column) {
	for i, m := range shown {
		columns = append(columns, column{m.Label, func(s Contender) string { return s.Metrics[m.Key].cell(m.Scale, len(c.Seeds), "") }})
		isLast := i+1 == len(shown) || shown[i+1].population() != m.population()
		if isLast && c.leavesOut(m) {
			columns = append(columns, column{"Left out", func(s Contender) string { return s.Metrics[m.Key].cases().String() }})
		}
	}
	return columns
}

func (s Standing) rankCell() string {
	if s.LastRank <= s.Rank {
		return strconv.Itoa(s.Rank)
	}
	return fmt.Sprintf("%d-%d", s.Rank, s.LastRank)
}

func (h headline) requirement() string {
	switch {
	case h.Consistency.Level == consistency.Strong:
		return "no stale answer"
	case h.Consistency.Level == consistency.Weak:
		return "none, as consistency.level is weak"
	case h.Consistency.Probability < 1:
		return fmt.Sprintf("%s of answers at most %g s stale", percent(&h.Consistency.Probability), h.Consistency.Delta)
	}
	return fmt.Sprintf("no answer more than %g s stale", h.Consistency.Delta)
}

func (c *Comparison) scheme(name string) Contender {
	return c.Schemes[slices.IndexFunc(c.Schemes, func(s Contender) bool { return s.Name == name })]
}

func (s Standing) keepsCell(of Contender) string {
	text := [...]string{promises: "yes", happensToKeep: "so far", breaks: "no"}[s.class()]
	if of.Violations > 0 {
		text += ", BROKE its promise"
	}
	return text
}

func (s Standing) beatenCell() string {
	var remarks []string
	if len(s.BeatenBy) == 1 {
		remarks = []string{s.BeatenBy[0]}
	} else if len(s.BeatenBy) > 1 {
		remarks = []string{fmt.Sprintf("%s +%d", s.BeatenBy[0], len(s.BeatenBy)-1)}
	}
	switch {
	case s.ShownShort:
		remarks = append(remarks, "work undone")
	case s.FallsShort:
		remarks = append(remarks, "work undone?")
	case s.Unbeaten:
		return "* unbeaten"
	case remarks == nil:
		return "?"
	}
	return strings.Join(remarks, "; ")
}
