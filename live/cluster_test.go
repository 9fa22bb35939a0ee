package live_test

import (
	"errors"
	"os"
	"path/filepath"
	"reflect"
	"runtime"
	"strings"
	"testing"

	"github.com/hopcache/hopcache/actors"
	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/consistency/none"
	"github.com/hopcache/hopcache/consistency/ttl"
	"github.com/hopcache/hopcache/extend"
	"github.com/hopcache/hopcache/internal/run/schemes"
	"github.com/hopcache/hopcache/internal/testkit"
	"github.com/hopcache/hopcache/live"
	"github.com/hopcache/hopcache/sim"
)

// testdata/cluster.yaml is of format 1, and must always load.
func TestTheClustersFile(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "new", "fleet")
	members := []live.Member{
		{Name: "base", Address: "10.0.0.1:7400", Owner: true, NoCache: true, Neighbours: []int{1, 2}},
		{ID: 1, Name: "n1", Address: "[fd00::2]:7400", Interfaces: []string{"wlan0"}, CacheSize: 2_000_000, Energy: 50},
		{ID: 2, Name: "null", Address: "rover.local:7400"},
	}
	created, err := live.Create(dir, live.Spec{Members: members, Settings: []string{"lease.duration=2s", "epsilon=20ms"}})
	must(t, err)
	text, err := os.ReadFile(filepath.Join(dir, "cluster.yaml"))
	must(t, err)
	testkit.Golden(t, "cluster.yaml", strings.Replace(string(text), created.ID, "00000000-0000-4000-8000-000000000000", 1))

	loaded, err := live.Load("testdata")
	must(t, err)
	if !reflect.DeepEqual(loaded.Members, members) || loaded.Promise != consistency.PromiseStrong || loaded.Epsilon.String() != "20ms" {
		t.Errorf("it loads as %+v", loaded)
	}
	info, err := os.Stat(filepath.Join(dir, "secret"))
	must(t, err)
	if info.Mode().Perm() != 0o600 && runtime.GOOS != "windows" {
		t.Errorf("the secret has the mode %v", info.Mode())
	}

	_, err = live.Create(dir, live.Spec{Nodes: 1})
	wantError(t, err, live.ErrConfig)
	if again, _ := live.Load(dir); again.ID != created.ID {
		t.Error("the cluster has been overwritten")
	}
}

func wantConfigError(t *testing.T, err error, text string) {
	t.Helper()
	wantError(t, err, live.ErrConfig)
	if !strings.Contains(err.Error(), text) {
		t.Errorf("got %q, want %q", err, text)
	}
}

func TestASpecThatIsRefusedLeavesNothing(t *testing.T) {
	set := func(settings ...string) live.Spec { return live.Spec{Nodes: 2, Settings: settings} }
	for want, spec := range map[string]live.Spec{
		"1 to 256 nodes, not 0":                {},
		"1 to 256 nodes, not 257":              {Nodes: 257},
		"from 1 to 65534, not 65535":           {Nodes: 2, Port: 65535},
		"radio.loss does not bear":             set("radio.loss=0.1"),
		"appc.beta does not bear":              set("scheme=lease", "appc.beta=0.5"),
		"expected KEY=VALUE":                   set("epsilon"),
		"epsilon:":                             set("epsilon=0"),
		"at most half of workload.timeout":     set("epsilon=3s"),
		"workload.sources: expected":           set("workload.sources=3"),
		"multicast: expected":                  set("multicast=224.0.0.1:7399"),
		"rsip: it looks at the messages":       set("scheme=rsip"),
		"no node owns keys":                    {Members: []live.Member{{Address: "a:1"}}},
		"no such node that owns \"1/k\"":       {Nodes: 2, Values: map[string][]byte{"1/k": nil}},
		"a value has at most":                  {Nodes: 2, Values: map[string][]byte{"0/k": make([]byte, live.MaxValue+1)}},
		"its neighbours must be other nodes":   {Members: []live.Member{{Address: "a:1", Owner: true, Neighbours: []int{1}}}},
		"no address by which others can reach": {Members: []live.Member{{Address: "0.0.0.0:1", Owner: true}}},
	} {
		dir := filepath.Join(t.TempDir(), "cluster")
		_, err := live.Create(dir, spec)
		wantConfigError(t, err, want)
		if _, err := os.Stat(dir); err == nil {
			t.Errorf("%s: the directory has been made", want)
		}
	}
}

