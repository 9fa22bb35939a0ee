package extend_test

import (
	"fmt"
	"math"
	"slices"
	"testing"
	"time"

	"github.com/hopcache/hopcache/actors"
	"github.com/hopcache/hopcache/actors/actortest"
	"github.com/hopcache/hopcache/check"
	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/consistency/appc"
	"github.com/hopcache/hopcache/consistency/fcpp"
	"github.com/hopcache/hopcache/extend"
	"github.com/hopcache/hopcache/internal/run/schemes"
	"github.com/hopcache/hopcache/internal/testkit"
	"github.com/hopcache/hopcache/sim"
)

func init() {
	extend.Admission("spied", "Admits all, unless it has been edited", spied{})
	extend.Eviction("closed", "Admits nothing", closed{})
	extend.Eviction("tuned", "As lru", tuned{Policy: consistency.LRU})
	extend.Lifetime("scaled", "The proposed lifetime, times a factor", scaled{Factor: 1})
	extend.Lifetime("erratic", "Any lifetime from -10 s to 40 s", consistency.LifetimeFunc(func(p consistency.Proposal) time.Duration {
		rand := sim.NewRand(uint64(p.Now), "erratic", int(p.Head))
		return rand.Duration(50*time.Second) - 10*time.Second
	}))
}

// spied tells these functions what it sees, while a test has set them.
var (
	onOffer  func(consistency.Room, consistency.Offer)
	onLookup func(sim.NodeID, sim.Item, bool)
)

type spied struct{ room consistency.Room }

func (spied) Admitter(room consistency.Room) consistency.Admitter { return spied{room} }

func (s spied) Admit(o consistency.Offer) bool {
	if onOffer != nil {
		onOffer(s.room, o)
	}
	return sign("admission") > 0 || o.Why != consistency.Forwarded
}

func (s spied) Lookup(item sim.Item, hit bool) {
	if onLookup != nil {
		onLookup(s.room.Node, item, hit)
	}
}

// spyOn returns a network, and a line for each offer and for each lookup in it.
func spyOn(t *testing.T, scheme consistency.Scheme) (net *actortest.Network, offers, lookups *[]string) {
	t.Helper()
	offers, lookups = new([]string), new([]string)
	onOffer = func(room consistency.Room, o consistency.Offer) {
		*offers = append(*offers, fmt.Sprintf("%d: %v, hops %d+%d, source %v", room.Node, o.Why, o.Hops, o.HopsLeft, o.FromSource))
	}
	onLookup = func(node sim.NodeID, item sim.Item, hit bool) {
		*lookups = append(*lookups, fmt.Sprintf("%d: item %d, hit %v", node, item, hit))
	}
	t.Cleanup(func() { onOffer, onLookup = nil, nil })
	return actortest.New(t, scheme, "cache.admission=spied"), offers, lookups
}

type scaled struct {
	Factor float64 `key:"factor" min:"-100"`
}

func (s scaled) Lifetime(p consistency.Proposal) time.Duration {
	return sim.Seconds(sign("lifetime") * s.Factor * p.Proposed.Seconds())
}

func line(net *actortest.Network, nodes int) []*actortest.Node {
	for i := range nodes {
		net.Node(actortest.At(float64(200*(i+1)), 0))
	}
	return net.Nodes()
}

func TestArrivalsAndLookupsAlongAPath(t *testing.T) {
	net, offers, lookups := spyOn(t, builtIn("hybridcache"))
	nodes := line(net, 5)
	nodes[3].Query(7).ExpectAnswer()
	nodes[5].Query(7).ExpectAnswer()
	expectLog(t, *offers, "1: forwarded, hops 1+2, source true", "2: forwarded, hops 2+1, source true", "3: asked, hops 3+0, source true",
		"4: forwarded, hops 1+1, source false", "5: asked, hops 2+0, source false")
	expectLog(t, *lookups, "3: item 7, hit false", "2: item 7, hit false", "1: item 7, hit false",
		"5: item 7, hit false", "4: item 7, hit false", "3: item 7, hit true")
}

func TestRippleSaysWhyABroadcastCopyCame(t *testing.T) {
	net, offers, _ := spyOn(t, builtIn("ripple"))
	asker := line(net, 2)[2]
	net.Node(actortest.At(400, 50))
	asker.Query(7).ExpectAnswer()
	net.Advance(time.Second)
	expectLog(t, *offers, "1: forwarded, hops 1+1, source true", "2: asked, hops 1+0, source false", "3: overheard, hops 1+0, source false")
}

