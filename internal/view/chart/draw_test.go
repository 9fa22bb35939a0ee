package chart

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
)

// level is a line at x = 1000, 2000 and so on, whose points all have one margin.
func level(margin float64, means ...float64) (s Series) {
	for i, mean := range means {
		s.Points = append(s.Points, Point{X: Value{Mean: float64(1000 * (i + 1))}, Y: Value{mean, margin}})
	}
	return s
}

func TestIntervalsEndWhereTheQuantityDoes(t *testing.T) {
	for _, series := range [][]Series{{level(9, 2, 99)}, {level(9, 2, 99), level(9, 3, 98)}} {
		s := sketched(&Chart{Y: Axis{Possible: &Range{0, 100}}, Series: series})
		ends := slices.Concat(s.areas...)
		for _, bar := range s.bars {
			ends = append(ends, bar[:]...)
		}
		top, bottom := math.Inf(1), math.Inf(-1)
		for _, end := range ends {
			top, bottom = min(top, end.Y), max(bottom, end.Y)
		}
		if math.Abs(top-s.tickY("100")) > 1e-6 || math.Abs(bottom-s.tickY("0")) > 1e-6 {
			t.Errorf("the intervals of %d lines span %v to %v, and the ticks are %v", len(series), top, bottom, s.labels)
		}
	}
}

func TestSharesThatAreAllWholeHaveNoTickAboveIt(t *testing.T) {
	s := newScale(&Axis{Possible: &Range{0, 100}}, []Value{{100, 0}})
	if s.high != 100 || len(s.ticks) < 4 {
		t.Errorf("got %+v", s)
	}
}

func TestBandsGiveWayToBarsWhereTheyWouldMeet(t *testing.T) {
	for name, c := range map[string]struct {
		other Series
		bands int
	}{
		"apart": {level(1, 20, 20), 2}, "overlapping": {level(1, 11, 20), 0}, "crossing": {level(1, 0, 20), 0}, "exact": {level(0, 10, 10), 1},
	} {
		s := sketched(&Chart{Series: []Series{level(1, 10, 10), c.other}})
		if len(s.areas) != c.bands || (len(s.bars) > 0) != (c.bands == 0) {
			t.Errorf("%s: %d bands and %d strokes of bars", name, len(s.areas), len(s.bars))
		}
	}
}

func TestEachMarkHasATick(t *testing.T) {
	for title, marks := range map[string][]float64{"x": {25, 45, 65, 115}, "x, log scale": {0.1, 0.3, 1, 30, 300}} {
		var line Series
		for _, mark := range marks {
			line.Points = append(line.Points, Point{X: Value{Mean: mark}, Y: Value{Mean: -5}})
		}
		s := sketched(&Chart{X: Axis{Label: "x", Marks: marks}, Series: []Series{line}})
		for i, mark := range marks {
			if math.Abs(s.labels[Number(mark)].X-s.markers[i].X) > 1e-6 {
				t.Errorf("the point of %v is at %v, and its tick at %v", mark, s.markers[i], s.labels[Number(mark)])
			}
		}
		if _, titled := s.labels[title]; !titled {
			t.Errorf("no axis is called %q: %v", title, s.labels)
		}
	}
}

func TestWarpedScalesPlaceValuesByTheirRule(t *testing.T) {
	// In each, the middle value is halfway between the others.
	for want, c := range map[warp]struct {
		zero  bool
		means []float64
	}{logarithmic: {false, []float64{1, 10, 100}}, squareRoot: {true, []float64{0, 16, 64, 0, 0}}} {
		var values []Value
		for _, mean := range c.means {
			values = append(values, Value{Mean: mean})
		}
		s := newScale(&Axis{Zero: c.zero, MayWarp: true}, values).between(0, 100)
		if off := s.place(c.means[0]) + s.place(c.means[2]) - 2*s.place(c.means[1]); s.warp != want || math.Abs(off) > 1e-6 {
			t.Errorf("%v gives %+v", c.means, s)
		}
	}
}

func TestShownRangeFixesTheAxisAndHidesWhatLiesBeyond(t *testing.T) {
	c := &Chart{Y: Axis{Shown: &Range{math.Inf(-1), 40}}, Series: []Series{level(0, 10, 20, 90)}}
	s := sketched(c)
	_, beyond := s.labels["45"]
	if len(s.markers) != 2 || c.Hidden() != 1 || s.clip == nil || beyond || s.tickY("40") < s.clip.Top {
		t.Errorf("%d markers, %d hidden, clipped to %v, with %v", len(s.markers), c.Hidden(), s.clip, s.labels)
	}
	for _, shown := range []Range{{200, math.Inf(1)}, {math.Inf(-1), 0}, {math.Inf(-1), -3}, {100, math.Inf(1)}} {
		c.Y = Axis{Shown: &shown, Possible: &Range{0, 100}}
		if svg := c.SVG(); strings.Contains(svg, "NaN") || c.Hidden() != 3 {
			t.Errorf("%v gives\n%s", shown, svg)
		}
	}
}

func TestLabelsOfACrowdHideNeitherEachOtherNorAMarker(t *testing.T) {
	c := &Chart{X: Axis{Zero: true, MayWarp: true}, NoLegend: true}
	for i := range 22 { // of which ten have no stale answer, and nearly one cost
		p := Point{X: Value{Mean: float64(max(i-9, 0) * max(i-9, 0))}, Y: Value{50 + float64(i%5), 20}, Label: fmt.Sprint("scheme-", i)}
		c.Series = append(c.Series, Series{Name: p.Label, Style: i, Points: []Point{p}})
	}
	search := drawing{layout: c.layOut()}.tagging()
	search.settle()
	if len(search.tags) != 22 {
		t.Fatalf("%d labels", len(search.tags))
	}
	for i, a := range search.tags {
		onLabel := slices.ContainsFunc(search.tags[:i], func(b tag) bool { return a.box.overlaps(b.box) })
		onMarker := slices.ContainsFunc(search.markers, func(at XY) bool { return a.box.overlaps(around(at, 2)) })
		if onLabel || onMarker || !a.box.within(Box{0, 0, Width, c.Height()}) {
			t.Errorf("%s at %v: on a label %v, on a marker %v", a.text, a.box, onLabel, onMarker)
		}
	}
}

func TestTextHasTheWidthsOfHelvetica(t *testing.T) {
	// Its metrics give 556, 944 and 222 thousandths of the size.
	if got, want := textWidth("0Wi"), FontSize*1.722; math.Abs(got-want) > 0.01 {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestCSVHasTheNumbersAsTheyAreDrawn(t *testing.T) {
	c := &Chart{X: Axis{Label: "routing", Names: []string{"aodv", "olsr"}}, Y: Axis{Label: "Success, all (%)", Possible: &Range{0, 100}}}
	c.Series = []Series{{Name: "ttl", Points: []Point{
		{Y: Value{99.7, 0.6}, Setting: "routing=aodv", Seeds: 30, LeftOut: 2, Cases: 900}, {X: Value{Mean: 1}, Y: Value{Mean: math.NaN()}, Setting: "routing=olsr"},
	}}}
	const want = `line,setting,x,x_low,x_high,y,y_low,y_high,seeds,x_label,y_label,left_out,cases
ttl,routing=aodv,aodv,,,99.7,99.1,100,30,routing,"Success, all (%)",2,900
ttl,routing=olsr,olsr,,,,,,0,routing,"Success, all (%)",,
`
	var got strings.Builder
	if err := c.WriteCSV(&got); err != nil || got.String() != want {
		t.Errorf("got\n%s%v", &got, err)
	}
}
