package scenario

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/hopcache/hopcache/internal/input/stamp"
	"github.com/hopcache/hopcache/internal/input/textfile"
	"github.com/hopcache/hopcache/internal/world/mobility"
	"github.com/hopcache/hopcache/internal/world/movefile"
	"github.com/hopcache/hopcache/sim"
)

func (p *Plan) readMovement() error {
	if p.Mobility.File == "" {
		if p.Mobility.Sources != nil {
			return errors.New("mobility.sources names nodes of a movement file, but mobility.file is not set")
		}
		p.Population = mobility.NewPopulation(p.Nodes, nil)
		return nil
	}
	file, given := textfile.At(string(p.Mobility.File)), p.scenario.given
	script, err := movefile.Read(file, p.TableOptions())
	if err != nil {
		return fmt.Errorf("mobility.file: %w", err)
	}
	p.Script = script
	p.Inputs = append(p.Inputs, DescribeMovement(script))
	p.Warnings = append(p.Warnings, script.Warnings...)
	if err := cmp.Or(p.chooseStart(), p.chooseSources()); err != nil {
		return err
	}
	p.identify("mobility.file", script.Identify)
	if err := p.countScripted(file.Path); err != nil {
		return err
	}
	extent := script.Extent()
	if !given["area.width"] {
		p.Area.Width = max(1, math.Ceil(extent.Width))
	}
	if !given["area.height"] {
		p.Area.Height = max(1, math.Ceil(extent.Height))
	}
	p.Population = mobility.NewPopulation(p.ungrouped(), script).Plus(p.grouped())
	return nil
}

// TableOptions returns the keys that say how to read a table of positions.
func (s *Settings) TableOptions() movefile.Options {
	return movefile.Options{Columns: s.Mobility.Columns, TimeUnit: s.Mobility.TimeUnit, TimeFormat: s.Mobility.TimeFormat}
}

// countScripted sets nodes, unless the user has. The groups' nodes come after the file's.
func (p *Plan) countScripted(path string) error {
	inFile, beside := len(p.Script.Nodes), ""
	if p.groups != nil {
		beside = fmt.Sprintf(" with the %d of the groups", p.grouped())
	}
	switch {
	case !p.scenario.given["nodes"]:
		p.Nodes = inFile + p.grouped()
	case p.ungrouped() > inFile:
		return fmt.Errorf("nodes is %d%s, but %s moves only %d", p.Nodes, beside, path, inFile)
	case p.ungrouped() < inFile:
		p.warn("nodes is %d%s, so only the first %d of the %d nodes in %s take part", p.Nodes, beside, p.ungrouped(), inFile, path)
	}
	return nil
}

// DescribeMovement says what a movement file was taken for.
func DescribeMovement(script *mobility.Script) string {
	extent := script.Extent()
	return fmt.Sprintf("mobility.file: %s, %s, %s, %.0f m by %.0f m",
		script.Format, textfile.Count(len(script.Nodes), "node"), span(stamp.Of(script.Origin), script.End), extent.Width, extent.Height) + columns(script.Taken)
}

// columns ends the description of a file with what was taken for what, if that was a choice.
func columns(taken string) string {
	if taken == "" {
		return ""
	}
	return "; with " + taken
}

// span describes a stretch of a file's own time.
func span(from stamp.Stamp, length sim.Time) string {
	return fmt.Sprintf("from %v to %v", from, from.Add(length))
}

func (p *Plan) chooseStart() error {
	start, script := p.Mobility.Start, p.Script
	if !start.IsSet {
		return nil
	}
	origin, near := start.OnDayOf(stamp.Of(script.Origin)).Since(stamp.Of(0), movefile.Latest)
	if !near || origin < min(script.Origin, 0) || script.End > 0 && origin > script.Origin+script.End {
		return fmt.Errorf("mobility.start is %v, but %s goes %s", start.Stamp, script.Path, span(stamp.Of(script.Origin), script.End))
	}
	script.StartAt(origin)
	return nil
}

func (p *Plan) chooseSources() error {
	names := p.Mobility.Sources
	if names == nil {
		return nil
	}
	// A printed scenario has the default of 1, and a user may add mobility.sources to it.
	if sources := p.Workload.Sources; sources != 1 && sources != len(names) {
		return fmt.Errorf("workload.sources is %d, but mobility.sources names %s", sources, textfile.Count(len(names), "node"))
	}
	p.Workload.Sources = len(names)
	if err := p.Script.PutFirst(names); err != nil {
		return fmt.Errorf("mobility.sources: %w", err)
	}
	return nil
}

// outlasts reports whether the run goes on well after a file's last word.
func (p *Plan) outlasts(end sim.Time) bool { return end < sim.Time(p.Duration-p.Duration/20) }

func (p *Plan) reviewScript() {
	if end := p.Script.End; p.Script.Transient && p.outlasts(end) {
		p.warn("duration is %v, but mobility.file ends after %v; from then on no node is on the air", sim.Time(p.Duration), end)
	} else if end > 0 && p.outlasts(end) {
		p.warn("duration is %v, but mobility.file ends after %v; from then on no node moves", sim.Time(p.Duration), end)
	}
	if first := p.Script.FirstMove(); first != sim.Never && first >= sim.Time(p.Duration) {
		begins := stamp.Of(p.Script.Origin + first)
		p.warn("no node moves within duration (%v), as the movement in mobility.file begins at %v; mobility.start=%[2]v starts the run there",
			sim.Time(p.Duration), begins)
	}
	if p.HasBackhaul() {
		return
	}
	end := p.watched()
	for id, source := range p.Script.Nodes[:min(p.Workload.Sources, p.ungrouped())] {
		if away := source.Absence(end); away > time.Duration(end/10) {
			p.warn("node %d (%q in mobility.file) is a source, but off the air for %v of the first %v; mobility.sources chooses others",
				id, source.Name, sim.Time(away), end)
			return
		}
	}
}

// watched returns the end of the time in which a movement file has nodes for the run.
func (p *Plan) watched() sim.Time {
	if p.Script.Transient {
		return min(sim.Time(p.Duration), p.Script.End)
	}
	return sim.Time(p.Duration)
}
