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
		out.WriteString(yamlLines(indent+child.name, child.key))
	}
}

// SeedLine returns the one line in which YAML differs between seeds, unless the plan is Seeded.
func (p *Plan) SeedLine() string { return "\n" + yamlLines("seed", p.key("seed")) }

// yamlLines returns a key's line, with its help. Groups follow below it, one to a line.
func yamlLines(label string, key *keys.Key) string {
	var groups Groups
	if key.Name == groupsKey {
		_ = groups.UnmarshalText([]byte(key.Text())) // it has been read before
	}
	text := label + ":"
	if len(groups) == 0 {
		text += " " + YAMLValue(key)
	}
	if help := key.Description(); help != "" {
		text = fmt.Sprintf("%-27s # %s", text, help)
	}
	for _, g := range groups {
		text += "\n  - " + g.format("%s: %s")
	}
	return text + "\n"
}

var plainYAML = textfile.Pattern(`^([\w.+-]+|\[[\w., +-]*\])$`)

// YAMLValue returns a key's value as it stands in a scenario file. A path is made absolute.
func YAMLValue(key *keys.Key) string {
	text := key.Text()
	if key.IsPath() && text != "" {
		if absolute, err := filepath.Abs(text); err == nil {
			return keys.Quote(absolute)
		}
	}
	if plainYAML().MatchString(text) && !strings.EqualFold(text, "null") {
		return text
	}
	return string(key.JSON())
}
