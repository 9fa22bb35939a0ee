package scenario_test

import (
	"cmp"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/hopcache/hopcache/cluster"
	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/consistency/appc"
	"github.com/hopcache/hopcache/consistency/none"
	"github.com/hopcache/hopcache/extend"
	"github.com/hopcache/hopcache/internal/run/extension"
	"github.com/hopcache/hopcache/internal/run/scenario"
	"github.com/hopcache/hopcache/internal/run/schemes"
)

// These are a user's: a scheme on clusters, a layer on APPC, and two parts.
type (
	herd struct {
		unkeyed
		Share    float64        `key:"share"`
		Clusters cluster.Params `key:"clusters"`
	}
	unkeyed interface{ consistency.Scheme }
	layer   struct {
		consistency.Scheme
		Depth int `key:"depth"`
	}
	rule struct {
		cluster.Election
		Factor float64 `key:"factor"`
	}
	policy struct {
		consistency.Eviction
		Age time.Duration `key:"age"`
	}
)

func (herd) Name() string  { return "herd" }
func (layer) Name() string { return "layer" }

func usersSchemes() []consistency.Scheme {
	return []consistency.Scheme{
		herd{unkeyed: none.New(), Clusters: cluster.Defaults()},
		layer{appc.New(), 2},
		extend.NewVariant("patient", appc.New(), "ttl_min=15s"),
	}
}

var usersParts = []extension.Extension{
	{Kind: extension.Election, Name: "rule", Value: rule{}},
	{Kind: extension.Eviction, Name: "aging", Value: policy{Age: time.Second}},
}

func planOf(t *testing.T, known []consistency.Scheme, parts []extension.Extension, preset string, sets ...string) *scenario.Plan {
	t.Helper()
	s, err := scenario.NewWith(known, parts)
	if err == nil {
		err = cmp.Or(s.Load(preset), s.AssignAll(sets))
	}
	if err != nil {
		t.Fatal(err)
	}
	plan, err := s.Resolve()
	if err != nil {
		t.Fatal(err)
	}
	return plan
}

// Each line of the file has an id that release 1b26dce gave, the program, the preset and the settings.
func TestIDsOfTheReleaseStay(t *testing.T) {
	content, err := os.ReadFile("testdata/released-ids.txt")
	if err != nil {
		t.Fatal(err)
	}
	for line := range strings.Lines(string(content)) {
		words := strings.Fields(line)
		id, program, preset, sets := words[0], words[1], words[2], words[3:]
		known, parts := schemes.BuiltIn(), []extension.Extension(nil)
		if program == "extended" {
			known, parts = append(known, usersSchemes()...), usersParts
		}
		plan := planOf(t, known, parts, preset, sets...)
		// A default that changes results must change the id. The former value then gives the released one.
		for _, key := range plan.Keys() {
			_, counts := plan.Identity()[key.Name]
			if counts && scenario.IsAdded(key, key.Name) && key.Former() != nil {
				sets = append(sets, key.Name+"="+key.Former().Text())
			}
		}
		if got := planOf(t, known, parts, preset, sets...).ID(); got != id {
			t.Errorf("%v has the id %s, want %s; does a new key lack the tag default?", words[1:], got, id)
		}
	}
}

type (
	before struct{ unkeyed }
	after  struct {
		unkeyed
		Added scenario.Added `key:"added"`
	}
)

func TestAddedKeyIsInTheIDOnlyIfItChangesTheRun(t *testing.T) {
	newer := consistency.Defaults[after]()
	newer.unkeyed = none.New()
	asleep := *newer
	asleep.Added.Asleep = true
	for _, c := range []struct {
		scheme        consistency.Scheme
		routing, sets string
		same          bool
	}{
		{newer, "aodv", "", true},
		{newer, "aodv", "none.added.window=0.02 none.added.asleep=false", true},
		{newer, "aodv", "none.added.window=0", false},
		{newer, "aodv", "none.added.asleep=true", false},
		{asleep, "aodv", "", false}, // a program's own default is a value like any other
		{newer, "olsr", "", false},
		{newer, "olsr", "none.added.variant=ns3", true},
	} {
		common := []string{"scheme=none", "routing=" + c.routing}
		then := planOf(t, []consistency.Scheme{before{none.New()}}, nil, "wifi-adhoc", common...)
		now := planOf(t, []consistency.Scheme{c.scheme}, nil, "wifi-adhoc", slices.Concat(common, strings.Fields(c.sets))...)
		if (now.ID() == then.ID()) != c.same || (now.Parameters() == then.Parameters()) != c.same {
			t.Errorf("%s %s: the ids are %s and %s, and the live parameters %q; want them the same: %v",
				c.routing, c.sets, then.ID(), now.ID(), now.Parameters(), c.same)
		}
	}
}
