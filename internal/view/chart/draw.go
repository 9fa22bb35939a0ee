package chart

import (
	"slices"
	"strings"
)

// drawing is a chart on its way to a canvas.
type drawing struct {
	*layout
	Canvas
}

// Draw puts the chart on a canvas of its Width and Height.
func (c *Chart) Draw(canvas Canvas) {
	d := drawing{c.layOut(), canvas}
	d.shades()
	d.axes()
	if c.X.Shown == nil && c.Y.Shown == nil {
		d.strokes()
	} else {
		d.Clip(d.plot(), d.strokes)
	}
	d.labels()
	for i := range c.Series {
		d.markers(i)
	}
	d.legend()
}

func (d drawing) legend() {
	for i := range d.Series {
		at, named := d.keys[i]
		if !named {
			continue
		}
		s := &d.Series[i]
		if d.joins(i) {
			d.Line([]XY{at, {at.X + legendKey - 4, at.Y}}, s.pen())
		}
		s.mark(d, XY{at.X + legendKey/2 - 2, at.Y}, "")
		d.Text(Label{Text: fit(s.Name, Width-edge-legendKey), At: XY{at.X + legendKey, at.Y + FontSize/3}})
	}
	if d.Caption == "" {
		return
	}
	baseline := d.y.to - edge - lineHeight/2 + FontSize/3
	for _, line := range slices.Backward(strings.Split(d.Caption, "\n")) {
		d.Text(Label{Text: fit(line, Width-2*edge), At: XY{edge, baseline}})
		baseline -= lineHeight
	}
}

// shades keeps within the axes, and gives an instant enough width to be seen.
func (d drawing) shades() {
	const narrowest = 0.6
	for _, s := range d.Shades {
		left, right := max(d.x.place(s.From), d.x.from), min(d.x.place(s.To), d.x.to)
		if left <= right {
			right = max(right, left+narrowest)
			d.Area([]XY{{left, d.y.from}, {right, d.y.from}, {right, d.y.to}, {left, d.y.to}}, tint, 0.14)
		}
	}
}

func (d drawing) axes() {
	plot, thin := d.plot(), Pen{Colour: rule, Width: 0.6}
	for _, t := range d.y.ticks {
		y, pen := d.y.place(t.value), Pen{Colour: grid, Width: 0.5}
		if d.Y.Zero && t.value == 0 {
			pen = thin
		}
		d.Line([]XY{{plot.Left, y}, {plot.Right, y}}, pen)
		d.Text(Label{Text: t.text, At: XY{plot.Left - tickLength, y + FontSize/3}, Anchor: 1})
	}
	for _, t := range d.x.ticks {
		x := d.x.place(t.value)
		d.Line([]XY{{x, plot.Bottom}, {x, plot.Bottom + tickLength}}, thin)
		switch {
		case t.text == "":
		case d.turned:
			d.Text(Label{Text: fit(t.text, longestName), At: XY{x + FontSize/3, plot.Bottom + edge}, Anchor: 1, Upward: true})
		default:
			d.Text(Label{Text: t.text, At: XY{min(x, Width-textWidth(t.text)/2), plot.Bottom + lineHeight}, Anchor: 0.5})
		}
	}
	d.Line([]XY{{plot.Left, plot.Top}, {plot.Left, plot.Bottom}, {plot.Right, plot.Bottom}}, thin)
	for i, text := range d.xTitle {
		d.Text(Label{Text: text, At: XY{(plot.Left + plot.Right) / 2, plot.Bottom + d.tickHeight + 2 + float64(lineHeight*float64(i+1))}, Anchor: 0.5})
	}
	for i, text := range d.yTitle {
		d.Text(Label{Text: text, At: XY{edge + FontSize - 1 + float64(lineHeight*float64(i)), (plot.Top + plot.Bottom) / 2}, Anchor: 0.5, Upward: true})
	}
}

// joins reports whether a series is drawn as a line.
func (c *Chart) joins(series int) bool { return len(c.X.Names) == 0 && !c.Series[series].Apart }

// stretches returns the runs of points that a line joins.
func (d drawing) stretches(series int) (stretches [][]Point) {
	broken := true
	for _, p := range d.Series[series].Points {
		switch {
		case !p.known():
		case broken || !d.joins(series):
			stretches = append(stretches, []Point{p})
		default:
			stretches[len(stretches)-1] = append(stretches[len(stretches)-1], p)
		}
		broken = !p.known()
	}
	return stretches
}

// strokes draws the intervals, and the lines over them.
func (d drawing) strokes() {
	d.intervals()
	for i := range d.Series {
		for _, points := range d.stretches(i) {
			if len(points) > 1 {
				d.Line(d.places(i, points), d.Series[i].pen())
			}
		}
	}
}

func (d drawing) places(series int, points []Point) []XY {
	places := make([]XY, len(points))
	for i, p := range points {
		places[i] = d.at(series, p.X.Mean, p.Y.Mean)
	}
	return places
}

func (d drawing) markers(series int) {
	s := &d.Series[series]
	for _, p := range s.Points {
		if d.shows(p) {
			s.mark(d, d.at(series, p.X.Mean, p.Y.Mean), p.Note)
		}
	}
}
