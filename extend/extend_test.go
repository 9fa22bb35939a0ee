package extend_test

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"strings"
	"testing"
	"time"

	"github.com/hopcache/hopcache/check"
	"github.com/hopcache/hopcache/cluster"
	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/consistency/appc"
	"github.com/hopcache/hopcache/experiment"
	"github.com/hopcache/hopcache/experiment/sweep"
	"github.com/hopcache/hopcache/extend"
	"github.com/hopcache/hopcache/observe"
	"github.com/hopcache/hopcache/sim"
	"github.com/hopcache/hopcache/sim/movement"
)

// edited names the extension that acts as if its source had been edited, and broken the one that panics.
var edited, broken string

func sign(kind string) float64 {
	if broken == kind {
		panic("the " + kind + " is broken")
	}
	if edited == kind {
		return -1
	}
	return 1
}

func init() {
	extend.Election("by-energy", "As energy, times a factor", byEnergy{Factor: 1})
	extend.Eviction("oldest-use", "As lru", consistency.EvictLowest(func(c consistency.Usage, _ sim.Time) float64 {
		return sign("eviction") * c.LastUsed.Seconds()
	}))
	extend.Movement("roam", "From one random point to the next", roam{})
	extend.Observer("edits", "Records only once it has been edited", func(record observe.Record) func(observe.Event) {
		return func(e observe.Event) {
			if e.Kind == observe.End && sign("observer") < 0 {
				record("edited", 1)
			}
		}
	})
}

type byEnergy struct {
	Factor float64 `key:"factor" min:"-1"`
}

func (b byEnergy) Score(c cluster.Candidate) float64 { return sign("election") * b.Factor * c.Energy }

func (byEnergy) Revision() string { return fmt.Sprint(sign("revision")) }

func (b byEnergy) Validate() error {
	if b.Factor == 0 {
		return errors.New("a factor of 0 ties all")
	}
	return nil
}

type roam struct {
	// With Jam, the node Stuck keeps going to where it is.
	Stuck int  `key:"stuck"`
	Jam   bool `key:"jam"`
}

func (r roam) Start(n movement.Node) (sim.Point, func() movement.Move) {
	anywhere := func() sim.Point { return sim.Point{X: n.Rand.Between(0, n.Width), Y: n.Rand.Between(0, n.Height)} }
	at := anywhere()
	return at, func() movement.Move {
		if r.Jam && int(n.ID) == r.Stuck {
			return movement.Move{To: at, Speed: 1}
		}
		if sign("movement") < 0 {
			return movement.Move{}
		}
		return movement.Move{To: anywhere(), Speed: n.MaxSpeed}
	}
}

var small = []string{"nodes=10", "duration=20s", "area.width=500", "area.height=500", "radio.model=ideal", "routing=ideal", "workload.query_interval=1s"}

func load(t *testing.T, extra []consistency.Scheme, settings ...string) *experiment.Scenario {
	t.Helper()
	s, err := experiment.Load("", extra...)
	if err != nil {
		t.Fatal(err)
	}
	if err := errors.Join(s.Set(small...), s.Set(settings...)); err != nil {
		t.Fatal(err)
	}
	return s
}

func run(t *testing.T, s *experiment.Scenario, options ...experiment.Option) *experiment.Result {
	t.Helper()
	r, err := experiment.Run(t.Context(), s, options...)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func expectError(t *testing.T, err error, want string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("got the error %v, want one with %q", err, want)
	}
}

func warnings(t *testing.T, s *experiment.Scenario) string {
	t.Helper()
	d, err := s.Describe()
	if err != nil {
		t.Fatal(err)
	}
	return strings.Join(d.Warnings, "\n")
}

type colliding struct {
	roam
	Size int `key:"size"`
}

type shared struct {
	roam
	Size int `key:"/nodes"`
}

func TestRegisteringPanicsWithTheCause(t *testing.T) {
	for want, register := range map[string]func(){
		"lower-case":                           func() { extend.Election("My rule", "", byEnergy{}) },
		"another election has this name":       func() { extend.Election("by-energy", "", byEnergy{}) },
		"cluster.election already has a value": func() { extend.Election("degree", "", byEnergy{}) },
		"cache.policy already has a value":     func() { extend.Eviction("inherit", "", consistency.LRU) },
		"mobility.model already has a value":   func() { extend.Movement("static", "", roam{}) },
		"collide with mobility.speed":          func() { extend.Movement("speed", "", colliding{}) },
		"cache.admission already has a value":  func() { extend.Admission("lcd", "", spied{}) },
		"appc.lifetime already has a value":    func() { extend.Lifetime("adaptive", "", scaled{}) },
		"collide with appc.ttl_min":            func() { extend.Lifetime("ttl-min", "", scaled{}) },
		"collide with cache.tuned.size":        func() { extend.Admission("tuned", "", tuned{}) },
		"begins with a slash":                  func() { extend.Movement("sharing", "", shared{}) },
		`observer "nothing": it is nil`:        func() { extend.Observer("nothing", "", nil) },
		`eviction "nothing": it is nil`:        func() { extend.Eviction("nothing", "", nil) },
	} {
		func() {
			defer func() { expectError(t, fmt.Errorf("%v", recover()), want) }()
			register()
		}()
	}
}

func TestRegisteredPolicyThatIsLRUGivesLRUsRun(t *testing.T) {
	of := func(policy string) string {
		return run(t, load(t, nil, "cache.size=2kB", "cache.policy="+policy)).Fingerprint
	}
	if own, lru, fifo := of("oldest-use"), of("lru"), of("fifo"); own != lru || own == fifo {
		t.Errorf("got %s; lru has %s, and fifo %s", own, lru, fifo)
	}
}

