package experiment

import (
	"fmt"
	"slices"
	"strings"
)

// cellOf describes a figure over a scheme's runs. A run for which it is nil is left out.
func (s Contender) cellOf(scale float64, of func(*Result) *float64) string {
	values := make([]*float64, len(s.Runs))
	for i, r := range s.Runs {
		values[i] = of(r)
	}
	return estimate(values).cell(scale, len(s.Runs), "")
}

// writeSeries writes success over time, and the nodes alive if any died.
func (c *Comparison) writeSeries(out *strings.Builder) {
	series := c.Schemes[0].Runs[0].Series
	if series == nil {
		return
	}
	write := func(title string, scale float64, of func(Step) *float64) {
		rows := [][]string{headings("From (s)", c.Schemes)}
		for i, step := range merged(series) {
			rows = append(rows, rowOf(step.label(), c.Schemes, func(s Contender) string {
				return s.cellOf(scale, func(r *Result) *float64 { return of(merged(r.Series)[i]) })
			}))
		}
		fmt.Fprintf(out, "\n%s%s\n\n", title, mergedNote(len(series)))
		writeTable(out, rows)
	}
	write("Success (%) over time", 100, func(s Step) *float64 { return ratio(s.Answered, s.Issued) })
	if slices.ContainsFunc(c.runs(), func(r *Result) bool { return r.Energy.DeadNodes > 0 }) {
		write("Nodes alive at the end of each step", 1, func(s Step) *float64 { return new(float64(s.Alive)) })
	}
}

// writeNodes writes how the load is spread. It goes by rank, since node 7 is another node under each seed.
func (c *Comparison) writeNodes(out *strings.Builder) {
	if c.Schemes[0].Runs[0].ByNode == nil {
		return
	}
	rows := [][]string{headings("", c.Schemes)}
	add := func(label string, percent int, of func(NodeFigures) float64) {
		rows = append(rows, rowOf(label, c.Schemes, func(s Contender) string {
			return s.cellOf(1, func(r *Result) *float64 { return onBatteryAt(r.ByNode, percent, of) })
		}))
	}
	joules := func(n NodeFigures) float64 { return n.EnergyJoules }
	add("Energy, least (J)", 0, joules)
	add("Energy, median (J)", 50, joules)
	add("Energy, most (J)", 100, joules)
	add("Transmissions, most", 100, func(n NodeFigures) float64 { return float64(n.Transmissions) })
	add("Longest as head (s)", 100, func(n NodeFigures) float64 { return n.HeadSeconds })
	out.WriteString("\nOver the nodes on battery\n\n")
	writeTable(out, rows)
}

// onBatteryAt returns a percentile, by nearest rank, of a figure of the nodes on battery, or nil if there are none.
func onBatteryAt(nodes []NodeFigures, percent int, of func(NodeFigures) float64) *float64 {
	var values []float64
	for _, n := range nodes {
		if !n.Mains && !n.Absent {
			values = append(values, of(n))
		}
	}
	if values == nil {
		return nil
	}
	slices.Sort(values)
	return &values[max((len(values)*percent+99)/100-1, 0)]
}
