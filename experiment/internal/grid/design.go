// Package grid reads an experiment, and expands it into points and runs.
package grid

import (
	"embed"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/hopcache/hopcache/experiment/internal/precision"
	"github.com/hopcache/hopcache/internal/input/keys"
	"github.com/hopcache/hopcache/internal/input/textfile"
	"github.com/hopcache/hopcache/internal/input/yamltree"
	"github.com/hopcache/hopcache/internal/run/scenario"
)

//go:embed presets/*.yaml
var presets embed.FS

var shelf = textfile.Shelf{Files: presets, One: "experiment", All: "built-in experiments"}

// Presets returns the names of the built-in experiments.
func Presets() []string { return shelf.Names() }

// Design is an experiment as its user wrote it.
type Design struct {
	// Name is that of its preset or file.
	Name string

	base     *scenario.Scenario
	axes     []axis
	seeds    int
	goals    []precision.Goal
	folder   string // that paths are relative to
	warnings []string
}

// New returns a design of one run, of the scenario that it is given to keep.
func New(base *scenario.Scenario) *Design { return &Design{base: base, seeds: 1, folder: "."} }

var errSeed = errors.New("an experiment takes no seed; its runs have the seeds from 1 to the number given as seeds")

// key returns a key of a copy of the base, on which values can be tried.
func (d *Design) key(name string) (*scenario.Scenario, *keys.Key, error) {
	trial := d.base.Clone()
	key, err := trial.Key(name)
	if err == nil && key.Name == "seed" {
		err = errSeed
	}
	return trial, key, err
}

func (d *Design) axisOf(key string) int {
	return slices.IndexFunc(d.axes, func(a axis) bool { return slices.Contains(a.keys, key) })
}

// Set gives keys one value each for all runs, as KEY=VALUE. After an error the design is as it was.
func (d *Design) Set(assignments ...string) error {
	changed := d.base.Clone()
	if err := changed.AssignAll(assignments); err != nil {
		return err
	}
	for _, assignment := range assignments {
		name, _, _ := strings.Cut(assignment, "=")
		key, err := changed.Key(name)
		switch {
		case err != nil:
			return err
		case key.Name == "seed":
			return errSeed
		case d.axisOf(key.Name) >= 0:
			return fmt.Errorf("%s is varied by the experiment, so it cannot be set", key.Name)
		}
	}
	d.base = changed
	return nil
}

// Vary adds a key to the cross product, or replaces its values.
func (d *Design) Vary(name string, values []string) error {
	trial, key, err := d.key(name)
	switch {
	case err != nil:
		return err
	case len(values) == 0:
		return fmt.Errorf("%s has no values to vary over", key.Name)
	case len(values) > maxPoints:
		return fmt.Errorf("%s has %d values; the limit is %d", key.Name, len(values), maxPoints)
	}
	i := d.axisOf(key.Name)
	if i >= 0 && d.axes[i].isPoints {
		return errTwice(key.Name)
	}
	var steps []step
	for _, value := range values {
		if err := trial.Set(key.Name, value); err != nil {
			return err
		}
		steps = append(steps, step{settingOf(key)})
	}
	varied := newAxis(steps, func(s step) {
		d.warnings = append(d.warnings, fmt.Sprintf("%s has the value %s twice; it runs once", key.Name, s[0].value))
	})
	if i >= 0 {
		d.axes[i] = varied
	} else {
		d.axes = append(d.axes, varied)
	}
	return nil
}

func errTwice(key string) error { return fmt.Errorf("%s is both under points and under vary", key) }

// SetPoints gives the design keys that vary together, in place of any that it had. Each point is a list of KEY=VALUE.
func (d *Design) SetPoints(points [][]string) error {
	steps := make([]step, len(points))
	for i, assignments := range points {
		for _, assignment := range assignments {
			name, value, ok := strings.Cut(assignment, "=")
			if !ok {
				return fmt.Errorf("expected KEY=VALUE, not %s", textfile.Quote(assignment))
			}
			if err := d.extend(&steps[i], name, value); err != nil {
				return err
			}
		}
	}
	return d.setPoints(steps)
}

// extend adds a key to one of the points.
func (d *Design) extend(point *step, name, value string) error {
	trial, key, err := d.key(name)
	if err != nil {
		return err
	}
	if i := d.axisOf(key.Name); i >= 0 && !d.axes[i].isPoints {
		return errTwice(key.Name)
	}
	if _, has := point.find(key.Name); has {
		return fmt.Errorf("%s is given twice in one point", key.Name)
	}
	if err := trial.Set(key.Name, value); err != nil {
		return err
	}
	*point = append(*point, settingOf(key))
	return nil
}

// setPoints makes the points the first axis.
func (d *Design) setPoints(steps []step) error {
	if len(steps) == 0 {
		return errors.New("points has no entry")
	}
	together := newAxis(steps, func(s step) {
		d.warnings = append(d.warnings, fmt.Sprintf("points has the entry %s twice; it runs once", d.describe(s)))
	})
	together.isPoints = true
	others := slices.DeleteFunc(d.axes, func(a axis) bool { return a.isPoints })
	d.axes = append([]axis{together}, others...)
	return nil
}

// SetSeeds makes every point run with the seeds from 1 to n.
func (d *Design) SetSeeds(n int) error {
	if n < 1 || n > maxSeeds {
		return fmt.Errorf("seeds must be from 1 to %d, not %d", maxSeeds, n)
	}
	d.seeds = n
	return nil
}

// Load reads a preset, or a YAML or JSON file.
func (d *Design) Load(nameOrPath string) error {
	file, err := shelf.Find(nameOrPath)
	if err != nil {
		return err
	}
	root, err := yamltree.Read(file)
	if err != nil {
		return err
	}
	d.Name, d.folder = filepath.Base(nameOrPath), filepath.Dir(nameOrPath)
	return reader{d, nameOrPath}.read(root)
}