func TestParametersBelongToTheScenario(t *testing.T) {
	s := load(t, nil, "cluster.election=by-energy")
	before, changed := run(t, s), s.Clone()
	if err := changed.Set("cluster.by_energy.factor=-1"); err != nil {
		t.Fatal(err)
	}
	reversed := run(t, changed)
	if reversed.Fingerprint == before.Fingerprint || reversed.RunID == before.RunID || run(t, s).Fingerprint != before.Fingerprint {
		t.Error("the factor must change its own scenario's run, and no other")
	}
	if !json.Valid(reversed.Scenario) || !strings.Contains(string(reversed.Scenario), `"by_energy":{"factor":-1}`) {
		t.Errorf("the result's scenario lacks the factor: %s", reversed.Scenario)
	}

	_, err := load(t, nil, "cluster.election=by-energy", "cluster.by_energy.factor=0").Describe()
	expectError(t, err, "cluster.election by-energy: a factor of 0 ties all")
	for setting, want := range map[string]string{
		"cluster.by_energy.factor=0": "cluster.by_energy.factor has no effect, as cluster.election is not by-energy",
		"cluster.weighted.degree=2":  "cluster.weighted.degree has no effect, as the election rule is not weighted",
	} {
		if got := warnings(t, load(t, nil, setting)); got != want {
			t.Errorf("got the warnings %q, want %q", got, want)
		}
	}
	if got := warnings(t, load(t, nil, "mobility.model=roam", "mobility.pause=1s", "mobility.roam.stuck=3")); got != "" {
		t.Errorf("got the warnings %q", got)
	}
}

func TestModelThatLetsNoTimePassIsAnError(t *testing.T) {
	for _, node := range []string{"0", "7"} {
		_, err := experiment.Run(t.Context(), load(t, nil, "mobility.model=roam", "mobility.roam.jam=true", "mobility.roam.stuck="+node))
		expectError(t, err, "mobility.model roam: 1000 moves in a row take less than a millisecond")
	}
}

func TestBuildIDFollowsEachKindOfExtension(t *testing.T) {
	t.Cleanup(func() { edited = "" })
	seen := map[string]string{}
	for _, edited = range []string{"", "admission", "election", "eviction", "lifetime", "movement", "observer", "revision"} {
		id, err := sweep.BuildID(t.Context())
		if err != nil {
			t.Fatal(err)
		}
		if other, same := seen[id]; same {
			t.Errorf("the edits %q and %q give one build id", edited, other)
		}
		seen[id] = edited
	}
}

func TestCheckDrawsWhatIsRegistered(t *testing.T) {
	t.Cleanup(func() { broken = "" })
	for kind, want := range map[string]string{
		"election": "cluster.election: by-energy", "eviction": "cache.policy: oldest-use", "movement": "mobility.model: roam",
		"admission": "cache.admission: spied", "lifetime": "appc.lifetime: scaled",
	} {
		broken = kind
		report, err := check.Scheme(t.Context(), appc.New(), check.Options{Seeds: 300, Jobs: 1})
		if err != nil {
			t.Fatal(err)
		}
		if report.Failure == nil || !strings.Contains(report.Failure.Scenario, want) {
			t.Errorf("got the failure %v, want one with %s", report.Failure, want)
		}
	}
}

// The result's own latency is counted apart from the values, and by the same rules.
func TestObserverCanRecountTheLatency(t *testing.T) {
	s := load(t, nil, "warmup=5s", "radio.bitrate=20kbps")
	late := 0
	watched := run(t, s, experiment.WithObserver(func(record observe.Record) func(observe.Event) {
		return func(e observe.Event) {
			switch e.Kind {
			case observe.Answer:
				record("latency", float64(e.At.Sub(e.Since))/1e6)
				if e.At >= sim.Time(20*time.Second) {
					late++
				}
			case observe.Query:
				record("asked", float64(e.At.Sub(0)/time.Second))
			case observe.End:
				record("ends", 1)
			case observe.Value:
				t.Errorf("the observer saw its own %s", e.Text)
			default:
			}
		}
	}))
	got, want := watched.Values["latency"], watched.Latency
	if late == 0 || got.N != watched.Queries.Answered || math.Abs(got.Mean-*want.Mean) > 1e-9 || got.P50 != *want.P50 || got.P95 != *want.P95 {
		t.Errorf("got %+v with %d late answers, but the result says\n%v", got, late, watched)
	}
	if asked := watched.Values["asked"]; asked.N != watched.Queries.Issued || asked.Max != 19 || watched.Values["ends"].N != 1 {
		t.Errorf("got %+v for %d queries", watched.Values, watched.Queries.Issued)
	}
	if plain := run(t, s); plain.Fingerprint != watched.Fingerprint || len(plain.Values) > 0 {
		t.Error("the observer changed the run")
	}
}

func TestValueThatNoResultCouldHoldFailsTheRun(t *testing.T) {
	for name, want := range map[string]string{"a.b": "lower-case letters, digits and underscores", "ab": "must be finite"} {
		_, err := experiment.Run(t.Context(), load(t, nil), experiment.WithObserver(func(record observe.Record) func(observe.Event) {
			return func(observe.Event) { record(name, math.Inf(1)) }
		}))
		expectError(t, err, want)
	}
}
