package mobility

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/hopcache/hopcache/internal/textfile"
	"github.com/hopcache/hopcache/sim"
)

// Read parses a movement file in ns-2's format.
func Read(file *textfile.File) (*Script, error) {
	r := ns2Reader{nodes: map[int]*ns2Node{}}
	script := &Script{}
	err := file.EachLine(func(number int, line string) error {
		misquoted, err := r.line(line)
		if misquoted && err == nil {
			script.Warnings = append(script.Warnings,
				fmt.Sprintf("%s:%d: the quotes do not pair up; read as if they did", file.Path, number))
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	if len(r.nodes) == 0 {
		return nil, fmt.Errorf("%s: no node is placed or moved; expected lines such as $node_(0) set X_ 10", file.Path)
	}
	for _, id := range slices.Sorted(maps.Keys(r.nodes)) {
		node := r.nodes[id]
		if node.unplaced() {
			script.Warnings = append(script.Warnings,
				fmt.Sprintf("%s: node %d lacks X_ or Y_ at the start; 0 is used, as in ns-2", file.Path, id))
		}
		script.Nodes = append(script.Nodes, node.play(strconv.Itoa(id)))
	}
	return script, nil
}

type ns2Reader struct{ nodes map[int]*ns2Node }

type ns2Node struct {
	start            Point
	placedX, placedY bool
	commands         []ns2Command
}

type ns2Verb uint8

const (
	setX ns2Verb = iota
	setY
	setZ
	setDestination
	switchOn
	switchOff
)

type ns2Command struct {
	at    sim.Time
	verb  ns2Verb
	to    Point
	speed float64
}

// line reads one line, and reports whether its quotes were unbalanced.
func (r *ns2Reader) line(line string) (misquoted bool, err error) {
	line, _, _ = strings.Cut(line, "#")
	for statement := range strings.SplitSeq(line, ";") {
		misquoted = misquoted || strings.Count(statement, `"`)%2 == 1
		words := strings.FieldsFunc(strings.ToLower(statement), isNS2Separator)
		if err := r.statement(words); err != nil {
			return false, fmt.Errorf("%w, in %s", err, textfile.Quote(strings.TrimSpace(line)))
		}
	}
	return misquoted, nil
}

func isNS2Separator(r rune) bool {
	return r == ' ' || r == '\t' || r == '"' || r == '{' || r == '}' || r == '\u00a0'
}

var errNotMovement = errors.New(`expected an ns-2 movement line such as $ns_ at 1.5 "$node_(0) setdest 10 20 5"` +
	" (Tcl loops, variables and expr are not evaluated)")

func (r *ns2Reader) statement(words []string) error {
	var at sim.Time
	timed := len(words) > 3 && (words[0] == "$ns_" || words[0] == "$ns") && words[1] == "at"
	if timed {
		seconds, err := ns2Number(words[2], "a time", 0)
		if err != nil {
			return err
		}
		at, words = sim.Time(sim.Seconds(seconds)), words[3:]
	}
	if len(words) == 0 || words[0] == "$god_" || len(words) > 1 && words[0] == "set" && words[1] == "god_" {
		return nil
	}
	node, err := r.node(words[0])
	if err != nil {
		return err
	}
	command, err := parseNS2Command(words[1:])
	switch command.at = at; {
	case err != nil:
		return err
	case command.verb == setZ: // the world is flat
	case !timed && command.verb == setX:
		node.start.X, node.placedX = command.to.X, true
	case !timed && command.verb == setY:
		node.start.Y, node.placedY = command.to.Y, true
	default:
		node.commands = append(node.commands, command)
	}
	return nil
}

func (r *ns2Reader) node(word string) (*ns2Node, error) {
	name, rest, _ := strings.Cut(word, "(")
	digits, closed := strings.CutSuffix(rest, ")")
	id, err := strconv.Atoi(digits)
	if name != "$node_" && name != "$node" || !closed || err != nil || id < 0 {
		return nil, errNotMovement
	}
	if r.nodes[id] == nil {
		r.nodes[id] = &ns2Node{}
	}
	return r.nodes[id], nil
}

var ns2Axes = map[string]ns2Verb{"x_": setX, "y_": setY, "z_": setZ}

func parseNS2Command(words []string) (ns2Command, error) {
	switch {
	case len(words) == 4 && words[0] == "setdest":
		x, errX := ns2Number(words[1], "a coordinate", -ns2Largest)
		y, errY := ns2Number(words[2], "a coordinate", -ns2Largest)
		speed, errSpeed := ns2Number(words[3], "a speed", 0)
		return ns2Command{verb: setDestination, to: Point{x, y}, speed: speed}, cmp.Or(errX, errY, errSpeed)
	case len(words) == 3 && words[0] == "set":
		if verb, ok := ns2Axes[words[1]]; ok {
			value, err := ns2Number(words[2], "a coordinate", -ns2Largest)
			return ns2Command{verb: verb, to: Point{value, value}}, err
		}
	case slices.Equal(words, []string{"switch", "on"}):
		return ns2Command{verb: switchOn}, nil
	case slices.Equal(words, []string{"switch", "off"}):
		return ns2Command{verb: switchOff}, nil
	}
	return ns2Command{}, errNotMovement
}

// ns2Largest keeps squared distances and grid cells far from overflow.
const ns2Largest = 1e12

func ns2Number(word, what string, least float64) (float64, error) {
	value, err := strconv.ParseFloat(word, 64)
	if err != nil || math.IsNaN(value) || value < least || value > ns2Largest {
		return 0, fmt.Errorf("expected %s from %g to %g, not %s", what, least, ns2Largest, textfile.Quote(word))
	}
	return value, nil
}

func (n *ns2Node) unplaced() bool {
	sets := func(verb ns2Verb) bool {
		return slices.ContainsFunc(n.commands, func(c ns2Command) bool { return c.at == 0 && c.verb == verb })
	}
	return !n.placedX && !sets(setX) || !n.placedY && !sets(setY)
}

// play turns the node's commands into legs.
func (n *ns2Node) play(name string) ScriptedNode {
	slices.SortStableFunc(n.commands, func(a, b ns2Command) int { return cmp.Compare(a.at, b.at) })
	node := ScriptedNode{Name: name}
	node.rest(0, n.start)
	for _, c := range n.commands {
		switch c.verb {
		case setDestination:
			node.head(c.at, c.to, c.speed)
		case setX:
			node.rest(c.at, Point{c.to.X, node.interrupt(c.at).Y})
		case setY:
			node.rest(c.at, Point{node.interrupt(c.at).X, c.to.Y})
		case switchOn, switchOff:
			node.Switches = append(node.Switches, Switch{At: c.at, On: c.verb == switchOn})
		case setZ:
		}
	}
	return node
}
