package grid

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/hopcache/hopcache/experiment/internal/precision"
	"github.com/hopcache/hopcache/experiment/internal/store"
	"github.com/hopcache/hopcache/experiment/internal/wire"
	"github.com/hopcache/hopcache/internal/run/scenario"
)

// Limits. A sweep holds its points in memory, and two bits for each run; a summary holds the
// figures of one point's seeds.
const (
	maxPoints = 100_000
	maxSeeds  = 1_000_000
	maxRuns   = 10_000_000
)

// Grid is a design whose points have all been checked. Its runs are numbered from 0, by seed and
// then by point: so a sweep that is stopped has every point, and its pace so far tells its end.
type Grid struct {
	store.Experiment
	// Points has each scenario once. Cells that differ only in keys of another scheme share one.
	Points []*Point
	// Files are the input files, by their hash.
	Files    map[string]*wire.File
	Warnings []string
	// Goals is the precision, if there is one. Paired then has the sets of points that get the same seeds, by position.
	Goals  []precision.Goal
	Paired [][]int
	// RunTimeout is the processor time that a run may take, or 0 for no limit.
	RunTimeout time.Duration

	positions map[string]int // in Points, by id
}

// Expand checks every cell of the cross product, and reads the files that they name.
func (d *Design) Expand(ctx context.Context) (*Grid, error) {
	count, err := d.count()
	if err != nil {
		return nil, err
	}
	unused := &scenario.Unused{}
	cells, err := d.resolveAll(ctx, count, unused)
	if err != nil {
		return nil, err
	}
	g := &Grid{
		Experiment: store.Experiment{Name: d.Name, Seeds: d.seeds, Axes: d.labels()},
		Files:      map[string]*wire.File{}, Warnings: slices.Clone(d.warnings), positions: map[string]int{},
	}
	inputs, warned := inputs{}, map[string]bool{}
	for _, c := range cells {
		g.Cells = append(g.Cells, c.point.ID)
		if _, shared := g.positions[c.point.ID]; shared {
			continue
		}
		g.positions[c.point.ID], g.Points = len(g.Points), append(g.Points, c.point)
		if err := c.point.describeFiles(inputs); err != nil {
			return nil, err
		}
		for _, warning := range c.warnings {
			if !warned[warning] {
				warned[warning], g.Warnings = true, append(g.Warnings, warning)
			}
		}
	}
	for _, file := range inputs {
		g.Files[file.Sha256] = file
	}
	if d.goals != nil {
		g.Goals, g.Paired = d.goals, g.pair(cells)
	}
	g.Warnings = append(g.Warnings, unused.Warnings()...)
	return g, nil
}

func (d *Design) count() (int, error) {
	if d.goals != nil && d.seeds == 1 {
		return 0, errors.New("precision needs seeds, the most that a point may get, such as 500")
	}
	cells := 1.0
	var factors []string
	for _, a := range d.axes {
		cells *= float64(len(a.steps))
		factors = append(factors, fmt.Sprintf("%d of %s", len(a.steps), a.name()))
	}
	if cells > maxPoints {
		return 0, fmt.Errorf("vary makes %.6g points (%s); the limit is %d", cells, strings.Join(factors, " × "), maxPoints)
	}
	if runs := cells * float64(d.seeds); runs > maxRuns {
		return 0, fmt.Errorf("%.0f points with %d seeds make %.0f runs; the limit is %d", cells, d.seeds, runs, maxRuns)
	}
	return int(cells), nil
}

// cell is one combination of the varied values, once it has been checked.
type cell struct {
	point *Point
	// conditions has the varied values, but for the scheme.
	conditions string
	warnings   []string
	err        error
}