func TestACopyThatNobodyWaitsForIsPushed(t *testing.T) {
	net, offers, _ := spyOn(t, appc.New())
	n := net.Node()
	net.Advance(5 * time.Second)
	n.Query(7).ExpectAnswer()
	net.Update(7)
	net.Advance(time.Second)
	expectLog(t, *offers, "1: asked, hops 1+0, source true", "1: pushed, hops 1+0, source true")
}

func TestARuleKnowsItsNodeAlsoAfterAReboot(t *testing.T) {
	var seen []string
	onOffer = func(room consistency.Room, o consistency.Offer) {
		hops, _ := room.SourceHops(o.Item)
		if room.Node == 2 && room.Now() > sim.Time(10*time.Second) {
			seen = append(seen, fmt.Sprintf("%v at %v, %d hops, %.0f J, %v", o.Why, room.Position(), hops, room.Energy(), room.Velocity()))
		}
	}
	defer func() { onOffer = nil }()
	run(t, load(t, nil, "scheme=ttl", "cache.admission=spied", "nodes=3", "groups=[{name: line, at: [[0, 0], [200, 0], [400, 0]]}]",
		"energy.initial=50", "faults=[{kind: reboot, at: 5s, for: 1s, nodes: [2]}]"))
	expectLog(t, slices.Compact(seen), "asked at {400 0}, 2 hops, 50 J, {0 0}")
}

func TestEverySchemeTellsOfLookupsAndFetches(t *testing.T) {
	for _, scheme := range schemes.BuiltIn() {
		t.Run(scheme.Name(), func(t *testing.T) {
			var node *consistency.Node
			net, offers, lookups := spyOn(t, wrapped{scheme, func(n *consistency.Node) { node = n }})
			n := net.Node()
			net.Advance(20 * time.Second)
			n.Query(7).ExpectAnswer()
			net.Advance(100 * time.Millisecond)
			n.Query(7).ExpectAnswer()
			var fetched []sim.Item
			node.Fetch(8, func(c consistency.Copy, _ consistency.Origin) { fetched = append(fetched, c.Item) })
			net.Advance(time.Second)
			if !slices.Equal(fetched, []sim.Item{8}) {
				t.Errorf("the fetch got %v", fetched)
			}
			if scheme.Name() == "none" {
				return
			}
			expectLog(t, *offers, "1: asked, hops 1+0, source true", "1: fetched, hops 1+0, source true")
			expectLog(t, *lookups, "1: item 7, hit false", fmt.Sprint("1: item 7, hit ", scheme.Name() != "poll"), "1: item 8, hit false")
		})
	}
}

func TestAFetchThatTimesOutCallsNobody(t *testing.T) {
	var node *consistency.Node
	net := actortest.New(t, wrapped{builtIn("ttl"), func(n *consistency.Node) { node = n }})
	net.Node()
	late := actortest.Hold[sim.Message](net, net.Nodes()[1])
	node.Fetch(8, func(consistency.Copy, consistency.Origin) { t.Error("the fetch was answered after its timeout") })
	net.Advance(6 * time.Second)
	late.Release()
	if late.Caught() == 0 {
		t.Error("no reply came")
	}
}

func TestPrefetchesAreNoQueriesOfTheResult(t *testing.T) {
	plain, busy := run(t, load(t, nil, "scheme=ttl")), run(t, load(t, nil, "scheme=ttl", "workload.prefetch_interval=100ms"))
	const expected = 9 * 20 * 10 // nodes, seconds, and prefetches a second
	if fetches := float64(busy.Counters["fetches"]); math.Abs(fetches-expected) > 4*math.Sqrt(expected) {
		t.Errorf("%v fetches, want about %d", fetches, expected)
	}
	if busy.Queries.Issued != plain.Queries.Issued || busy.Queries.From.Local <= plain.Queries.From.Local {
		t.Errorf("with prefetches %+v\nwithout %+v", busy.Queries, plain.Queries)
	}
}

// With p = 0.5, two of the user's answers pay for one from beyond the safe part of a lease.
func TestFetchesBuyFCPPNoStaleAnswers(t *testing.T) {
	var node *consistency.Node
	net := actortest.New(t, wrapped{fcpp.New(), func(n *consistency.Node) { node = n }}, "consistency.probability=0.5")
	n := net.Node()
	for range 20 { // the first wait for the source, and the others are hits
		node.Fetch(1, nil)
		node.Fetch(1, nil)
		net.Advance(time.Millisecond)
	}
	for range 4 {
		n.Query(1).ExpectAnswer()
	}
	n.Query(2)
	if got := actortest.ExpectSent[fcpp.Renew](n).Allowance; got != 2 {
		t.Errorf("the allowance is %d, want 2", got)
	}
}

