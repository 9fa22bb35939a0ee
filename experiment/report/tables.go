package report

import (
	"fmt"

	"github.com/hopcache/hopcache/experiment/internal/store"
	"github.com/hopcache/hopcache/internal/run/narrate"
)

type table struct {
	Headings []string
	Rows     [][]cell
}

type cell struct {
	Text, Aside string
	Strong      bool
	// Points stand below the text, each on its own line after its Setting.
	Points  []cell
	Setting string
}

// overall has each line's difference from the baseline, over the whole horizontal axis.
func (v *view) overall(others []line, base line) table {
	t := table{Headings: []string{""}}
	for _, l := range others {
		t.Headings = append(t.Headings, l.name+" − "+base.name)
	}
	for m := range v.metrics {
		row := []cell{{Text: v.differenceLabel(m)}}
		for _, l := range others {
			row = append(row, v.overallCell(l, base, m))
		}
		t.Rows = append(t.Rows, row)
	}
	return t
}

// overallCell gives the points in place of their mean if they differ in sign, as that mean would be true of neither side.
func (v *view) overallCell(l, base line, metric int) cell {
	var points []cell
	above, below, biased := false, false, false
	for _, i := range v.order {
		difference, from := paired(l.points[i:i+1], base.points[i:i+1], metric)
		above, below = above || difference.drawn().Mean > 0, below || difference.drawn().Mean < 0
		biased = biased || v.biased(metric, difference, from)
		point := v.differenceCell(metric, difference, from)
		point.Setting = v.x.Values[i]
		if v.horizontal.Names != nil {
			point.Setting = v.horizontal.Names[i] // which the user may have renamed
		}
		points = append(points, point)
	}
	if above && below {
		return cell{Text: "changes sign", Points: points}
	}
	difference, from := paired(l.points, base.points, metric)
	whole := v.differenceCell(metric, difference, from)
	if biased && len(points) > 1 {
		return cell{Text: "no verdict", Points: points}
	}
	return whole
}

func (v *view) biased(metric int, difference, base estimate) bool {
	return difference.n > 0 && store.Declared(v.metrics[metric].Key).Biased(difference.Mean/v.metrics[metric].Scale, difference.cases, base.cases)
}

func (v *view) differenceCell(metric int, difference, base estimate) cell {
	if difference.none > 0 {
		return cell{Text: "unknown", Aside: difference.noneText()}
	}
	aside := fmt.Sprintf("n=%d", difference.n)
	if base.Mean > 0 {
		aside = narrate.Decimal(100*difference.Mean/base.Mean, 1, "+") + "%, " + aside
	}
	if difference.cases.LeftOut+base.cases.LeftOut > 0 {
		aside += fmt.Sprintf("; %s left out, against %s", shareText(difference.cases.Share()), shareText(base.cases.Share()))
	}
	return cell{Text: difference.text("+"), Aside: aside, Strong: difference.excludesZero() && !v.biased(metric, difference, base)}
}

// values has the mean of each metric at each point.
func (v *view) values() table {
	t := table{Headings: []string{"", v.x.Key, "Seeds"}}
	for _, m := range v.metrics {
		t.Headings = append(t.Headings, m.Label)
	}
	for _, l := range v.lines {
		for _, i := range v.order {
			row := []cell{{Text: l.name}, {Text: v.x.name(i)}, {Text: fmt.Sprint(len(l.points[i].bySeed))}}
			for m := range v.metrics {
				e := l.points[i].estimate(m)
				row = append(row, cell{Text: e.text(""), Aside: e.omissions()})
			}
			t.Rows = append(t.Rows, row)
		}
	}
	return t
}
