package scenario

import (
	"bytes"
	"encoding/json"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/hopcache/hopcache/internal/input/keys"
	"github.com/hopcache/hopcache/internal/input/textfile"
)

// section is the keys of a plan as a tree.
type section struct {
	name     string
	key      *keys.Key // nil unless this is a leaf
	children []*section
}

func treeOf(all []*keys.Key) *section {
	root := &section{}
	for _, key := range all {
		at := root
		for name := range strings.SplitSeq(key.Name, ".") {
			i := slices.IndexFunc(at.children, func(s *section) bool { return s.name == name })
			if i < 0 {
				i, at.children = len(at.children), append(at.children, &section{name: name})
			}
			at = at.children[i]
		}
		at.key = key
	}
	return root
}

// JSON returns every key that bears on the run, in base units. It loads as a scenario again.
func (p *Plan) JSON() json.RawMessage {
	var out bytes.Buffer
	treeOf(p.keys).writeJSON(&out)
	return out.Bytes()
}

func (s *section) writeJSON(out *bytes.Buffer) {
	if s.key != nil {
		out.Write(s.key.JSON())
		return
	}
	separator := "{"
	for _, child := range s.children {
		fmt.Fprintf(out, "%s%q:", separator, child.name)
		child.writeJSON(out)
		separator = ","
	}
	out.WriteByte('}')
}

// YAML returns the same keys with their help. Paths are absolute, so that it can be saved anywhere.
func (p *Plan) YAML() string {
	var out strings.Builder
	out.WriteString("# A hopcache scenario. A key that is left out keeps its default.\n\n")
	treeOf(p.KeysForAnySeed()).writeYAML(&out, "")
	return out.String()
}

func (s *section) writeYAML(out *strings.Builder, indent string) {
	for i, child := range s.children {
		if indent == "" && i > 0 && (child.key == nil || s.children[i-1].key == nil) {
			out.WriteByte('\n')
		}
		if child.key == nil {
			fmt.Fprintf(out, "%s%s:\n", indent, child.name)
			child.writeYAML(out, indent+"  ")
			continue
		}
		value, below := yamlLines(child.key)
		line := indent + child.name + ":" + value
		if help := child.key.Description(); help != "" {
			line = fmt.Sprintf("%-27s # %s", line, help)
		}
		out.WriteString(line + "\n" + below)
	}
}

// yamlLines returns what follows a key on its line, and the lines below it: one for each group.
func yamlLines(key *keys.Key) (value, below string) {
	var groups Groups
	if key.Name == groupsKey {
		_ = groups.UnmarshalText([]byte(key.Text())) // it has been read before
	}
	if len(groups) == 0 {
		return " " + YAMLValue(key), ""
	}
	for _, g := range groups {
		below += "  - " + g.yaml() + "\n"
	}
	return "", below
}

var plainYAML = textfile.Pattern(`^([\w.+-]+|\[[\w., +-]*\])$`)

// YAMLValue returns a key's value as it stands in a scenario file. A path is made absolute.
func YAMLValue(key *keys.Key) string {
	text := key.Text()
	if key.IsPath() && text != "" {
		if absolute, err := filepath.Abs(text); err == nil {
			quoted, _ := json.Marshal(absolute) // a string always encodes
			return string(quoted)
		}
	}
	if plainYAML().MatchString(text) && !strings.EqualFold(text, "null") {
		return text
	}
	return string(key.JSON())
}
