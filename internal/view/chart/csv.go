package chart

import (
	"encoding/csv"
	"io"
	"math"
	"slices"
	"strconv"
)

// WriteCSV writes a row for each point, whether the ranges of the axes show it or not. What is unknown is empty.
func (c *Chart) WriteCSV(w io.Writer) error {
	rows := [][]string{{"line", "setting", "x", "x_low", "x_high", "y", "y_low", "y_high", "seeds", "x_label", "y_label", "left_out", "cases"}}
	for _, s := range c.Series {
		for _, p := range s.Points {
			rest := []string{strconv.Itoa(p.Seeds), c.X.Label, c.Y.Label, "", ""}
			if p.Cases > 0 {
				rest[3], rest[4] = strconv.Itoa(p.LeftOut), strconv.Itoa(p.Cases)
			}
			rows = append(rows, slices.Concat([]string{s.Name, p.Setting}, c.X.cells(p.X), c.Y.cells(p.Y), rest))
		}
	}
	return csv.NewWriter(w).WriteAll(rows)
}

// cells returns a mean, and the ends of its interval as they are drawn.
func (a *Axis) cells(v Value) []string {
	switch {
	case math.IsNaN(v.Mean):
		return []string{"", "", ""}
	case len(a.Names) > 0:
		return []string{a.Names[int(v.Mean)], "", ""}
	case math.IsNaN(v.Margin):
		return []string{Number(v.Mean), "", ""}
	}
	low, high := a.interval(v)
	return []string{Number(v.Mean), Number(low), Number(high)}
}
