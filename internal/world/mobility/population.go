package mobility

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/hopcache/hopcache/internal/input/textfile"
	"github.com/hopcache/hopcache/sim"
)

// Population is the nodes of a run, as its other inputs name them. Each has the run's id, from 0, and
// with a movement file also that file's id.
type Population struct {
	// Nodes is how many take part. A movement file may have more.
	Nodes int

	script *Script
	// scripted is how many of the nodes, the first ones, are the movement file's.
	scripted int
	byName   map[string]sim.NodeID
	ownIDs   bool
}

// NewPopulation returns the population of a run. The script is nil if there is no movement file.
func NewPopulation(nodes int, script *Script) Population {
	p := Population{Nodes: nodes, script: script}
	if script == nil {
		return p
	}
	p.scripted = nodes
	p.byName = make(map[string]sim.NodeID, len(script.Nodes))
	for id, node := range script.Nodes {
		p.byName[node.Name] = sim.NodeID(id)
		p.ownIDs = p.ownIDs || node.Name != strconv.Itoa(id)
	}
	return p
}

// Plus returns the population with further nodes after its own, which no movement file has.
func (p Population) Plus(further int) Population {
	p.Nodes += further
	return p
}

// HasOwnIDs reports whether a movement file calls any node by another id than the run does.
func (p Population) HasOwnIDs() bool { return p.ownIDs }

// FilePrefix in front of an id makes it the movement file's, whatever else it could be.
const FilePrefix = "file/"

// InFile returns the node that has this id in the movement file. It may be one that takes no part.
func (p Population) InFile(name string) (sim.NodeID, bool) {
	id, found := p.placeInFile(name)
	if found && int(id) >= p.scripted {
		id += sim.NodeID(p.Nodes - p.scripted) // past the further nodes
	}
	return id, found
}

func (p Population) placeInFile(name string) (sim.NodeID, bool) {
	id, found := p.byName[name]
	if found {
		return id, true
	}
	name = strings.TrimPrefix(name, FilePrefix)
	id, found = p.byName[name]
	if number, whole := wholeNumber(name); whole && !found {
		id, found = p.byName[strconv.Itoa(number)]
	}
	return id, found
}

// InRun returns the node that has this id in the run.
func (p Population) InRun(name string) (sim.NodeID, bool) {
	number, whole := wholeNumber(name)
	if !whole || number >= p.Nodes {
		return 0, false
	}
	return sim.NodeID(number), true
}

func wholeNumber(text string) (int, bool) {
	const largest = 1 << 53
	number, err := strconv.ParseFloat(text, 64) // it may be written as 7.0
	if err != nil || number != math.Trunc(number) || number < 0 || number > largest {
		return 0, false
	}
	return int(number), true
}

// FindAll returns the node of each name, and the names that have none.
func FindAll(names []string, find func(string) (sim.NodeID, bool)) (nodes []sim.NodeID, unknown []string) {
	nodes = make([]sim.NodeID, len(names))
	for i, name := range names {
		id, found := find(name)
		nodes[i] = id
		if !found {
			unknown = append(unknown, name)
		}
	}
	return nodes, unknown
}

// Contrast describes the first name that means one node in the run and another in the file, or returns "".
func (p Population) Contrast(names []string) string {
	for _, name := range names {
		inRun, isInRun := p.InRun(name)
		inFile, isInFile := p.InFile(name)
		if !isInRun || !isInFile || inRun == inFile {
			continue
		}
		if int(inRun) >= p.scripted {
			return fmt.Sprintf("the run's node %d is not the file's %s, but one beside the file", inRun, name)
		}
		return fmt.Sprintf("the file's %s is the run's node %d, and the run's node %d is the file's %s", name, inFile, inRun, p.script.Nodes[inRun].Name)
	}
	return ""
}