func TestAdmissionOfAScenarioAGroupAndAVariant(t *testing.T) {
	const never = "cache.chance.p=0"
	for want, settings := range map[string][]string{
		"none":                {"scheme=ttl", "cache.admission=chance", never},
		"all":                 {"scheme=ttl", "cache.admission=chance", "cache.chance.p=1"},
		"none in the group":   {"scheme=ttl", "groups=[{name: all, count: 10, cache.admission: chance, cache.chance.p: 0}]"},
		"none in the variant": {"variants={v: {scheme: ttl, cache.admission: chance}}", "scheme=v", never},
	} {
		r := run(t, load(t, nil, settings...))
		if hits := r.Queries.From.Local; (hits > 0) != (want == "all") || len(r.Warnings) > 0 {
			t.Errorf("%s admitted: %d hits, and the warnings %q", want, hits, r.Warnings)
		}
	}
	if got := warnings(t, load(t, nil, never)); got != "cache.chance.p has no effect, as cache.admission is all" {
		t.Errorf("got the warnings %q", got)
	}
}

func TestAPolicyThatAdmitsHasAnEffectInACacheThatNeverFills(t *testing.T) {
	r := run(t, load(t, nil, "scheme=ttl", "cache.policy=closed"))
	if r.Queries.From.Local > 0 || len(r.Warnings) > 0 {
		t.Errorf("%d hits, and the warnings %q", r.Queries.From.Local, r.Warnings)
	}
}

// closed is a policy that admits nothing, and so is never asked to evict.
type closed struct{ inner }

type inner = consistency.Evictor

func (c closed) Evictor(consistency.Room) consistency.Evictor { return c }
func (closed) Admit(consistency.Offer) bool                   { return false }

func TestALifetimeIsCutToTheLongest(t *testing.T) {
	for factor, want := range map[string]time.Duration{"0.25": 2500 * time.Millisecond, "9": 12 * time.Second, "-1": 0} {
		net := actortest.New(t, appc.New(), "appc.lifetime=scaled", "appc.scaled.factor="+factor, "consistency.delta=12s")
		n := net.Node()
		net.Advance(5 * time.Second)
		n.Query(1).ExpectAnswer()
		if grant := actortest.Sent[appc.Grant](net)[0]; grant.Expires.Sub(grant.Granted) != want {
			t.Errorf("with the factor %s the source granted %+v, want a lifetime of %v", factor, grant, want)
		}
	}
}

func TestRulesThatChangeNothingLeaveTheRunAsItWas(t *testing.T) {
	pass := func(*actors.Envelope, sim.NodeID) bool { return true }
	for _, scheme := range schemes.BuiltIn() {
		settings := []string{"scheme=wrapped", "cache.size=2kB", "radio.model=dcf", "routing=aodv"}
		plain := run(t, load(t, []consistency.Scheme{wrapped{scheme, func(*consistency.Node) {}}}, settings...))
		if scheme.Name() == "appc" {
			settings = append(settings, "wrapped.lifetime=scaled")
		}
		watched := run(t, load(t, []consistency.Scheme{wrapped{scheme, func(n *consistency.Node) {
			n.Intercept(actors.Hooks{Receive: pass, Relay: pass, Overhear: pass, Send: pass})
		}}}, append(settings, "cache.admission=spied")...))
		if plain.Fingerprint != watched.Fingerprint {
			t.Errorf("%s has another fingerprint", scheme.Name())
		}
	}
}

// meddle refuses copies, stops messages and fetches items, all by chance.
func meddle(n *consistency.Node) {
	const calm = sim.Time(25 * time.Second) // from which on check expects the scheme to recover
	lossy := func(e *actors.Envelope, to sim.NodeID) bool {
		return e.From == to || n.Now() > calm || !n.Rand().Chance(0.1)
	}
	n.Intercept(actors.Hooks{Receive: lossy, Relay: lossy, Send: lossy})
	n.AdmitIf(func(consistency.Offer) bool { return n.Rand().Chance(0.7) })
	fetchAny := func(done func(consistency.Copy, consistency.Origin)) { n.Fetch(sim.Item(n.Rand().IntN(n.Items)), done) }
	n.Every(2*time.Second, func() { fetchAny(func(consistency.Copy, consistency.Origin) { fetchAny(nil) }) })
}

func TestNoRuleBreaksAPromise(t *testing.T) {
	for _, scheme := range schemes.BuiltIn() {
		t.Run(scheme.Name(), func(t *testing.T) { check.Test(t, wrapped{scheme, meddle}, testkit.Seeds(5, 300)) })
	}
}

// tuned is a policy and an admission rule with a key.
type tuned struct {
	spied
	consistency.Policy
	Size int `key:"size"`
}
