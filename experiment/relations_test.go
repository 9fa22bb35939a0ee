package experiment

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/consistency/conformance"
	"github.com/hopcache/hopcache/internal/run/schemes"
	"github.com/hopcache/hopcache/internal/testkit"
)

type relation struct {
	scheme   string
	property conformance.Property
}

// asPublished are the relations that a scheme rightly lacks, with the page that says why.
var asPublished = map[relation]string{
	{"appc", conformance.AsGoodAsFixed}:         "appc.md",
	{"adaptive-ttl", conformance.AsGoodAsFixed}: "ttl.md",
	{"dcim", conformance.AsGoodAsFixed}:         "coacs.md",
}

// fixedChoices are, for each scheme that adapts, the ends of the range in which it chooses.
var fixedChoices = map[string][][]string{
	"appc":         {{"appc.ttl_min=10s", "appc.ttl_max=10s"}, {"appc.ttl_min=18s", "appc.ttl_max=18s"}, {"appc.hot_rate=0"}, {"appc.hot_rate=1000"}},
	"fcpp":         {{"fcpp.lease=0"}, {"fcpp.lease=19s"}},
	"fcpp-gossip":  {{"fcpp.lease=0"}, {"fcpp.lease=19s"}},
	"adaptive-ttl": {{"adaptive-ttl.min=1s", "adaptive-ttl.max=1s"}, {"adaptive-ttl.min=5s", "adaptive-ttl.max=5s"}, {"adaptive-ttl.min=20s", "adaptive-ttl.max=20s"}},
	"gwsp":         {{"gwsp.threshold=0"}, {"gwsp.threshold=1"}},
	"hybridcache":  {{"hybridcache.small_size=0"}, {"hybridcache.small_size=1GB"}},
	"ripple":       {{"ripple.changes=0"}, {"ripple.changes=10000"}, {"ripple.overhear=false"}, {"ripple.eager=true"}},
	"ssum":         {{"ssum.suspend=0"}},
	"ssum-replica": {{"ssum.suspend=0"}, {"ssum-replica.copies=1"}},
	"dcim":         {{"dcim.ttl_min=1s", "dcim.ttl_max=1s"}, {"dcim.ttl_min=5s", "dcim.ttl_max=5s"}, {"dcim.ttl_min=20s", "dcim.ttl_max=20s"}},
}

func failuresIn(t *testing.T, err error) (failures []*conformance.Failure) {
	t.Helper()
	if joined, is := err.(interface{ Unwrap() []error }); is {
		for _, each := range joined.Unwrap() {
			failures = append(failures, failuresIn(t, each)...)
		}
	} else if failure, is := errors.AsType[*conformance.Failure](err); is {
		failures = append(failures, failure)
	} else if err != nil {
		t.Fatal(err)
	}
	return failures
}

// relationsLackedBy fails the test for each that has no excuse.
func relationsLackedBy(t *testing.T, scheme consistency.Scheme, rounds int) map[relation]bool {
	t.Helper()
	lacks := map[relation]bool{}
	requirements := requirementsOf(scheme)
	if !testkit.Thorough() {
		requirements = requirements[:1]
	}
	for _, requirement := range requirements {
		for round := range rounds {
			settings := append([]string{fmt.Sprint("seed=", 1+100*round)}, requirement...)
			err := errors.Join(conformance.Relations(scheme, settings...), conformance.Adapts(scheme, fixedChoices[scheme.Name()], settings...))
			for _, failure := range failuresIn(t, err) {
				lacked := relation{scheme.Name(), failure.Property}
				lacks[lacked] = true
				if asPublished[lacked] == "" {
					t.Error(failure)
				}
			}
		}
	}
	return lacks
}

func TestRunsOfEverySchemeRelateSensibly(t *testing.T) {
	if testing.Short() {
		t.Skip("runs every scheme dozens of times")
	}
	for _, scheme := range schemes.BuiltIn() {
		t.Run(scheme.Name(), func(t *testing.T) {
			t.Parallel()
			rounds := testkit.Seeds(1, 10)
			lacks := relationsLackedBy(t, scheme, rounds)
			if rounds == 1 {
				return // a lack may show on only some seeds
			}
			for excused := range asPublished {
				if excused.scheme == scheme.Name() && !lacks[excused] {
					t.Errorf("it %s, so it needs no excuse", excused.property)
				}
			}
		})
	}
}

func TestEachSchemesPageSaysWhichRelationsItLacks(t *testing.T) {
	for lacked, page := range asPublished {
		text, err := os.ReadFile(filepath.Join(testkit.Root(t), "docs", page))
		if err != nil {
			t.Fatal(err)
		}
		if words := strings.Join(strings.Fields(string(text)), " "); !strings.Contains(words, string(lacked.property)) {
			t.Errorf("docs/%s does not say why %s fails %q", page, lacked.scheme, lacked.property)
		}
	}
}
