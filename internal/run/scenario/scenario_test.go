package scenario_test

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/consistency/appc"
	"github.com/hopcache/hopcache/internal/input/keys"
	"github.com/hopcache/hopcache/internal/input/yamltree"
	"github.com/hopcache/hopcache/internal/run/scenario"
)

const twoNodes = "$node_(3) set X_ 0; $node_(3) set Y_ 0; $node_(9) set X_ 30; $node_(9) set Y_ 40\n"

// resolve loads the text as a file that has the movement file m.scen beside it.
func resolve(t *testing.T, text string, sets ...string) (*scenario.Plan, error) {
	t.Helper()
	folder := t.TempDir()
	for name, content := range map[string]string{"s.yaml": text, "m.scen": twoNodes} {
		if err := os.WriteFile(filepath.Join(folder, name), []byte(content), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	s, err := scenario.New([]consistency.Scheme{appc.New(), appc.NewCBCCT()})
	if err != nil {
		t.Fatal(err)
	}
	if err := s.Load(filepath.Join(folder, "s.yaml")); err != nil {
		return nil, err
	}
	for _, set := range sets {
		if err := s.Assign(set); err != nil {
			return nil, err
		}
	}
	return s.Resolve()
}

func mustResolve(t *testing.T, text string, sets ...string) *scenario.Plan {
	t.Helper()
	plan, err := resolve(t, text, sets...)
	if err != nil {
		t.Fatal(err)
	}
	return plan
}

func TestEveryFormOfAScenarioHasTheSameID(t *testing.T) {
	plan := mustResolve(t, "{}", "radio.loss=15%", "mobility.speed=1..5", "mobility.pause=1500ms",
		"faults=[{kind: crash, at: 1min, nodes: [4, 1-2]}]")
	for name, text := range map[string]string{
		"printed YAML": plan.YAML(),
		"result JSON":  string(plan.JSON()),
		"JSON with comments": "// a study\n/* of\n loss */ {\"radio\": {\"loss\": 0.15}, // don't change\n" +
			`"mobility": {"speed": [1, 5], "pause": 1.5,}, "faults": [{"kind": "crash", "at": 60, "nodes": "1-2, 4"}]}`,
		"nested": "radio:\n  loss: 0.15\ncache:\nmobility: {speed: [1, 5], pause: 1.5}\n" +
			"faults:\n  - kind: crash # for good\n    at: 60\n    nodes:\n      - 1\n      - 2\n      - 4\n",
		"dotted": "---\nRadio.Loss: '15 %'\nmobility.speed:\u00a01 to 5\nmobility.pause: 1.5 s\n" +
			"faults: [{kind: Crash, at: &t 60s, nodes: '1-2, 4'}]\ncbcct.period: *t\n",
	} {
		if got := mustResolve(t, text); got.ID() != plan.ID() {
			t.Errorf("%s gives\n%s, want\n%s", name, got.JSON(), plan.JSON())
		}
	}
	for _, set := range []string{"seed=2", "appc.beta=0.5", "cluster.lookahead=1s"} {
		if mustResolve(t, plan.YAML(), set).ID() == plan.ID() {
			t.Errorf("%s leaves the id as it was", set)
		}
	}
}

func TestMovementFileSetsNodesAndAreaUnlessTheUserDoes(t *testing.T) {
	plan := mustResolve(t, "mobility.file: m.scen")
	if plan.Nodes != 2 || plan.Area.Width != 30 || plan.Area.Height != 40 {
		t.Errorf("%d nodes in %+v, want 2 in 30 by 40", plan.Nodes, plan.Area)
	}
	if elsewhere := mustResolve(t, "mobility.file: m.scen"); elsewhere.ID() != plan.ID() {
		t.Error("the id depends on where the file lies")
	}
	if plan = mustResolve(t, "mobility.file: m.scen", "nodes=1", "area.width=99"); plan.Nodes != 1 || plan.Area.Width != 99 || len(plan.Warnings) == 0 {
		t.Errorf("%d nodes in %+v with warnings %q, want 1 in 99 by 40, and a warning", plan.Nodes, plan.Area, plan.Warnings)
	}
}

func TestSharedKeyReachesEverySchemeThatHasIt(t *testing.T) {
	plan := mustResolve(t, "cluster.hello_interval: 7s", "scheme=cbcct")
	if text := string(plan.JSON()); !strings.Contains(text, `"hello_interval":7`) || strings.Contains(text, "ttl_min") {
		t.Errorf("got %s", text)
	}
}

func TestErrorsNameTheCause(t *testing.T) {
	bomb := "a0: &a0 [x, x, x, x]\n"
	for i := range 15 {
		bomb += fmt.Sprintf("a%d: &a%d [*a%d, *a%[3]d, *a%[3]d, *a%[3]d]\n", i+1, i+1, i)
	}
	for text, want := range map[string]string{
		"seed: 1\nradio:\n  rang: 5":      `s.yaml:3: unknown key "radio.rang"; did you mean "radio.range"?`,
		"speed: 5":                        `did you mean "mobility.speed"?`,
		"cache: 5":                        "cache is a section, not a key; it has cache.size, cache.items",
		"nodes: {}":                       "nodes: expected a number",
		"nodes:":                          "s.yaml:1: nodes: expected a number",
		"scheme: apc":                     `did you mean "appc"?`,
		"radio: {loss: 0}\nradio.loss: 1": "s.yaml:2: radio.loss is already set on line 1",
		"seed: 1\n---\nseed: 2":           "s.yaml:3: a second YAML document",
		"seed: [1":                        "s.yaml:1: not valid YAML",
		"# nothing":                       "the file sets no key",
		"radio:\n\tloss: 0":               "s.yaml:2: not valid YAML: expected blanks for indentation",
		"just words":                      "expected keys with values",
		bomb:                              "aliases included",
		strings.Repeat("[", 100_000):      "nest too deeply",
		strings.Repeat("- ", 1000):        "nest too deeply",
		strings.Repeat("k: 1\n", 2000):    "s.yaml:1001: a section has more keys",
		strings.Repeat("k", 1000) + ": 1": "a key is longer",
		"nodes: [&a " + strings.Repeat("x", 20_000) + strings.Repeat(", *a", 1000) + "]": "aliases included",
		"/* open\n{}": "s.yaml:1: ",
		"mobility: {model: group, group.radius: 500}":                            "leaves a group no room",
		"mobility: {model: gauss-markov, gauss_markov.step: 1ms}\nduration: 1e6": "mobility.gauss_markov.step asks for",
		"{area: {width: 1, height: 1}, mobility.speed: 10000, duration: 1e6}":    "mobility.speed asks for",
		"nodes: 99999999999":                          "nodes: must be at most 1000000",
		"workload.query_interval: 1ns":                "workload.query_interval asks for some 4.9e+12 events",
		"warmup: 100s":                                "must be shorter than duration",
		"mobility.speed: [0, 20]":                     "no steady state",
		"churn.up: 5s":                                "churn.up and churn.down",
		"workload.sources: 30":                        "above workload.items",
		"appc.ttl_min: 20s":                           "appc.ttl_min (20s) is above appc.ttl_max (18s)",
		"mobility.file: m.scn":                        `m.scen"?`,
		"mobility.file: m.scen\nnodes: 3":             "moves only 2",
		"faults: [{kind: crush, at: 1, nodes: 1}]":    `fault 1: kind: unknown value "crush"; did you mean "crash"?`,
		"faults: [{kind: crash, nodes: 1}]":           "fault 1: at is missing",
		"faults: [{kind: crash, at: 1, node: 1}]":     `did you mean "nodes"?`,
		"faults: [{kind: crash, at: 1, nodes: []}]":   "expected node ids",
		"faults: [{kind: crash, at: 1, nodes: [50]}]": "names node 50, but the ids end at 49",
	} {
		if _, err := resolve(t, text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.40q: got %v, want %q", text, err, want)
		}
	}
}

type named struct {
	consistency.Scheme
	name string
	Size int `key:"size"`
}

func (n named) Name() string { return n.name }

func TestRegistryRefusesNamesThatWouldClash(t *testing.T) {
	for name, want := range map[string]string{"appc": "another scheme has this name", "My Scheme": "lower-case", "cache": "collide"} {
		if _, err := scenario.New([]consistency.Scheme{appc.New(), named{name: name}}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", name, err, want)
		}
	}
}

func FuzzScenario(f *testing.F) {
	for _, seed := range []string{
		"nodes: 9\nmobility: {model: group, speed: [1, 5]}\nfaults:\n  - {kind: crash, at: &t 1min, nodes: [1-2]}\nwarmup: *t\n",
		"// x\n{\"workload\": {\"columns\": {\"key\": 3}, \"item_size\": \"1 KB\"}, \"mobility.model\": \"gauss-markov\"}",
		"--- !!map\n? seed\n: |\n  3\nradio:\n",
	} {
		f.Add(seed)
	}
	defaults, err := scenario.New([]consistency.Scheme{appc.New()})
	if err != nil {
		f.Fatal(err)
	}
	load := func(text string) (*scenario.Plan, error) {
		s := defaults.Clone()
		root, err := yamltree.Parse(text)
		if err != nil || root == nil {
			return nil, err
		}
		if err := s.Apply(root, "s.yaml"); err != nil {
			return nil, err
		}
		if slices.ContainsFunc(s.Keys(), func(key *keys.Key) bool { return key.IsPath() && key.Text() != "" }) {
			return nil, nil // it could name any file of this machine
		}
		return s.Resolve()
	}
	f.Fuzz(func(t *testing.T, text string) {
		if plan, _ := load(text); plan != nil {
			if again, err := load(plan.YAML()); err != nil || again.ID() != plan.ID() {
				t.Errorf("it is printed as another scenario, or with the error %v:\n%s", err, plan.YAML())
			}
		}
	})
}
