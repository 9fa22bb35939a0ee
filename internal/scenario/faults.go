package scenario

import (
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/goccy/go-yaml/ast"

	"github.com/hopcache/hopcache/internal/keys"
	"github.com/hopcache/hopcache/internal/suggest"
	"github.com/hopcache/hopcache/internal/textfile"
	"github.com/hopcache/hopcache/internal/yamltree"
	"github.com/hopcache/hopcache/sim"
)

// FaultKind is what a fault does to its nodes.
type FaultKind string

// The kinds of fault.
const (
	// Partition cuts the nodes off from all others.
	Partition FaultKind = "partition"
	// Disconnect turns their radios off. They keep running.
	Disconnect FaultKind = "disconnect"
	// Crash stops them. They start again with nothing in memory.
	Crash FaultKind = "crash"
)

// Fault is one timed failure.
type Fault struct {
	Kind  FaultKind     `key:"kind" oneof:"partition disconnect crash"`
	At    time.Duration `key:"at"`
	For   time.Duration `key:"for" min:"1ns"` // 0 for the rest of the run
	Nodes nodeList      `key:"nodes"`
}

// Faults is the value of the key faults.
type Faults []Fault

// UnmarshalText reads a YAML or JSON list.
func (f *Faults) UnmarshalText(text []byte) error {
	root, err := yamltree.Parse(string(text))
	if err != nil || root == nil {
		return err
	}
	list, ok := root.(*ast.SequenceNode)
	if !ok {
		return errors.New("expected a list such as [{kind: crash, at: 20s, for: 5s, nodes: [3]}]")
	}
	*f = make(Faults, len(list.Values))
	for i, entry := range list.Values {
		if err := (*f)[i].read(entry); err != nil {
			return fmt.Errorf("fault %d: %w", i+1, err)
		}
	}
	return nil
}

func (f *Fault) keys() []*keys.Key {
	fields, _ := keys.Of("", reflect.ValueOf(f).Elem()) // the tags above are well formed
	return fields
}

func (f *Fault) read(entry ast.Node) error {
	mapping, ok := entry.(*ast.MappingNode)
	if !ok {
		return errors.New("expected kind, at, for and nodes, each with a value")
	}
	fields := f.keys()
	var names, seen []string
	for _, field := range fields {
		names = append(names, field.Name)
	}
	for _, pair := range mapping.Values {
		name := strings.ToLower(yamltree.Text(pair.Key))
		i := slices.Index(names, name)
		if i < 0 {
			return fmt.Errorf("unknown key %s%s", textfile.Quote(name), suggest.OneOf(name, names))
		}
		if err := fields[i].Set(yamltree.Text(pair.Value)); err != nil {
			return err
		}
		seen = append(seen, name)
	}
	for _, required := range []string{"kind", "at", "nodes"} {
		if !slices.Contains(seen, required) {
			return fmt.Errorf("%s is missing", required)
		}
	}
	return nil
}

// String returns the faults as JSON, which is YAML too.
func (f Faults) String() string {
	entries := make([]string, len(f))
	for i := range f {
		var pairs []string
		for _, field := range f[i].keys() {
			if field.Name != "for" || f[i].For > 0 {
				pairs = append(pairs, fmt.Sprintf("%q: %s", field.Name, field.JSON()))
			}
		}
		entries[i] = "{" + strings.Join(pairs, ", ") + "}"
	}
	return "[" + strings.Join(entries, ", ") + "]"
}

// nodeList is one id or a list of ids, sorted, in which "3-7" stands for a run of them.
type nodeList []sim.NodeID

func (l *nodeList) UnmarshalText(text []byte) error {
	const most = 1_000_000
	for part := range strings.SplitSeq(strings.Trim(string(text), "[]"), ",") {
		part = strings.Trim(part, ` "`)
		from, to, isRun := strings.Cut(part, "-")
		if !isRun {
			to = from
		}
		first, errFirst := strconv.Atoi(strings.TrimSpace(from))
		last, errLast := strconv.Atoi(strings.TrimSpace(to))
		if errFirst != nil || errLast != nil || first > last || last >= most || len(*l)+last-first >= most {
			return fmt.Errorf("expected node ids such as [1, 4, 7-9], not %s", textfile.Quote(part))
		}
		for id := first; id <= last; id++ {
			*l = append(*l, sim.NodeID(id))
		}
	}
	slices.Sort(*l)
	*l = slices.Compact(*l)
	return nil
}

func (l nodeList) String() string { return strings.ReplaceAll(fmt.Sprint([]sim.NodeID(l)), " ", ", ") }

func (p *Plan) checkFaults() error {
	for i, fault := range p.Faults {
		if last := slices.Max(fault.Nodes); int(last) >= p.Nodes {
			return fmt.Errorf("faults: fault %d names node %d, but the ids end at %d", i+1, last, p.Nodes-1)
		}
		if fault.At >= p.Duration {
			p.warn("fault %d begins at %v, when duration (%v) is over", i+1, fault.At, p.Duration)
		}
	}
	return nil
}
