package movefile

import (
	"cmp"
	"errors"
	"fmt"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/hopcache/hopcache/internal/input/reading"
	"github.com/hopcache/hopcache/internal/input/stamp"
	"github.com/hopcache/hopcache/internal/input/textfile"
	"github.com/hopcache/hopcache/sim"
)

// accompanying matches what data sets keep beside their tracks: Geolife's labels, cabspotting's _cabs.txt, and their papers.
var accompanying = textfile.Pattern(`(?i)^(labels\.txt|_cabs\.txt|(readme|licen[cs]e)(\..*)?|.*\.(pdf|md))$`)

var errNoTrack = &textfile.LineError{Err: errors.New("expected a table of positions, Geolife or GPX, as only those can be spread over a folder; " +
	"name one file, or choose the tracks with a pattern such as *.csv")}

// readFolder gathers the tracks of several files. The first that has any rows suggests the readings of tables.
func (f *fixes) readFolder(members []textfile.Member) error {
	var first *reading.Table
	var source textfile.Member
	for _, member := range members {
		f.script.Companions = append(f.script.Companions, member.Path)
		if source.File != nil || accompanying().MatchString(path.Base(member.Name)) {
			continue
		}
		_ = member.Scan(func(lines *textfile.Lines) error { // reading it meets a flaw again
			if head := lines.Head(); textfile.Content(head) != nil {
				_, first = f.detect(head, false)
				source = member
			}
			return nil
		})
	}
	if first == nil {
		if err := f.readMembers(members, nil, reading.Reading{}); err != nil {
			return err
		}
		return f.locate(textfile.At(f.script.Path), f.finishTracks())
	}
	return f.locate(source.File, f.choose(first, reading.Judge[motion]{}, func(way reading.Reading, whole bool) error {
		if whole {
			return f.readMembers(members, first, way)
		}
		f.member, f.parts = stem(source.Name), map[*sampled][]part{}
		return f.readRows(nil, first, way, false)
	}))
}

// memberError has the path of its file.
type memberError struct{ error }

// locate names a file in an error that names none yet. One without a line is about the whole folder.
func (f *fixes) locate(file *textfile.File, err error) error {
	if _, isLocated := errors.AsType[memberError](err); err == nil || isLocated {
		return err
	}
	if placed, ok := errors.AsType[*textfile.LineError](err); ok && placed.Line == 0 {
		file = textfile.At(f.script.Path)
	}
	return file.Locate(0, err)
}

// readMembers reads all files, and tables in the way of the first.
func (f *fixes) readMembers(members []textfile.Member, first *reading.Table, way reading.Reading) error {
	f.parts = map[*sampled][]part{}
	var empty, beside []string
	owners := map[string]string{} // the file of each name
	for _, member := range members {
		if accompanying().MatchString(path.Base(member.Name)) {
			beside = append(beside, member.Name)
			continue
		}
		name := stem(member.Name)
		if owners[name] != "" {
			return memberError{fmt.Errorf("%s: %s and %s may be the same track; choose with a pattern", f.script.Path, owners[name], member.Name)}
		}
		owners[name] = member.Name
		f.member, f.tally.Member = name, member.Name
		err := member.Scan(func(lines *textfile.Lines) error {
			head := lines.Head()
			if textfile.Content(head) == nil {
				empty = append(empty, member.Name)
				return nil
			}
			return f.readMember(lines, head, first, way)
		})
		if err != nil {
			return memberError{err}
		}
	}
	f.reviewParts()
	f.countLeftOut(empty, "being empty")
	f.countLeftOut(beside, "being notes on the data")
	return nil
}

func (f *fixes) readMember(lines *textfile.Lines, head []string, first *reading.Table, way reading.Reading) error {
	read, t := f.detect(head, false)
	switch {
	case t == nil:
		f.clock = stamp.Clock{}
		return read(lines, f)
	case first == nil:
		return f.begin("a table", plane) // for its error
	}
	places, err := t.Rebind(first, way.Places)
	if err != nil {
		return err
	}
	way.Places = places
	return f.readRows(lines, t, way, true)
}

// part is the stretch of a node's track that one file has.
type part struct {
	member   string
	from, to sim.Time
}

func (f *fixes) cover(node *sampled, t sim.Time) {
	parts := f.parts[node]
	if len(parts) == 0 || parts[len(parts)-1].member != f.member {
		f.parts[node] = append(parts, part{f.member, t, t})
		return
	}
	last := &parts[len(parts)-1]
	last.from, last.to = min(last.from, t), max(last.to, t)
}

// reviewParts warns if two files track a node at once, as when each numbers its own nodes from 1.
func (f *fixes) reviewParts() {
	for _, node := range f.nodes {
		parts := f.parts[node]
		slices.SortStableFunc(parts, func(a, b part) int { return cmp.Compare(a.from, b.from) })
		for i := 1; i < len(parts); i++ {
			if parts[i].from < parts[i-1].to {
				warn(f.script, "files that share an id are taken for one node, though their times overlap (the first are %s and %s, for the id %s)",
					parts[i-1].member, parts[i].member, textfile.Quote(node.Name))
				return
			}
		}
	}
}

func (f *fixes) countLeftOut(files []string, cause string) {
	if files != nil {
		warn(f.script, "%s left out, for %s (the first is %s)", textfile.Count(len(files), "file"), cause, files[0])
	}
}

// tripName is how Geolife names a trip's file: by its start.
var tripName = textfile.Pattern(`^\d{14}$`)

// geolifeUser returns the 000 of 000/Trajectory/20081023025304, whose trips are one node's. The root
// may be the user's own folder, or the one below that. Any other name stays.
func geolifeUser(root, member string) string {
	folder := path.Dir(member)
	if user, found := strings.CutSuffix(folder, "/Trajectory"); found {
		return path.Base(user)
	}
	if folder != "Trajectory" && (folder != "." || !tripName().MatchString(member)) {
		return member
	}
	above, _ := textfile.SplitPattern(root)
	above, _ = filepath.Abs(above) // without it the node has a poorer name
	return path.Base(strings.TrimSuffix(filepath.ToSlash(above), "/Trajectory"))
}

// cabName returns the abboip of new_abboip, as cabspotting's own list has it.
func cabName(member string) string {
	folder, name := path.Split(member)
	return folder + strings.TrimPrefix(name, "new_")
}
