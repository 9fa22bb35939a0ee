package sweep

import (
	"context"
	"encoding/json"
	"math"
	"slices"
	"strconv"

	"github.com/hopcache/hopcache/experiment"
	"github.com/hopcache/hopcache/experiment/internal/grid"
	"github.com/hopcache/hopcache/experiment/internal/precision"
	"github.com/hopcache/hopcache/experiment/internal/schema"
	"github.com/hopcache/hopcache/experiment/internal/store"
)

// allotment is how many seeds each point has been given under a precision. It follows from the stored
// results alone, since a set of points is judged only when it has all the runs of its stage.
type allotment struct {
	grid *grid.Grid
	sets []*pairedSet
	// setOf is by the position of a point.
	setOf    []*pairedSet
	coverage *schema.Coverage[experiment.Result]
}

// pairedSet is points that get the same seeds.
type pairedSet struct {
	points  []*grid.Point
	seeds   int
	settled bool
	// least is what an earlier experiment has given or promised one of the points. The set will get no fewer.
	least int
	// shortfalls is known once it has settled.
	shortfalls []string
}

func newAllotment(g *grid.Grid) *allotment {
	a := &allotment{grid: g, setOf: make([]*pairedSet, len(g.Points)), coverage: store.Declarations().Coverage()}
	for _, positions := range g.Paired {
		set := &pairedSet{seeds: min(precision.FirstStage, g.Seeds)}
		for _, position := range positions {
			set.points, a.setOf[position] = append(set.points, g.Points[position]), set
		}
		a.sets = append(a.sets, set)
	}
	return a
}

// has reports whether a run has been asked for. Without a precision there is no allotment, and all have.
func (a *allotment) has(run int) bool {
	return a == nil || run/len(a.setOf) < a.setOf[run%len(a.setOf)].seeds
}

// advance takes each set through the stages whose runs the file has, and notes the outcome in the grid.
func (a *allotment) advance(r *store.Reader) error {
	promised := map[string]int{}
	if r.Experiment.Allotted != nil {
		promised = r.Experiment.SeedsByPoint()
	}
	for _, set := range a.sets {
		if err := a.advanceSet(r, set, promised); err != nil {
			return err
		}
	}
	a.grid.Allotted = nil
	for _, point := range a.grid.Cells {
		position, _ := a.grid.Find(point, 1) // the runs of seed 1 are numbered as the points are
		a.grid.Allotted = append(a.grid.Allotted, max(a.setOf[position].seeds, a.setOf[position].least))
	}
	return nil
}

// advanceSet does not stop below the seeds that one of the points has, or was promised, from an
// earlier experiment. So the schemes stay paired, and the intervals that are judged are those of an export.
func (a *allotment) advanceSet(r *store.Reader, set *pairedSet, promised map[string]int) error {
	if set.settled {
		return nil
	}
	var samples []precision.Sample
	most := a.grid.Seeds
	complete, least := most, 0
	for _, p := range set.points {
		own, highest, err := a.read(r, p)
		if err != nil {
			return err
		}
		samples = append(samples, own...)
		complete, least = min(complete, len(own[0].Values)), max(least, highest, promised[p.ID])
	}
	set.least = min(least, most)
	for set.seeds <= complete && !set.settled {
		next := precision.Next(samples, set.seeds, most)
		if next == set.seeds {
			next = max(next, set.least)
		}
		set.settled, set.seeds = next == set.seeds, next
	}
	if set.settled {
		set.shortfalls = precision.Shortfalls(samples, set.seeds)
	}
	return nil
}

// read returns a sample for each goal, up to the first seed without a result, and the highest seed with one.
func (a *allotment) read(r *store.Reader, p *grid.Point) (samples []precision.Sample, highest int, err error) {
	for _, goal := range a.grid.Goals {
		samples = append(samples, precision.Sample{Goal: goal, Name: p.Label, Lifetime: store.Declared(goal.Metric).Lifetime})
	}
	err = r.EachRun(&p.Point, func(run *store.Run) error {
		if run.Result == nil || run.Seed > int64(a.grid.Seeds) {
			return nil
		}
		highest = int(run.Seed)
		if highest != len(samples[0].Values)+1 {
			return nil
		}
		return a.extend(samples, run)
	})
	return samples, highest, err
}

// extend takes a figure that has a column from there, since a Result has 0 for one that an older build did not measure.
func (a *allotment) extend(samples []precision.Sample, run *store.Run) error {
	_, figures, err := run.Figures()
	if err != nil {
		return err
	}
	var result experiment.Result
	if err := json.Unmarshal(run.Result, &result); err != nil {
		return err
	}
	a.coverage.Add(&result)
	for i, s := range samples {
		value := math.NaN()
		hasColumn := slices.Contains(store.Known(), store.Declared(s.Metric))
		if number, err := strconv.ParseFloat(string(figures[s.Metric]), 64); err == nil {
			value = number
		} else if derived := store.Declarations().Number(&result, s.Metric); derived != nil && !hasColumn {
			value = *derived
		}
		samples[i].Values = append(s.Values, value) //nolint:gocritic // s is a copy of samples[i]
	}
	return nil
}

// nextStage returns the runs that the results so far ask for, beyond those that were asked for before.
func (s *session) nextStage(ctx context.Context) (runs []int, err error) {
	if s.allotment == nil {
		return nil, nil
	}
	before := s.queueOf(s.allotment.has)
	if err := withReader(s.path, s.allotment.advance); err != nil {
		return nil, err
	}
	added := s.queueOf(func(run int) bool { return s.allotment.has(run) && !before.Wants(run) })
	total := added.Remaining()
	if _, err := s.strikeOff(added); err != nil {
		return nil, err
	}
	s.counting.Lock()
	s.state.Total += total
	s.state.Earlier += total - added.Remaining()
	s.counting.Unlock()
	return added.Open(), s.store.Describe(ctx, s.grid.Experiment)
}

// warnOfPrecision names every point that missed it.
func (s *session) warnOfPrecision() {
	if s.allotment == nil {
		return
	}
	for _, goal := range s.grid.Goals {
		if reason := s.allotment.coverage.WhyMissing(goal.Metric); reason != "" && s.state.Earlier+s.state.Done > 0 {
			s.log.Warn().Msg(reason)
		}
	}
	for _, set := range s.allotment.sets {
		if !set.settled {
			set.shortfalls = []string{set.points[0].Label + " misses the precision: it gets no more seeds while a run of any scheme fails there"}
		}
		for _, line := range set.shortfalls {
			s.log.Warn().Msg(line)
		}
		s.state.Imprecise += len(set.shortfalls)
	}
}