// Find returns the nodes of a fault, or of a file of flows. Numbers are the run's ids, unless only
// the movement file's ids fit all the names. The doubt, if any, says which way a number was taken.
func (p Population) Find(names []string) (nodes []sim.NodeID, doubt string, err error) {
	nodes, unknown := FindAll(names, p.InRun)
	inFile, strangers := FindAll(names, p.InFile)
	taken := "the run's ids (" + FilePrefix + " before a number makes it mobility.file's)"
	switch {
	case len(unknown) == 0:
	case len(strangers) == 0:
		nodes, taken = inFile, "the ids in mobility.file"
	default:
		nodes, unknown = FindAll(names, p.byItsForm)
		if len(unknown) > 0 {
			return nil, "", p.Unknown(unknown[0])
		}
	}
	for i, node := range nodes {
		if int(node) >= p.Nodes {
			return nil, "", p.Unknown(names[i])
		}
	}
	if contrast := p.Contrast(names); contrast != "" {
		doubt = "numbers are taken for " + taken + "; " + contrast
	}
	return nodes, doubt, nil
}

// byItsForm takes a number for the run's id, and anything else for the file's.
func (p Population) byItsForm(name string) (sim.NodeID, bool) {
	if _, whole := wholeNumber(name); whole {
		return p.InRun(name)
	}
	return p.InFile(name)
}

// UnknownError is a name that fits no node of the run.
type UnknownError struct {
	Name   string
	reason string
}

func (e *UnknownError) Error() string { return e.reason }

// Unknown returns the error for a name that fits no node of the run.
func (p Population) Unknown(name string) *UnknownError {
	id, inFile := p.InFile(name)
	expected := fmt.Sprintf("expected a node's id from 0 to %d", p.Nodes-1)
	switch {
	case inFile && int(id) >= p.Nodes:
		return &UnknownError{name, fmt.Sprintf("%s of mobility.file takes no part, as nodes is %d", textfile.Quote(name), p.Nodes)}
	case inFile:
		return &UnknownError{name, fmt.Sprintf("%s, not %s; among the run's ids, write %s%s for mobility.file's", expected, name, FilePrefix, name)}
	case p.ownIDs:
		return &UnknownError{name, fmt.Sprintf("%s, or an id in mobility.file, not %s%s", expected, textfile.Quote(name), p.script.Hint(name))}
	}
	return &UnknownError{name, fmt.Sprintf("%s, not %s", expected, textfile.Quote(name))}
}

// Names returns the file's id of each of its nodes, or nil if they are all the run's.
func (p Population) Names() []string {
	if !p.ownIDs {
		return nil
	}
	return p.script.names()[:p.scripted]
}

// Attendance is which nodes are present, as time goes on.
type Attendance struct {
	present []sim.NodeID
	places  []int // of each node in present, or −1
	changes []change
}

type change struct {
	Switch
	node sim.NodeID
}

// Attendance follows some of the nodes. It stands just before time 0.
func (p Population) Attendance(nodes []sim.NodeID) *Attendance {
	a := &Attendance{places: slices.Repeat([]int{-1}, p.Nodes)}
	for _, id := range nodes {
		a.arrive(id)
		if int(id) >= p.scripted {
			continue
		}
		for _, s := range p.script.Nodes[id].Changes() {
			a.changes = append(a.changes, change{s, id})
		}
	}
	slices.SortStableFunc(a.changes, func(x, y change) int { return cmp.Compare(x.At, y.At) })
	return a
}

// Advance moves on to t, whose own changes it includes.
func (a *Attendance) Advance(t sim.Time) {
	for len(a.changes) > 0 && a.changes[0].At <= t {
		if a.changes[0].On {
			a.arrive(a.changes[0].node)
		} else {
			a.leave(a.changes[0].node)
		}
		a.changes = a.changes[1:]
	}
}

func (a *Attendance) arrive(node sim.NodeID) {
	a.places[node] = len(a.present)
	a.present = append(a.present, node)
}

func (a *Attendance) leave(node sim.NodeID) {
	place, last := a.places[node], a.present[len(a.present)-1]
	a.present[place], a.places[last] = last, place
	a.present, a.places[node] = a.present[:len(a.present)-1], -1
}

// Has reports whether a node is present.
func (a *Attendance) Has(node sim.NodeID) bool { return a.places[node] >= 0 }

// Nodes returns those that are present, until the next Advance.
func (a *Attendance) Nodes() []sim.NodeID { return a.present }