// resolveAll returns the error of the first cell that has one, however the goroutines were scheduled.
func (d *Design) resolveAll(ctx context.Context, count int, unused *scenario.Unused) ([]cell, error) {
	cells := make([]cell, count)
	group, failed := errgroup.WithContext(ctx)
	group.SetLimit(runtime.GOMAXPROCS(0))
	for i := 0; i < count && failed.Err() == nil; i++ {
		group.Go(func() error {
			cells[i] = d.resolve(ctx, i, count, unused)
			return cells[i].err
		})
	}
	if group.Wait() != nil && ctx.Err() == nil {
		return nil, cells[slices.IndexFunc(cells, func(c cell) bool { return c.err != nil })].err
	}
	return cells, ctx.Err()
}

// resolve checks one of count cells. The last axis changes fastest.
func (d *Design) resolve(ctx context.Context, index, count int, unused *scenario.Unused) cell {
	var varied, conditions step
	for _, a := range slices.Backward(d.axes) {
		own := a.steps[index%len(a.steps)]
		varied, conditions = slices.Concat(own, varied), append(conditions, own.withoutScheme()...)
		index /= len(a.steps)
	}
	s, err := varied.on(d.base)
	if err != nil {
		return cell{err: err}
	}
	slices.SortFunc(conditions, func(a, b setting) int { return strings.Compare(a.key, b.key) })
	c := cell{conditions: conditions.String()}
	plan, err := s.Resolve()
	if err == nil {
		unused.Add(plan)
		c.point = d.newPoint(plan, chosen(s, plan))
		c.point.base, c.point.varied, c.point.Label = d.base, varied, d.describe(varied)
		c.warnings, err = d.addVariants(ctx, c.point, plan, count)
	}
	if err != nil && len(varied) > 0 {
		err = fmt.Errorf("at %s: %w", varied, err)
	}
	c.err = err
	return c
}

// relative returns a path as seen from the experiment's file, so that the working directory of a
// sweep does not show in its results.
func (d *Design) relative(path string) string {
	if path == "" {
		return ""
	}
	folder, _ := filepath.Abs(d.folder) // after a failure Rel fails too
	absolute, _ := filepath.Abs(path)
	if relative, err := filepath.Rel(folder, absolute); err == nil {
		path = relative
	}
	return filepath.ToSlash(path)
}

// Runs returns how many runs there are.
func (g *Grid) Runs() int { return len(g.Points) * g.Seeds }

// At returns the point and the seed of a run.
func (g *Grid) At(run int) (*Point, int64) {
	return g.Points[run%len(g.Points)], int64(run/len(g.Points) + 1)
}

// Find returns the number of a run, if the grid has it.
func (g *Grid) Find(point string, seed int64) (run int, ok bool) {
	position, ok := g.positions[point]
	return int(seed-1)*len(g.Points) + position, ok && 1 <= seed && seed <= int64(g.Seeds)
}

// Point returns the point with this id, or nil.
func (g *Grid) Point(id string) *Point {
	position, ok := g.positions[id]
	if !ok {
		return nil
	}
	return g.Points[position]
}

// Adopt makes stored points stand for those of the grid with these ids, so that runs are added to them.
func (g *Grid) Adopt(homes map[string]store.Home) {
	for i, id := range g.Cells {
		if home, adopted := homes[id]; adopted {
			g.Cells[i] = home.ID
		}
	}
	clear(g.positions)
	for position, p := range g.Points {
		if home, adopted := homes[p.ID]; adopted {
			p.Point, p.ranWith = *home.Point, home.RanWith
		}
		g.positions[p.ID] = position
	}
}

// Task returns what a job needs for a run. Tasks share their parts, which must not be changed.
func (g *Grid) Task(run int) *wire.Task {
	point, seed := g.At(run)
	task := point.Task(seed)
	task.Timeout = int64(g.RunTimeout)
	return task
}

// Row returns a run as it is stored, without its build and what came of it.
func (g *Grid) Row(run int) store.Run {
	point, seed := g.At(run)
	v := point.variant(seed)
	return store.Run{Point: &point.Point, Seed: seed, RanWith: v.ranWith.Over(point.ranWith), InputHash: v.inputHash}
}
