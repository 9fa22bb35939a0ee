package report

import (
	"cmp"
	"slices"
	"strings"

	"github.com/hopcache/hopcache/experiment/sweep"
	"github.com/hopcache/hopcache/internal/input/textfile"
	"github.com/hopcache/hopcache/internal/view/chart"
)

// axis is a varied key.
type axis struct {
	sweep.Axis
	// stride is the distance between cells that differ by one of its values.
	stride int
	// numbers has the values that are single numbers, in base units.
	numbers map[string]float64
	// spellings has each of its values by the form in which the sweep's file has it.
	spellings map[string]string
}

func newAxis(stored sweep.Axis) *axis {
	a := &axis{Axis: spelledAxis(stored), numbers: map[string]float64{}, spellings: map[string]string{}}
	for i, value := range stored.Values {
		a.spellings[value] = a.Values[i]
	}
	return a
}

// keep leaves the axis one of its values.
func (a *axis) keep(value string) {
	i := slices.Index(a.Values, value)
	a.Values = a.Values[i : i+1]
	if a.With != nil {
		a.With = a.With[i : i+1]
	}
}

// labels names the keys that papers vary most. Any other goes by its key.
var labels = map[string]string{
	"nodes": "Nodes", "mobility.speed": "Speed (m/s)", "mobility.pause": "Pause", "radio.range": "Radio range (m)",
	"area.width": "Width of the area (m)", "area.height": "Height of the area (m)", "radio.loss": "Frame loss",
	"workload.items": "Items", "workload.zipf": "Zipf exponent", "cache.size": "Cache size", "workload.item_size": "Item size",
	"workload.query_interval": "Mean query interval of a node", "workload.update_interval": "Mean update interval of an item",
	"cache.items": "Cache size (items)", "cache.percent": "Cache size (% of all items)",
	"consistency.delta": "Acceptable staleness δ", "consistency.probability": "Share within δ, p",
}

// unit tells the unit from how the values are spelled, and returns its size in base units.
func (a *axis) unit(largest float64) (name string, size float64) {
	first := a.Values[0]
	for _, base := range []string{"bps", "B", "J"} {
		switch {
		case !strings.HasSuffix(first, base):
		case largest >= 1e6:
			return "M" + base, 1e6
		case largest >= 1e4:
			return "k" + base, 1e3
		default:
			return base, 1
		}
	}
	if strings.HasSuffix(first, "s") {
		return "s", 1
	}
	return "", 1
}

func (a *axis) numeric() bool {
	return len(a.Values) > 1 && len(a.numbers) == len(a.Values) && a.isSeries()
}

// quantity matches a number with its unit.
var quantity = textfile.Pattern(`\d[\d.]*\pL*`)

// isSeries is false for entries of points that differ in more than their numbers. They are no steps along one way.
func (a *axis) isSeries() bool {
	forms := map[string]bool{}
	for _, others := range a.With {
		settings := strings.Split(quantity().ReplaceAllString(others, "0"), ", ")
		slices.Sort(settings)
		forms[strings.Join(settings, ", ")] = true
	}
	return len(forms) <= 1
}

// name returns a value, with the other keys of its entry if it does not stand for them.
func (a *axis) name(i int) string {
	if a.isSeries() || a.With[i] == "" {
		return a.Values[i]
	}
	return a.Values[i] + ", " + a.With[i]
}

// horizontal returns the axis of a chart, and the place of each value on it.
func (a *axis) horizontal() (chart.Axis, []float64) {
	label, places := cmp.Or(labels[a.Key], a.Key), make([]float64, len(a.Values))
	if !a.numeric() {
		names := make([]string, len(places))
		for i := range places {
			places[i], names[i] = float64(i), a.name(i)
		}
		return chart.Axis{Label: label, Names: names}, places
	}
	for i, value := range a.Values {
		places[i] = a.numbers[value]
	}
	unit, size := a.unit(slices.Max(places))
	for i := range places {
		places[i] /= size
	}
	if unit != "" {
		label += " (" + unit + ")"
	}
	return chart.Axis{Label: label, Marks: slices.Sorted(slices.Values(places))}, places
}