func TestAFileThatIsRefused(t *testing.T) {
	for want, edit := range map[string][2]string{
		"has format 2, and this release reads format 1": {"format: 1", "format: 2"},
		`unknown key "epsilom"`:                         {"epsilon:", "epsilom:"},
		"cluster.yaml:5: epsilon:":                      {"20ms", "soon"},
		"the id is missing":                             {"id: 0000", "# 0000"},
		"radio.loss does not bear":                      {"settings:", "settings:\n  radio.loss: 0.1"},
		"so this one is 1, not \"2\"":                   {"{id: 1,", "{id: 2,"},
		"both have the name base":                       {"name: n1", "name: base"},
		"a name is a lower-case letter":                 {"name: n1", "name: 7"},
		"node 0 has the address 10.0.0.1:7400 too":      {"rover.local", "10.0.0.1"},
		"expected an address as HOST:PORT":              {"rover.local:7400", "rover.local"},
		`no node has the name or id "rover"`:            {"[1, 2]", "[n1, rover]"},
		"the list is empty":                             {"[1, 2]", "[]"},
		"neighbours or interfaces, not both":            {"cache_size", "neighbors: base, cache_size"},
		"with no_cache it must be an owner":             {"owner: true, ", ""},
	} {
		dir := copyOf(t, "testdata")
		rewrite(t, filepath.Join(dir, "cluster.yaml"), edit[0], edit[1])
		_, err := live.Load(dir)
		wantConfigError(t, err, want)
	}
}

func TestOpenNamesWhatIsWrong(t *testing.T) {
	dir := create(t, 2)
	_, err := live.Open(dir, 2, live.Options{})
	wantConfigError(t, err, "the cluster has the nodes 0 to 1")
	open(t, dir, 1, live.Options{})
	if _, err = live.Open(dir, 1, live.Options{}); err == nil {
		t.Error("a node runs twice")
	}
	must(t, os.WriteFile(filepath.Join(dir, "secret"), []byte("hunter2"), 0o600))
	_, err = live.Open(dir, 0, live.Options{})
	wantConfigError(t, err, "expected 64 hexadecimal digits")
}

func TestAllSchemesRunLiveButThoseThatRelay(t *testing.T) {
	var refused []string
	for _, scheme := range schemes.BuiltIn() {
		if err := live.Runs(extend.NewVariant("mine", scheme)); err != nil {
			wantError(t, err, live.ErrScheme)
			refused = append(refused, scheme.Name())
		}
	}
	if got := strings.Join(refused, " "); got != "cachedata cachepath hybridcache rsip onpath" {
		t.Errorf("refused are %s", got)
	}
}

// hooked is the scheme none with hooks.
type hooked struct {
	consistency.Scheme
	hooks actors.Hooks
}

func (h hooked) Node(n *consistency.Node) actors.Behavior {
	n.Intercept(h.hooks)
	return h.Scheme.Node(n)
}

func TestLiveNodesRefuseOnlyTheHooksThatTheyCannotServe(t *testing.T) {
	pass := func(*actors.Envelope, sim.NodeID) bool { return true }
	must(t, live.Runs(hooked{none.New(), actors.Hooks{Receive: pass, Send: pass}}))
	for reason, scheme := range map[string]consistency.Scheme{
		"the kernel forwards those": hooked{none.New(), actors.Hooks{Relay: pass}},
		"the kernel drops those":    extend.NewVariant("mine", ttl.New(), "overhear=true"),
	} {
		if err := live.Runs(scheme); !errors.Is(err, live.ErrScheme) || !strings.Contains(err.Error(), reason) {
			t.Errorf("got the error %v, want one with %q", err, reason)
		}
	}
}

func TestALiveCacheHeedsItsAdmissionRule(t *testing.T) {
	dir := t.TempDir()
	_, err := live.Create(dir, live.Spec{
		Members: onLoopback(t, 2), Values: map[string][]byte{"0/a": []byte("first")},
		Settings: []string{"scheme=ttl", "cache.admission=chance", "cache.chance.p=0", "workload.timeout=20s", "epsilon=5ms"},
	})
	must(t, err)
	open(t, dir, 0, live.Options{})
	n := open(t, dir, 1, live.Options{})
	for range 2 {
		if v := wantValue(t, n, "0/a", "first", 1); v.Origin != consistency.FromSource {
			t.Errorf("the value is from %s, though the cache admits nothing", v.Origin)
		}
	}
}

func TestAVariantWithClustersOnSeveralOwnersAndFirstValues(t *testing.T) {
	dir := t.TempDir()
	_, err := live.Create(dir, live.Spec{
		Members: onLoopback(t, 3), Scenario: "appc-paper", Values: map[string][]byte{"0/a": []byte("first"), "n1/a": []byte("second")},
		Settings: []string{
			"scheme=quick", "variants={quick: {scheme: appc, cluster.hello_interval: 20ms}}",
			"workload.sources=2", "workload.timeout=20s", "workload.retry=50ms", "epsilon=5ms",
		},
	})
	must(t, err)
	first, _, n := open(t, dir, 0, live.Options{}), open(t, dir, 1, live.Options{}), open(t, dir, 2, live.Options{})
	wantValue(t, n, "0/a", "first", 1)
	wantValue(t, first, "1/a", "second", 1)
	eventually(t, "the node is in a cluster", func() bool { role := n.Status().Role; return role == "head" || role == "member" })
	if promise := n.Cluster().Promise; promise != consistency.PromiseDelta {
		t.Errorf("the scenario's level is delta, but the promise is %s", promise)
	}
}
