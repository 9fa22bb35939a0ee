package movefile

import (
	"bytes"
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"strconv"

	"github.com/hopcache/hopcache/internal/input/textfile"
	"github.com/hopcache/hopcache/internal/world/mobility"
	"github.com/hopcache/hopcache/sim"
)

// gpxReader makes a node of each track. Waypoints and routes are plans, and no record of movement.
type gpxReader struct {
	*fixes
	lines  *textfile.Lines
	path   []string // the open elements below the root
	tracks int
	name   string // of the present track
	id     string // of its node, from its first point with a time on
	fresh  bool   // whether the present segment has had no point yet
	point  mobility.Point
	time   string // of the present point
}

func (r *gpxReader) open(name string, element xml.StartElement) error {
	r.path = append(r.path, name)
	switch name {
	case "trk":
		r.tracks++
		r.name, r.id = "", ""
	case "trkseg":
		r.fresh = true
	case "wpt", "rtept":
		r.tally.Add(r.lines.Number(), "left out, for being a waypoint or part of a route, and not of a track")
	case "trkpt":
		longitude, errLongitude := parseLongitude(attribute(element, "lon"))
		latitude, errLatitude := parseLatitude(attribute(element, "lat"))
		r.point, r.time = mobility.Point{X: longitude, Y: latitude}, ""
		return cmp.Or(errLatitude, errLongitude)
	}
	return nil
}

func (r *gpxReader) close(name string, text []byte) error {
	r.path = r.path[:max(len(r.path)-1, 0)]
	parent := ""
	if len(r.path) > 0 {
		parent = r.path[len(r.path)-1]
	}
	switch {
	case name == "name" && parent == "trk":
		r.name = string(bytes.TrimSpace(text))
	case name == "time" && parent == "trkpt":
		r.time = string(bytes.TrimSpace(text))
	case name == "trkpt" && r.time == "":
		r.tally.Add(r.lines.Number(), "left out, for having no time")
	case name == "trkpt":
		return r.addPoint()
	}
	return nil
}

func (r *gpxReader) addPoint() error {
	at, err := r.clock.Read(r.time)
	if err != nil {
		return fmt.Errorf("time: %w", err)
	}
	if r.id == "" {
		r.id = cmp.Or(r.member, r.name, strconv.Itoa(r.tracks-1))
		for r.byID[r.id] != nil { // a recorder may give every track the same name
			r.id += "-" + strconv.Itoa(r.tracks-1)
		}
	}
	if err := r.add(r.id, at, r.point); err != nil {
		return err
	}
	if node := r.byID[r.id]; r.fresh {
		if node.resumes == nil {
			node.resumes = map[sim.Time]bool{}
		}
		node.resumes[node.samples[len(node.samples)-1].At], r.fresh = true, false
	}
	return nil
}

func (r *gpxReader) finish() error {
	if len(r.nodes) == 0 && r.member == "" {
		return &textfile.LineError{Err: errors.New("expected tracks whose points have times, but this GPX file has only waypoints, routes or points without them")}
	}
	return nil
}
