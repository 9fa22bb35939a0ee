package experiment

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/hopcache/hopcache/experiment/internal/schema"
	"github.com/hopcache/hopcache/internal/run/narrate"
)

// Text has room for this many rows of a table over time, and of one of nodes. The JSON has all.
const (
	mostStepRows = 30
	mostNodeRows = 60
)

func (a *Availability) summary(issued int) string {
	if a.CutOffIssued == 0 {
		return "every query had a path to its source"
	}
	text := fmt.Sprintf("%d of %d queries had no path to their source: %s answered", a.CutOffIssued, issued, percent(a.CutOffSuccessRatio))
	if a.ReachableSuccessRatio != nil {
		text += fmt.Sprintf(", and %s of the others", percent(a.ReachableSuccessRatio))
	}
	if a.CutOffDown > 0 {
		text += fmt.Sprintf("; %d came from nodes that were down", a.CutOffDown)
	}
	return text
}

// writeBreakdown adds the tables of a summary: by group, over time and by node.
func (r *Result) writeBreakdown(out *strings.Builder) {
	if len(r.ByGroup) > 0 {
		out.WriteString("\nBy group\n")
		writeTable(out, groupRows(r.ByGroup))
	}
	if len(r.Series) > 0 {
		fmt.Fprintf(out, "\nOver time%s\n", mergedNote(len(r.Series)))
		writeTable(out, stepRows(merged(r.Series)))
	}
	if len(r.ByNode) > mostNodeRows {
		fmt.Fprintf(out, "\nBy node: the %d of %d that used most energy; the JSON has all\n", mostNodeRows, len(r.ByNode))
		writeTable(out, nodeRows(hungriest(r.ByNode)[:mostNodeRows]))
	} else if len(r.ByNode) > 0 {
		out.WriteString("\nBy node\n")
		writeTable(out, nodeRows(r.ByNode))
	}
}

func groupRows(groups map[string]GroupFigures) [][]string {
	rows := [][]string{{"Group", "Nodes", "Queries", "Success", "Hits", "Latency (ms)", "Stale", "Transmissions", "Energy (J)", "Dead", "First (s)"}}
	for _, name := range slices.Sorted(maps.Keys(groups)) {
		g := groups[name]
		rows = append(rows, []string{
			name, strconv.Itoa(g.Nodes), strconv.Itoa(g.Issued), percent(g.SuccessRatio), percent(g.HitRatio),
			figure(g.LatencyMeanMillis) + leftOutText(schema.Cases{LeftOut: g.Issued - g.Answered, All: g.Issued}),
			percent(g.StaleRatio), strconv.Itoa(g.Transmissions), figure(&g.EnergyJoules), strconv.Itoa(g.DeadNodes), figure(g.FirstDeathSeconds),
		})
	}
	return rows
}

func stepsInRow(steps int) int { return (steps + mostStepRows - 1) / mostStepRows }

func mergedNote(steps int) string {
	if stepsInRow(steps) == 1 {
		return ""
	}
	return fmt.Sprintf(", %s to a row; the JSON has each", narrate.Count(stepsInRow(steps), "step"))
}

// merged joins neighbouring steps, so that a table has room for them.
func merged(series []Step) (rows []Step) {
	for steps := range slices.Chunk(series, stepsInRow(len(series))) {
		row := steps[0]
		for _, step := range steps[1:] {
			row.Issued += step.Issued
			row.Answered += step.Answered
			row.StaleAnswers += step.StaleAnswers
			row.Transmissions += step.Transmissions
			row.Alive = step.Alive
		}
		rows = append(rows, row)
	}
	return rows
}

func (s Step) label() string { return strconv.FormatFloat(s.Start, 'f', -1, 64) }

func stepRows(series []Step) [][]string {
	rows := [][]string{{"From (s)", "Queries", "Success", "Stale", "Transmissions", "Alive at the end"}}
	for _, s := range series {
		rows = append(rows, []string{
			s.label(), strconv.Itoa(s.Issued), percent(ratio(s.Answered, s.Issued)), percent(ratio(s.StaleAnswers, s.Answered)),
			strconv.Itoa(s.Transmissions), strconv.Itoa(s.Alive),
		})
	}
	return rows
}

// hungriest returns the nodes in order of the energy that they used, the most first.
func hungriest(nodes []NodeFigures) []NodeFigures {
	return slices.SortedStableFunc(slices.Values(nodes), func(a, b NodeFigures) int { return cmp.Compare(b.EnergyJoules, a.EnergyJoules) })
}

func nodeRows(nodes []NodeFigures) [][]string {
	rows := [][]string{{"Node", "Queries", "Success", "Transmissions", "Energy (J)", "Head (s)", "Died (s)"}}
	for _, n := range nodes {
		rows = append(rows, []string{
			n.label(), strconv.Itoa(n.Issued), percent(ratio(n.Answered, n.Issued)), strconv.Itoa(n.Transmissions),
			figure(&n.EnergyJoules), figure(&n.HeadSeconds), figure(n.DeathSeconds),
		})
	}
	return rows
}

// label is such as "7", or "7 (rsu3, roadside, mains)".
func (n NodeFigures) label() string {
	id := strconv.Itoa(n.Node)
	var notes []string
	if n.Name != id && n.Name != "" {
		notes = append(notes, n.Name)
	}
	if n.Group != "" {
		notes = append(notes, n.Group)
	}
	if n.Mains {
		notes = append(notes, "mains")
	}
	if n.Absent {
		notes = append(notes, "absent")
	}
	if notes == nil {
		return id
	}
	return fmt.Sprintf("%s (%s)", id, strings.Join(notes, ", "))
}
