// These tests keep the manual true to the code: they write the reference of keys, and follow every link.
package docs_test

import (
	"fmt"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/hopcache/hopcache/internal/input/keys"
	"github.com/hopcache/hopcache/internal/run/scenario"
	"github.com/hopcache/hopcache/internal/run/schemes"
	"github.com/hopcache/hopcache/internal/testkit"
)

const preface = `<!-- Written from the help of the keys, by: UPDATE_GOLDEN=1 go test ./docs -->
# Reference of keys

This page lists every key of a [scenario](scenarios.md) with its default. Set a key in a scenario file, or with
` + "`--set KEY=VALUE`" + `. A value that is out of range is refused with a message that gives the bound.
Where a meaning begins with a symbol, such as δ or β, the papers and the scheme's page use that symbol for the key.
`

// topic is a heading of the reference, with the first words of the keys that stand under it.
type topic struct {
	title    string
	sections []string
	preface  string
}

var topics = []topic{
	{"The run", []string{"scheme", "variants", "seed", "duration", "warmup"}, "See [Scenarios](scenarios.md)."},
	{"Nodes", []string{"nodes", "area", "groups", "backhaul"}, "See [Groups and access points](topology.md)."},
	{"Movement", []string{"mobility"}, "See [the movement models](scenarios.md#movement-models) and [movement files](inputs.md#movement), which also describes the tools that write them."},
	{"Queries and updates", []string{"workload"}, "See [the workload](scenarios.md#the-workload) and [request files](inputs.md#requests)."},
	{"Caches and consistency", []string{"cache", "consistency"}, "See [the eviction policies](scenarios.md#eviction-policies) and [the promises](checking.md#what-each-level-guarantees)."},
	{"Radio", []string{"radio", "traffic"}, "See [the network](network.md). The radio sinr, named after the ratio of signal to interference and noise, has [its own page](radio.md)."},
	{"Routing", []string{"routing", "aodv", "olsr"}, "See [Routing](routing.md). AODV is Ad hoc On-Demand Distance Vector routing, and OLSR is Optimized Link State Routing."},
	{"Energy", []string{"energy"}, "See [Energy](energy.md). The APPC paper describes the [Adaptive Push and Pull Algorithm for Clusters](appc.md)."},
	{"Faults", []string{"faults", "churn", "misbehaviour"}, "See [Faults](faults.md)."},
	{"Further figures", []string{"measure"}, "See [Results](results.md#over-time-by-node-and-by-group)."},
	{"Clusters", []string{"cluster"}, "These keys serve the schemes [with clusters](appc.md#clusters)."},
	{"Directories", []string{"directory"}, "These keys serve the schemes [with directories](coacs.md#the-directories)."},
}

func TestTheReferenceOfKeysIsCurrent(t *testing.T) {
	s, err := schemes.Defaults(nil)
	if err != nil {
		t.Fatal(err)
	}
	sections := bySection(s.Keys())
	var page strings.Builder
	page.WriteString(preface)
	for _, topic := range topics {
		fmt.Fprintf(&page, "\n## %s\n\n%s\n", topic.title, topic.preface)
		writeTable(&page, take(sections, topic.sections...))
	}
	page.WriteString("\n## Schemes\n\n[Schemes](schemes.md) compares them, and leads to the page of each.\n")
	for _, scheme := range s.Schemes() {
		fmt.Fprintf(&page, "\n### %s\n\n%s.%s\n", scheme.Name(), scheme.Summary(), sharedKeysOf(scheme))
		writeTable(&page, take(sections, scheme.Name()))
	}
	for section := range sections {
		t.Errorf("the keys %s.* stand under no heading; add them to a topic", section)
	}
	testkit.GoldenFile(t, "keys.md", page.String())
}

func sectionOf(key *keys.Key) string {
	section, _, _ := strings.Cut(key.Name, ".")
	return section
}

// bySection has each key once, even if several schemes share it.
func bySection(all []*keys.Key) map[string][]*keys.Key {
	sections := map[string][]*keys.Key{}
	seen := map[string]bool{}
	for _, key := range all {
		if !seen[key.Name] {
			sections[sectionOf(key)] = append(sections[sectionOf(key)], key)
		}
		seen[key.Name] = true
	}
	return sections
}

// take removes the named sections, and returns their keys.
func take(sections map[string][]*keys.Key, names ...string) (taken []*keys.Key) {
	for _, name := range names {
		taken = append(taken, sections[name]...)
		delete(sections, name)
	}
	return taken
}

// sharedKeysOf returns a sentence on the keys that a scheme takes under other names than its own, or "".
func sharedKeysOf(scheme *scenario.Registered) string {
	var patterns []string
	for _, key := range scheme.Keys {
		pattern := "`" + sectionOf(key) + ".*`"
		if sectionOf(key) != scheme.Name() && !slices.Contains(patterns, pattern) {
			patterns = append(patterns, pattern)
		}
	}
	if patterns == nil {
		return ""
	}
	return " It takes the keys " + strings.Join(patterns, " and ") + "."
}

// literal keeps Markdown from reading a help text as emphasis or as a table's border.
var literal = strings.NewReplacer("*", `\*`, "|", `\|`)

func writeTable(page *strings.Builder, rows []*keys.Key) {
	if len(rows) == 0 {
		return
	}
	page.WriteString("\n| Key | Default | Meaning |\n|---|---|---|\n")
	for _, key := range rows {
		fmt.Fprintf(page, "| `%s` | `%s` | %s |\n", key.Name, scenario.YAMLValue(key), literal.Replace(key.Description()))
	}
}

func TestThePageOfFaultsHasEveryKindAndField(t *testing.T) {
	page, err := os.ReadFile("faults.md")
	if err != nil {
		t.Fatal(err)
	}
	fields, err := keys.Of("", reflect.ValueOf(&scenario.Fault{}).Elem())
	if err != nil {
		t.Fatal(err)
	}
	for _, field := range fields {
		for _, word := range slices.Concat([]string{field.Name}, field.Choices()) {
			if !strings.Contains(string(page), "`"+word+"`") {
				t.Errorf("faults.md does not describe %s", word)
			}
		}
	}
}
