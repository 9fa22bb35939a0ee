package chart

import (
	"math"
	"strings"
)

const (
	edge        = 4.0 // between the drawing and the border
	tickLength  = 2.5
	longestName = 110.0 // of a category or a point
	// fewLabels is as many as need neither more room nor paler bars.
	fewLabels = 8
)

// layout is where the parts of a chart go.
type layout struct {
	*Chart
	x, y *scale
	// keys has where each series stands in the legend.
	keys           map[int]XY
	xTitle, yTitle []string
	// turned makes the names of the categories read from the bottom, and tickHeight is the room for them.
	turned     bool
	tickHeight float64
	// labelled counts the points that have a label.
	labelled int
}

func (c *Chart) layOut() *layout {
	var xs, ys []Value
	l := &layout{Chart: c}
	for _, p := range c.points() {
		if c.X.Shown.has(p.X.Mean) {
			ys = append(ys, p.Y)
		}
		if p.Label != "" {
			l.labelled++
		}
		xs = append(xs, p.X)
	}
	l.y = newScale(&c.Y, ys)
	top := l.placeLegend() + edge
	height := min(max(plotHeight, lineHeight*float64(l.labelled)), 2*plotHeight)
	l.y.from, l.y.to = top+height, top
	l.yTitle = wrap(l.y.title(c.Y.Label), height+2*edge)

	left := edge + float64(lineHeight*float64(len(l.yTitle))) + l.y.widestTick() + 2*tickLength
	l.x = l.horizontalScale(xs, left, Width-2*edge)
	l.xTitle = wrap(l.x.title(c.X.Label), l.x.to-l.x.from)
	l.turned, l.tickHeight = l.x.crowded(), lineHeight
	if l.turned {
		l.tickHeight = min(l.x.widestTick(), longestName) + edge
	}
	return l
}

// Height depends on the room that the legend, the labels and the names of categories take.
func (c *Chart) Height() float64 {
	l := c.layOut()
	return math.Ceil(l.y.from + l.tickHeight + float64(lineHeight*float64(len(l.xTitle))) + 2*edge)
}

func (l *layout) plot() Box { return Box{l.x.from, l.y.to, l.x.to, l.y.from} }

// seriesAreCategories is true if there is one category, without a name. The series' names then stand below their points.
func (c *Chart) seriesAreCategories() bool { return len(c.X.Names) == 1 && c.X.Names[0] == "" }

func (l *layout) horizontalScale(values []Value, from, to float64) *scale {
	names := l.X.Names
	if l.seriesAreCategories() {
		names = nil
		for _, s := range l.Series {
			names = append(names, s.Name)
		}
	}
	if len(names) > 0 {
		return categoryScale(names).between(from, to)
	}
	for _, s := range scalesAtMarks(&l.X) {
		if !s.between(from, to).crowded() {
			return s
		}
	}
	s := newScale(&l.X, values).between(from, to)
	if l.labelled > fewLabels && l.X.Shown == nil {
		s.before = 0.33 // for the labels of the points at the low end
	}
	for s.crowded() {
		s.thin()
	}
	for _, mark := range l.X.Marks {
		if l.X.Shown.has(mark) {
			s.ticks = append(s.ticks, tick{value: mark})
		}
	}
	return s
}

// placeLegend returns its height, with the caption.
func (l *layout) placeLegend() (height float64) {
	if !l.NoLegend && !l.seriesAreCategories() {
		height = l.placeKeys()
	}
	if l.Caption != "" {
		height = max(height, edge) + float64(lineHeight*float64(strings.Count(l.Caption, "\n")+1))
	}
	return max(height, edge/2)
}

func (l *layout) placeKeys() (height float64) {
	l.keys = map[int]XY{}
	column := 0.0
	for _, s := range l.Series {
		column = max(column, legendKey+textWidth(s.Name)+2*edge)
	}
	columns := max(int((Width-edge)/column), 1)
	for i, s := range l.Series {
		if n := len(l.keys); s.Name != "" {
			height = edge + float64(lineHeight*float64(n/columns+1))
			l.keys[i] = XY{edge + float64(column*float64(n%columns)), height - lineHeight/2}
		}
	}
	return height
}

// at sets the series side by side within a category.
func (l *layout) at(series int, x, y float64) XY {
	switch {
	case l.seriesAreCategories():
		x = float64(series)
	case len(l.X.Names) > 0:
		x += float64(0.7 * ((float64(series)+0.5)/float64(len(l.Series)) - 0.5))
	}
	return XY{l.x.place(x), l.y.place(y)}
}
