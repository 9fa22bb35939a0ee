// Package chart draws figures that are fit for a paper: one column wide, and with a marker and a
// dash of its own for each line, so that none depends on colour.
package chart

import (
	"math"
	"slices"
)

// Sizes are in points. Width is one column of a two-column paper.
const (
	Width      = 252.0
	plotHeight = 132.0
	FontSize   = 8.0
	lineHeight = 11.0
	legendKey  = 22.0
)

// Chart is one figure.
type Chart struct {
	X, Y   Axis
	Series []Series
	Shades []Shade
	// Caption stands below the legend, and says what the labels of the points are, or what is left out. It may have several lines.
	Caption string
	// NoLegend is for a chart whose points are labelled with the names of their series.
	NoLegend bool
}

// Shade is a stretch of the horizontal axis that is tinted behind the lines.
type Shade struct{ From, To float64 }

// Axis is the horizontal or vertical scale of a Chart.
type Axis struct {
	// Label includes the unit.
	Label string
	// Names, if any, make the axis one of categories, at 0, 1, 2 and so on. Their points are not joined.
	Names []string
	// Zero makes the axis include 0, and draws a line there.
	Zero bool
	// Marks are the values, in rising order, at which the points lie. Each gets a tick.
	Marks []float64
	// MayWarp spreads means that would crowd at the low end: by their square roots if the axis includes 0,
	// and else by their logarithms.
	MayWarp bool
	// Possible, if set, is what the quantity can be. Intervals end there.
	Possible *Range
	// Shown, if set, fixes the ends of the axis. An infinite end follows the points.
	Shown *Range
}

// Range includes both its ends.
type Range struct{ Low, High float64 }

// has is true of every value if there is no range.
func (r *Range) has(value float64) bool { return r == nil || r.Low <= value && value <= r.High }

// interval returns the part of a value's interval that is possible.
func (a *Axis) interval(v Value) (low, high float64) {
	if math.IsNaN(v.Margin) {
		return v.Mean, v.Mean
	}
	low, high = v.Mean-v.Margin, v.Mean+v.Margin
	if a.Possible == nil {
		return low, high
	}
	return min(max(low, a.Possible.Low), v.Mean), max(min(high, a.Possible.High), v.Mean)
}

// Series is one line. The legend leaves out one that has no name.
type Series struct {
	Name string
	// Style counts from 0. Equal styles look the same in every chart.
	Style  int
	Points []Point
	// Plain leaves out the markers, for a line of many points.
	Plain bool
	// Apart leaves out the line, for points that have no order.
	Apart bool
}

// Point is a value of each axis. One with a mean of NaN breaks the line.
type Point struct {
	X, Y Value
	// Note is shown under the pointer, on a screen.
	Note string
	// Label is written beside the point.
	Label string
	// Setting, which tells the points of a series apart, and the number of Seeds are for the CSV.
	Setting string
	Seeds   int
	// LeftOut is how many of all Cases, such as queries, the mean Y leaves out. These too are for the CSV.
	LeftOut, Cases int
}

// Value is a mean and the half-width of its interval, which is 0 or NaN if it has none.
type Value struct{ Mean, Margin float64 }

func (p Point) known() bool { return !math.IsNaN(p.X.Mean) && !math.IsNaN(p.Y.Mean) }

// XY is a place on a Canvas, from its top left corner.
type XY struct{ X, Y float64 }

// Colour is red, green and blue, as 0xRRGGBB.
type Colour uint32

// Pen draws a line.
type Pen struct {
	Colour Colour
	Width  float64
	Dash   []float64
}

// Label is text whose baseline passes through At.
type Label struct {
	Text string
	At   XY
	// Anchor is the share of the text that comes before At: 0, 0.5 or 1.
	Anchor float64
	// Upward turns it to read from the bottom.
	Upward bool
	Colour Colour
}

// Canvas is a file format.
type Canvas interface {
	Line(points []XY, pen Pen)
	Area(points []XY, fill Colour, opacity float64)
	// Marker is a small polygon with an outline.
	Marker(points []XY, fill, outline Colour, note string)
	Text(Label)
	// Clip hides whatever draw puts outside the box.
	Clip(box Box, draw func())
}

// Empty reports whether the chart has no point to draw.
func (c *Chart) Empty() bool {
	return len(c.points()) == 0
}

// Hidden counts the points that lie beyond the Shown range of an axis.
func (c *Chart) Hidden() (count int) {
	for _, p := range c.points() {
		if !c.shows(p) {
			count++
		}
	}
	return count
}

func (c *Chart) shows(p Point) bool {
	return p.known() && c.X.Shown.has(p.X.Mean) && c.Y.Shown.has(p.Y.Mean)
}

// points returns those that have a value, of all series.
func (c *Chart) points() (known []Point) {
	for _, s := range c.Series {
		known = append(known, s.Points...)
	}
	return slices.DeleteFunc(known, func(p Point) bool { return !p.known() })
}
