package experiment

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/hopcache/hopcache/experiment/internal/schema"
	"github.com/hopcache/hopcache/internal/input/textfile"
)

// Metric is a figure of a Result on which schemes are compared.
type Metric struct {
	// Key is its path in the JSON of a Result, such as "latency_ms.mean".
	Key string
	// Label includes the unit, and Scale is the factor from the value in a Result to that unit.
	Label string
	Scale float64
}

// declaration is what the tags of a Result say of one figure.
type declaration = schema.Field[Result]

var declarations = sync.OnceValue(schema.Of[Result])

// scales has the factors to the units that are not a value's own.
var scales = map[string]float64{"%": 100, "MB": 1e-6, "thousands": 1e-3}

// metricAt returns the metric of a valid key. One that has no label is called by its key.
func metricAt(key string) Metric {
	d := declarations().Find(key)
	m := Metric{key, cmp.Or(d.Label, key), cmp.Or(scales[d.Unit], 1)}
	if d.Unit != "" {
		m.Label += " (" + d.Unit + ")"
	}
	return m
}

func (m Metric) declaration() *declaration { return declarations().Find(m.Key) }

// Metrics returns the figures that every comparison and report shows. The first three are those of the APPC paper.
func Metrics() []Metric { return MetricsOf() }

// MetricsOf returns [Metrics], and those that apply to any of these results: energy by state,
// lifetime if a node died, availability, the main figures of each group, and the mean of each of Values.
func MetricsOf(results ...*Result) []Metric {
	var shown []*declaration
	seen := map[string]bool{}
	for _, r := range append([]*Result{{}}, results...) { // an empty result has the figures that all have
		for _, d := range shownOf(r) {
			if !seen[d.Path] {
				shown, seen[d.Path] = append(shown, d), true
			}
		}
	}
	slices.SortStableFunc(shown, func(a, b *declaration) int { return cmp.Or(cmp.Compare(a.Show, b.Show), cmp.Compare(a.Entry, b.Entry)) })
	all := make([]Metric, len(shown))
	for i, d := range shown {
		all[i] = metricAt(d.Path)
	}
	return all
}

func shownOf(r *Result) (shown []*declaration) {
	for _, d := range declarations() {
		if d.Show > 0 && (d.When == "" || isPositive(declarations().Number(r, d.When))) {
			shown = append(shown, d.Each(r)...)
		}
	}
	return shown
}

func isPositive(number *float64) bool { return number != nil && *number > 0 }

// MetricKeys returns the key of every metric. NAME stands for a name, such as a counter's, and N for
// the number of a step or a node, counted from 0.
func MetricKeys() (keys []string) {
	for _, d := range declarations() {
		if d.IsNumber() && !d.ID {
			keys = append(keys, d.Path)
		}
	}
	return keys
}

// ParseMetrics returns the metrics with these keys. The error is an *InputError.
func ParseMetrics(keys ...string) ([]Metric, error) {
	var chosen []Metric
	for _, key := range keys {
		m := metricAt(strings.TrimSpace(key))
		d := m.declaration()
		if !d.IsNumber() || d.ID && !d.InTable() {
			return nil, badInput(unknownMetric(m.Key))
		}
		if slices.Contains(chosen, m) {
			return nil, badInput(fmt.Errorf("metric %s is listed twice", m.Key))
		}
		chosen = append(chosen, m)
	}
	return chosen, nil
}

func unknownMetric(key string) error {
	within := slices.DeleteFunc(MetricKeys(), func(known string) bool { return !strings.HasPrefix(known, strings.TrimSuffix(key, ".")+".") })
	if len(within) > 0 {
		return fmt.Errorf("metric %s has several figures; choose from %s", textfile.Quote(key), strings.Join(within, ", "))
	}
	const form = "; a metric is the path of a number in the JSON of a result, such as energy.first_death_s or counters.elections"
	return fmt.Errorf("unknown metric %s%s", textfile.Quote(key), textfile.Hint(key, MetricKeys(), form))
}

// Of returns the metric's value in a result, before Scale, or nil if it has none. A counter, a message
// or a cause of drops that the result does not name counts 0, and so does the n of such a value.
func (m Metric) Of(r *Result) *float64 { return declarations().Number(r, m.Key) }

// IsLifetime reports whether the metric is the time of a death. A run in which that death did not
// come has no value, so the mean of the others is earlier than the true one.
func (m Metric) IsLifetime() bool { return m.declaration().Lifetime }
