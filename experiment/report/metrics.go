package report

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/hopcache/hopcache/experiment"
	"github.com/hopcache/hopcache/experiment/internal/schema"
	"github.com/hopcache/hopcache/experiment/internal/store"
	"github.com/hopcache/hopcache/experiment/sweep"
)

// transmissions is shown in reports, beside the usual metrics.
const transmissions = "network.transmissions"

// sampler reads the metrics of runs. Unless the user has chosen them, only all runs together tell which apply.
type sampler struct {
	chosen   []experiment.Metric
	coverage *schema.Coverage[experiment.Result]
	// examples are the results that first brought a metric, and brought has the keys of those metrics.
	examples []*experiment.Result
	brought  map[string]bool
}

func newSampler(chosen []experiment.Metric) *sampler {
	return &sampler{chosen: chosen, coverage: store.Declarations().Coverage(), brought: map[string]bool{}}
}

// sample is a run's values by the key of their metric, before its scale. A lifetime that the run did not reach is +Inf.
type sample map[string]float64

func (r *sampler) read(run sweep.Record) sample {
	s := sample{}
	for _, key := range run.Unreached {
		s[key] = math.Inf(1)
	}
	if r.chosen != nil {
		r.coverage.Add(run.Result)
		s.take(run, r.chosen)
		return s
	}
	own := experiment.MetricsOf(run.Result)
	r.note(run.Result, own)
	s.take(run, own)
	// A run without a death brings no metric of lifetime, but counts in them if another run does.
	for _, d := range store.Declarations() {
		if d.When != "" || d.Path == transmissions {
			s.take(run, []experiment.Metric{{Key: d.Path}})
		}
	}
	return s
}

func (r *sampler) note(result *experiment.Result, own []experiment.Metric) {
	before := len(r.brought)
	for _, m := range own {
		r.brought[m.Key] = true
	}
	if len(r.brought) > before {
		r.examples = append(r.examples, result)
	}
}

// take leaves out a figure that the run's build did not measure, although its Result has 0 for it.
func (s sample) take(run sweep.Record, metrics []experiment.Metric) {
	for _, m := range metrics {
		_, stored := run.Figures[m.Key]
		value, d := m.Of(run.Result), store.Declared(m.Key)
		if d.Over != "" {
			population := populationOf(m)
			s.take(run, []experiment.Metric{{Key: population.Kept}, {Key: population.All}})
		}
		switch {
		case value != nil && (stored || len(d.Sum) > 0 || d.InTable() || d.Count): // Figures never has a sum or a row, nor a count of 0
			s[m.Key] = *value
		case d.Lifetime && d.InTable() && d.Has(run.Result):
			s[m.Key] = math.Inf(1)
		}
	}
}

// metrics returns those to show, once all runs have been read.
func (r *sampler) metrics() ([]experiment.Metric, error) {
	if r.chosen == nil {
		all, err := experiment.ParseMetrics(transmissions)
		return slices.Insert(experiment.MetricsOf(r.examples...), len(experiment.Metrics()), all...), err
	}
	for _, m := range r.chosen {
		reason := r.coverage.WhyMissing(m.Key)
		if reason != "" {
			return nil, badInput(errors.New(reason))
		}
	}
	return r.chosen, nil
}

// in returns a value for each metric, in the unit of its label, or NaN.
func (s sample) in(metrics []experiment.Metric) []float64 {
	values := make([]float64, len(metrics))
	for i, m := range metrics {
		values[i] = math.NaN()
		if value, measured := s[m.Key]; measured {
			values[i] = value * m.Scale
		}
	}
	return values
}

// cases returns what the run's value of a metric leaves out.
func (s sample) cases(p schema.Population) schema.Cases {
	return schema.Cases{LeftOut: int(s[p.All] - s[p.Kept]), All: int(s[p.All])}
}

// lifetimeNotices name the lifetimes that some runs did not reach.
func (s *dataset) lifetimeNotices() (notices []string) {
	for i, m := range s.metrics {
		none := 0
		for _, p := range s.points {
			none += p.estimate(i).none
		}
		if none > 0 {
			notices = append(notices, fmt.Sprintf("%s: %d of the %d runs had none. The mean of the others would be too early, "+
				"so a scenario with such a run is not drawn. A longer duration gives them all a value.", m.Label, none, s.runs))
		}
	}
	return notices
}
