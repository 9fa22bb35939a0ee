package scenario

import (
	"encoding/json"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/hopcache/hopcache/internal/input/textfile"
	"github.com/hopcache/hopcache/sim"
)

// nameList is one id of a movement file, or a list of them.
type nameList []string

func (l *nameList) UnmarshalText(text []byte) error {
	*l = nil
	inner := strings.Trim(string(text), "[] ")
	if inner == "" {
		return nil
	}
	for part := range strings.SplitSeq(inner, ",") {
		name := strings.Trim(part, ` "'`)
		if name == "" {
			return fmt.Errorf("expected ids such as [rsu, 7], not %s", textfile.Quote(string(text)))
		}
		*l = append(*l, name)
	}
	return nil
}

// String returns the list as JSON, which is YAML too.
func (l *nameList) String() string {
	return enclose("[]", *l, func(name string) string {
		if _, err := strconv.Atoi(name); err == nil && json.Valid([]byte(name)) {
			return name
		}
		return `"` + name + `"`
	})
}

// nodeList is the run's ids of some nodes, sorted.
type nodeList []sim.NodeID

// mostNodes is the limit of the key nodes.
const mostNodes = 1_000_000

// UnmarshalText reads one id or a list of ids, in which "3-7" stands for a run of them.
func (l *nodeList) UnmarshalText(text []byte) error {
	ids, names, err := parseNodes(string(text))
	if err == nil && names != nil {
		return errNodes(string(text))
	}
	*l = ids
	return err
}

func (l nodeList) String() string { return strings.ReplaceAll(fmt.Sprint([]sim.NodeID(l)), " ", ", ") }

func (l nodeList) sorted() nodeList { return slices.Compact(slices.Sorted(slices.Values(l))) }

func (l nodeList) names() nameList {
	names := make(nameList, len(l))
	for i, id := range l {
		names[i] = strconv.Itoa(int(id))
	}
	return names
}

// parseNodes returns the parts of a list that could be the run's ids, and those that can only be a file's.
func parseNodes(text string) (ids nodeList, names nameList, err error) {
	var parts nameList
	if parts.UnmarshalText([]byte(text)) != nil || parts == nil {
		return nil, nil, errNodes(text)
	}
	for _, part := range parts {
		from, to, isRun := strings.Cut(part, "-")
		if !isRun {
			to = from
		}
		first, errFirst := strconv.Atoi(strings.TrimSpace(from))
		last, errLast := strconv.Atoi(strings.TrimSpace(to))
		switch {
		case errFirst != nil || errLast != nil || !isRun && last >= mostNodes:
			names = append(names, part)
			continue
		case first > last || last >= mostNodes || len(ids)+last-first >= mostNodes:
			return nil, nil, errNodes(part)
		}
		for id := first; id <= last; id++ {
			ids = append(ids, sim.NodeID(id))
		}
	}
	return ids.sorted(), names, nil
}

func errNodes(text string) error {
	return fmt.Errorf("expected node ids such as [1, 4, 7-9], not %s", textfile.Quote(text))
}
