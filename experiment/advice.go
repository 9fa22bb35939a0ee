package experiment

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/hopcache/hopcache/consistency"
)

// writeRanking writes the table of compare --schemes all, and what to choose by it.
func (c *Comparison) writeRanking(out *strings.Builder) {
	columns := []Metric{metricAt(bytesKey), metricAt(latencyKey), metricAt(successKey), metricAt(staleKey)}
	for _, m := range c.chosen() {
		if !slices.Contains(columns, m) {
			columns = append(columns, m)
		}
	}
	rows := [][]string{{"", "Scheme", "Keeps it"}}
	for _, m := range columns {
		rows[0] = append(rows[0], m.Label)
	}
	rows[0] = append(rows[0], "Beaten by")
	for _, standing := range c.Ranking {
		s := c.scheme(standing.Scheme)
		row := []string{strconv.Itoa(standing.Rank), s.Name, standing.keepsCell(s)}
		for _, m := range columns {
			row = append(row, s.Metrics[m.Key].cell(m.Scale, len(c.Seeds), ""))
		}
		rows = append(rows, append(row, standing.beatenCell()))
	}
	fmt.Fprintf(out, "Requirement: %s\n\n", headlineOf(c.Schemes[0].Runs[0].Scenario).requirement())
	writeTable(out, rows)
	out.WriteString(rankingLegend)
	c.writeLifetimeNote(out, columns)
	out.WriteString("\n" + strings.Join(c.advice(), "\n") + "\n")
}

const rankingLegend = `
Keeps it: "yes" is promised and kept; "so far" held in these runs, but is not promised.
* No other scheme is as good in traffic, latency, success and stale answers at once.
Order: by "Keeps it"; then, among those within a point of the best success, by traffic; then by success.
`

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
	switch len(s.BeatenBy) {
	case 0:
		return "* unbeaten"
	case 1:
		return s.BeatenBy[0]
	}
	return fmt.Sprintf("%s +%d", s.BeatenBy[0], len(s.BeatenBy)-1)
}

// advice names the first of the ranking, and the schemes that a user with another aim would take.
func (c *Comparison) advice() []string {
	first := c.scheme(c.Ranking[0].Scheme)
	if first.Metrics[latencyKey].Mean == nil {
		return []string{"No scheme that keeps the requirement answered a query, so these runs give no advice."}
	}
	if !c.Ranking[0].Promised {
		return []string{"No scheme promised the requirement and kept it."}
	}
	var rivals, unpromised []Contender
	for _, standing := range c.Ranking[1:] {
		if standing.class() == promises {
			rivals = append(rivals, c.scheme(standing.Scheme))
		} else if standing.class() == happensToKeep {
			unpromised = append(unpromised, c.scheme(standing.Scheme))
		}
	}
	lines := []string{fmt.Sprintf("Choose %s. Of the schemes that promise the requirement and come within a point of their best success, it sends least.", first.Name)}
	return slices.DeleteFunc(append(lines,
		c.doubt(first, rivals),
		alternative("For the lowest latency", first, rivals, func(l losses) float64 { return l.latency }),
		alternative("For the most answers", first, rivals, func(l losses) float64 { return l.failure }),
		alternative("For the fewest stale answers", first, rivals, func(l losses) float64 { return l.stale }),
		alternative("For less traffic without a promise", first, unpromised, func(l losses) float64 { return l.bytes }),
	), func(line string) bool { return line == "" })
}

// doubt names the rivals whose traffic these seeds do not show to be higher than the first's.
func (c *Comparison) doubt(first Contender, rivals []Contender) string {
	if len(c.Seeds) == 1 {
		return "One seed cannot tell chance from a difference; use more with --seeds."
	}
	var names []string
	for _, rival := range rivals {
		more := difference(metricAt(bytesKey), rival.Runs, first.Runs)
		if !more.excludesZero() && rival.losses().failure <= first.losses().failure+successSlack {
			names = append(names, rival.Name)
		}
	}
	if names == nil {
		return ""
	}
	return fmt.Sprintf("These seeds do not tell its traffic from that of %s.", strings.Join(names, ", "))
}

// alternative describes the best of some schemes on one count, if that is better than the first.
func alternative(aim string, first Contender, others []Contender, loss func(losses) float64) string {
	others = slices.DeleteFunc(slices.Clone(others), func(s Contender) bool { return loss(s.losses()) >= loss(first.losses()) })
	if len(others) == 0 {
		return ""
	}
	best := slices.MinFunc(others, func(a, b Contender) int {
		x, y := a.losses(), b.losses()
		return cmp.Or(cmp.Compare(loss(x), loss(y)), cmp.Compare(x.failure, y.failure), cmp.Compare(x.bytes, y.bytes))
	})
	m := best.Metrics
	return fmt.Sprintf("%s: %s (%s MB, %s ms, %s answered, %s stale).",
		aim, best.Name, figure(new(*m[bytesKey].Mean/1e6)), figure(m[latencyKey].Mean), percent(m[successKey].Mean), percent(m[staleKey].Mean))
}
