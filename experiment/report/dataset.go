package report

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/hopcache/hopcache/experiment"
	"github.com/hopcache/hopcache/experiment/internal/schema"
	"github.com/hopcache/hopcache/experiment/internal/store"
	"github.com/hopcache/hopcache/experiment/sweep"
	"github.com/hopcache/hopcache/internal/input/textfile"
	"github.com/hopcache/hopcache/internal/view/chart"
)

// dataset is the cells of a sweep, with the metrics of their runs.
type dataset struct {
	sampler *sampler
	metrics []experiment.Metric
	axes    []*axis
	// cells are in the order of the cross product, in which the last axis changes fastest.
	cells  []*point
	points map[string]*point

	runs, brokenRuns int
	scenario         string // of the first run
}

// point is one scenario.
type point struct {
	scheme string
	// bySeed has a value for each metric, in the unit of its label: NaN if the run lacks it, and +Inf
	// for a lifetime that it outlasted. It is made from samples.
	bySeed  map[int64][]float64
	samples map[int64]sample
	// cases has, by metric, what its values leave out in all runs.
	cases    map[int]schema.Cases
	curves   map[string][]chart.Point
	hasDeath bool
	// nodes is the most that a run with a series began with.
	nodes int
}

func read(ctx context.Context, results *sweep.Results, where map[string]string, chosen []experiment.Metric) (*dataset, error) {
	s := &dataset{sampler: newSampler(chosen), points: map[string]*point{}}
	if err := s.choose(results.Axes, where); err != nil {
		return nil, badInput(err)
	}
	for _, cell := range results.Cells() {
		if !s.includes(cell) {
			continue
		}
		if s.points[cell.Point] == nil {
			runs, err := results.Runs(cell)
			if err != nil {
				return nil, err
			}
			s.points[cell.Point] = s.take(cell, runs)
		}
		s.cells = append(s.cells, s.points[cell.Point])
		if err := ctx.Err(); err != nil {
			return nil, err
		}
	}
	return s, nil
}

// choose takes the axes, less the values that where rules out.
func (s *dataset) choose(axes []sweep.Axis, where map[string]string) error {
	var keys []string
	for _, a := range axes {
		keys, s.axes = append(keys, a.Key), append(s.axes, newAxis(a))
	}
	for _, key := range slices.Sorted(maps.Keys(where)) {
		i, value := slices.Index(keys, key), spelledSettings(spelled(key, where[key]))
		if i < 0 {
			return fmt.Errorf("the sweep does not vary %q%s", key, textfile.OneOf(key, keys))
		} else if !slices.Contains(s.axes[i].Values, value) {
			return fmt.Errorf("the sweep has no %s of %q; it has %s", key, value, strings.Join(s.axes[i].Values, ", "))
		}
		s.axes[i].keep(value)
	}
	stride := 1
	for _, a := range slices.Backward(s.axes) {
		a.stride, stride = stride, stride*len(a.Values)
	}
	return nil
}

func (s *dataset) includes(cell sweep.Cell) bool {
	for i, a := range s.axes {
		if len(a.Values) == 1 && a.Values[0] != a.spellings[cell.Values[i]] {
			return false
		}
	}
	return true
}

func (s *dataset) take(cell sweep.Cell, runs []sweep.Record) *point {
	p := &point{bySeed: map[int64][]float64{}, samples: map[int64]sample{}, cases: map[int]schema.Cases{}, curves: map[string][]chart.Point{}}
	var results []*experiment.Result
	for _, run := range runs {
		if run.Result == nil {
			continue
		}
		if len(results) == 0 {
			s.describe(p, cell, run.Result.Scenario)
		}
		results = append(results, run.Result)
		p.samples[run.Seed] = s.sampler.read(run)
		p.hasDeath = p.hasDeath || run.Result.Energy.DeadNodes > 0
		if steps := run.Result.Series; len(steps) > 0 {
			p.nodes = max(p.nodes, steps[len(steps)-1].Alive+run.Result.Energy.DeadNodes)
		}
		s.runs++
		if run.Result.Staleness.Violations > 0 {
			s.brokenRuns++
		}
	}
	for _, c := range curves {
		p.curves[c.name] = c.mean(results)
	}
	return p
}

// describe learns from a point's scenario its scheme, and which of the varied values are numbers.
func (s *dataset) describe(p *point, cell sweep.Cell, scenario json.RawMessage) {
	p.scheme, _ = lookUp[string](scenario, "scheme")
	for i, a := range s.axes {
		if number, is := numberOf(scenario, a.Key); is {
			a.numbers[a.spellings[cell.Values[i]]] = number
		}
	}
	var text bytes.Buffer
	if s.scenario == "" && json.Indent(&text, scenario, "", "  ") == nil {
		s.scenario = text.String()
	}
}

// numberOf returns the value of a key of the scenario, or of one of its groups, if that is a number.
func numberOf(scenario json.RawMessage, key string) (float64, bool) {
	var whole struct{ Groups store.Value }
	_ = json.Unmarshal(scenario, &whole) // an error leaves it without groups
	for _, field := range store.OfGroups(whole.Groups) {
		if field.Name == key {
			number, err := strconv.ParseFloat(string(field.Value), 64)
			return number, err == nil
		}
	}
	return lookUp[float64](scenario, key)
}

// lookUp reports false unless the JSON has a value of this type at a dotted path.
func lookUp[T string | float64](value json.RawMessage, path string) (found T, ok bool) {
	for name := range strings.SplitSeq(path, ".") {
		var section map[string]json.RawMessage
		if json.Unmarshal(value, &section) != nil {
			return found, false
		}
		value = section[name]
	}
	err := json.Unmarshal(value, &found)
	return found, err == nil
}

// settle gives the points their values, now that the metrics are known.
func (s *dataset) settle() (err error) {
	s.metrics, err = s.sampler.metrics()
	for _, p := range s.points {
		for seed, sample := range p.samples {
			p.bySeed[seed] = sample.in(s.metrics)
		}
		for i, m := range s.metrics {
			population := populationOf(m)
			for _, sample := range p.samples {
				p.cases[i] = p.cases[i].Plus(sample.cases(population))
			}
		}
		p.samples = nil
	}
	return err
}

// notices are what could bias the figures.
func (s *dataset) notices(results *sweep.Results) (notices []string) {
	unproven := 0
	if results.Mixed {
		unproven = len(results.Builds)
	}
	for _, n := range []struct {
		count  int
		format string
	}{
		{results.Missing, "The file lacks %d of its experiment's runs, so some points have fewer seeds."},
		{results.Failed, "%d of the runs failed, and are in no figure."},
		{results.Outdated, "%d of the runs are outdated: a later build gave other results at their points."},
		{unproven, "The results come from %d different builds."},
		{s.brokenRuns, "In %d of the runs the scheme broke its promise."},
	} {
		if n.count > 0 {
			notices = append(notices, fmt.Sprintf(n.format, n.count))
		}
	}
	return slices.Concat(notices, s.omissionNotices(), s.lifetimeNotices())
}

// asNotices turns the first few warnings into sentences. They may begin with a key, whose case must stay.
func asNotices(warnings []string) (notices []string) {
	const most = 10
	for _, warning := range warnings[:min(len(warnings), most)] {
		notices = append(notices, "Warning: "+warning+".")
	}
	return notices
}
