package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/hopcache/hopcache/experiment"
	"github.com/hopcache/hopcache/internal/view/chart"
)

// mostPlaces is as many points as a curve has.
const mostPlaces = 200

// curve is a figure that each run has many of: along its time, or along its nodes.
type curve struct {
	name, y string
	x       curveAxis
	// percent is true of a share.
	percent bool
	// of returns nil for a run that lacks it. Its x is the same for all runs of a scenario.
	of func(r *experiment.Result) []place
}

// curveAxis is the horizontal axis of a curve.
type curveAxis struct{ key, label string }

type place struct{ x, y float64 }

const successCurve, staleCurve, aliveCurve = "time-success", "time-stale", "time-alive"

var overTime = curveAxis{"time", "Time (s)"}

var curves = []curve{
	{successCurve, "Success (%)", overTime, true, shareOverTime(func(s experiment.Step) (int, int) { return s.Answered, s.Issued })},
	{staleCurve, "Stale answers (%)", overTime, true, shareOverTime(func(s experiment.Step) (int, int) { return s.StaleAnswers, s.Answered })},
	{aliveCurve, "Nodes alive", overTime, false, aliveOverTime},
	{"nodes-energy", "Energy of a node (J)", curveAxis{"rank", "Nodes on battery, by use (%)"}, false, energyByRank},
}

// bin is neighbouring steps of a series, with the seconds at which they end.
type bin struct {
	steps []experiment.Step
	end   float64
}

func binsOf(r *experiment.Result) (all []bin) {
	if r.Series == nil {
		return nil
	}
	duration, _ := lookUp[float64](r.Scenario, "duration")
	for steps := range slices.Chunk(r.Series, (len(r.Series)+mostPlaces-1)/mostPlaces) {
		if len(all) > 0 {
			all[len(all)-1].end = steps[0].Start
		}
		all = append(all, bin{steps, duration})
	}
	return all
}

// shareOverTime puts each share in the middle of its bin. A share of nothing is NaN.
func shareOverTime(counts func(experiment.Step) (part, whole int)) func(*experiment.Result) []place {
	return func(r *experiment.Result) (places []place) {
		for _, s := range binsOf(r) {
			parts, wholes := 0.0, 0.0
			for _, step := range s.steps {
				part, whole := counts(step)
				parts += float64(part)
				wholes += float64(whole)
			}
			places = append(places, place{(s.steps[0].Start + s.end) / 2, 100 * parts / wholes})
		}
		return places
	}
}

func aliveOverTime(r *experiment.Result) (places []place) {
	for _, s := range binsOf(r) {
		places = append(places, place{s.end, float64(s.steps[len(s.steps)-1].Alive)})
	}
	return places
}

// energyByRank has percentiles, since node 7 is another node under each seed.
func energyByRank(r *experiment.Result) (places []place) {
	var joules []float64
	for _, n := range r.ByNode {
		if !n.Mains && !n.Absent {
			joules = append(joules, n.EnergyJoules)
		}
	}
	slices.Sort(joules)
	for percent := 0; percent <= 100 && joules != nil; percent += 2 {
		places = append(places, place{float64(percent), joules[max((len(joules)*percent+99)/100-1, 0)]})
	}
	return places
}

// mean returns the curve of one scenario, with its interval over the seeds. It leaves out a place at
// which most runs have no value, as when a dying network answers nothing: the few others would stand for all.
func (c curve) mean(results []*experiment.Result) []chart.Point {
	var points []chart.Point
	var samples [][]float64
	for _, r := range results {
		for i, p := range c.of(r) {
			if i == len(points) {
				points, samples = append(points, chart.Point{X: chart.Value{Mean: p.x, Margin: math.NaN()}}), append(samples, nil)
			}
			if !math.IsNaN(p.y) {
				samples[i] = append(samples[i], p.y)
			}
		}
	}
	for i := range points {
		points[i].Y, points[i].Seeds = estimateOf(samples[i]).Value, len(samples[i])
		if 2*len(samples[i]) < len(results) {
			points[i].Y.Mean = math.NaN()
		}
	}
	return points
}

// curveFigures returns a chart for each curve and each value of the view's key.
func (v *view) curveFigures() (figures []figure) {
	anyDeath := slices.ContainsFunc(v.lines, func(l line) bool {
		return slices.ContainsFunc(l.points, func(p *point) bool { return p.hasDeath })
	})
	for _, kind := range curves {
		if kind.name == aliveCurve && !anyDeath {
			continue
		}
		for n, i := range v.order {
			name, c := kind.name, v.curveChart(kind, i)
			if v.x.Key != "" {
				name = fmt.Sprintf("%s-%d-%s", name, n+1, cmp.Or(slug(v.x.Values[i]), "none"))
			}
			figures = v.add(figures, name, c)
		}
	}
	return figures
}

// curveChart draws a curve for the value of the view's key that has index i.
func (v *view) curveChart(kind curve, i int) *chart.Chart {
	c, nodes := &chart.Chart{}, 0
	for _, l := range v.lines {
		points := slices.Clone(l.points[i].curves[kind.name])
		for n := range points {
			points[n].Setting = v.setting(i)
		}
		c.Series = append(c.Series, chart.Series{Name: l.name, Style: l.style, Points: points, Plain: len(points) > 1})
		nodes = max(nodes, l.points[i].nodes)
	}
	if c.Empty() {
		return c
	}
	possible := &chart.Range{High: math.Inf(1)}
	if kind.percent {
		possible.High = 100
	} else if kind.name == aliveCurve {
		possible.High = float64(nodes)
	}
	c.X = v.appearance.axis(kind.x.key, chart.Axis{Label: kind.x.label})
	c.Y = v.appearance.axis(kind.name, chart.Axis{Label: kind.y, Zero: true, Possible: possible})
	if v.x.Key != "" {
		c.Caption = v.horizontal.Label + ": " + v.valueText(i)
	}
	if failed := v.mostFailed(i); kind.name == staleCurve && failed > 0 {
		addCaption(c, "Leaves out failed queries: up to "+shareText(failed)+" at a point")
	}
	return c
}

// mostFailed returns the greatest share of failed queries at any time, for the value of the view's key that has index i.
func (v *view) mostFailed(i int) (share float64) {
	for _, l := range v.lines {
		for _, p := range l.points[i].curves[successCurve] {
			if !math.IsNaN(p.Y.Mean) {
				share = max(share, 1-p.Y.Mean/100)
			}
		}
	}
	return share
}
