package consistency_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/sim"
)

// gate is an admission rule, and LRU with that rule. It notes what it is told.
type gate struct {
	name   string
	closed bool
	log    *[]string
}

type gatedEvictor struct {
	consistency.Evictor
	*gate
}

func (g *gate) Admitter(consistency.Room) consistency.Admitter { return g }

func (g *gate) Evictor(room consistency.Room) consistency.Evictor {
	return gatedEvictor{consistency.LRU.Evictor(room), g}
}

func (g *gate) Admit(o consistency.Offer) bool {
	*g.log = append(*g.log, fmt.Sprintf("%s offered %d, full %v", g.name, o.Item, o.Full))
	return !g.closed
}

func (g *gate) Lookup(item sim.Item, hit bool) {
	*g.log = append(*g.log, fmt.Sprintf("%s saw %d, hit %v", g.name, item, hit))
}

func edition(item sim.Item, version sim.Version, bytes int) consistency.Copy {
	return consistency.Copy{Item: item, Version: version, Bytes: bytes, Expires: 100}
}

func TestARefusalEvictsNothingAndSparesHeldItems(t *testing.T) {
	rule := &gate{log: new([]string)}
	cache := consistency.NewCacheIn(consistency.Room{Bytes: 10, Admission: rule}, consistency.LRU)
	cache.Put(edition(1, 0, 8))
	rule.closed = true
	if kept, evicted := cache.Store(edition(2, 5, 8), 0); kept || evicted != nil || cache.Version(1) != 0 {
		t.Errorf("a refused copy was kept (%v), or evicted %v", kept, evicted)
	}
	if !cache.Put(edition(1, 1, 8)) || !cache.Put(edition(1, 2, 9)) {
		t.Error("the rule refused a new version of a held item")
	}
	rule.closed = false
	if cache.Put(edition(2, 4, 8)) {
		t.Error("a version was kept that is older than a refused one")
	}
	if kept, evicted := cache.Store(edition(2, 5, 8), 0); !kept || !slices.Equal(evicted, []sim.Item{1}) {
		t.Errorf("an admitted copy: kept %v, evicted %v", kept, evicted)
	}
}

func TestTheRuleAndThenThePolicyAreToldOfOffersAndLookups(t *testing.T) {
	var log []string
	rule, policy := &gate{name: "rule", log: &log}, &gate{name: "policy", log: &log}
	cache := consistency.NewCacheIn(consistency.Room{Bytes: 10, Admission: rule}, policy)
	cache.Put(edition(1, 0, 10))
	cache.Put(edition(2, 0, 0))  // bare
	cache.Put(edition(3, 0, 11)) // too large
	rule.closed = true
	cache.Put(edition(4, 0, 1))
	rule.closed, policy.closed = false, true
	cache.Put(edition(5, 0, 1))
	cache.Serve(1, 99)
	cache.Serve(1, 100)
	want := []string{
		"rule offered 1, full false", "policy offered 1, full false", "rule offered 4, full true",
		"rule offered 5, full true", "policy offered 5, full true",
		"rule saw 1, hit true", "policy saw 1, hit true", "rule saw 1, hit false", "policy saw 1, hit false",
	}
	if !slices.Equal(log, want) {
		t.Errorf("got  %q\nwant %q", log, want)
	}
}
