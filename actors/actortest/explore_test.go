package actortest_test

import (
	"errors"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/hopcache/hopcache/actors/actortest"
	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/consistency/appc"
	"github.com/hopcache/hopcache/consistency/fcpp"
	"github.com/hopcache/hopcache/consistency/none"
	"github.com/hopcache/hopcache/internal/run/engine"
	"github.com/hopcache/hopcache/internal/run/schemes"
	"github.com/hopcache/hopcache/internal/testkit"
	"github.com/hopcache/hopcache/internal/testkit/scripts"
	"github.com/hopcache/hopcache/sim"
)

func wantText(t *testing.T, err error, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if err == nil || !strings.Contains(err.Error(), part) {
			t.Errorf("no %q in: %v", part, err)
		}
	}
}

func TestNoBuiltInSchemeFails(t *testing.T) {
	all, levels := scripts.All(), scripts.Levels()
	if !testkit.Thorough() {
		all, levels = all[:1], levels[:1]
	}
	for _, scheme := range schemes.BuiltIn() {
		t.Run(scheme.Name(), func(t *testing.T) {
			t.Parallel()
			runs := 0
			for _, script := range all {
				for _, level := range levels {
					tried, err := actortest.Search(scheme, script.Play, testkit.Seeds(20, 5000), level...)
					if err != nil || tried.Singles == 0 {
						t.Errorf("%s, after %d singles: %v", script.Name, tried.Singles, err)
					}
					runs += tried.Singles + tried.Combinations
				}
			}
			t.Log(runs, "runs")
		})
	}
}

func TestReportSaysWhatWasTried(t *testing.T) {
	tried, err := actortest.Search(fcpp.NewPushAck(), func(net *actortest.Network) {
		a := net.Node()
		a.Query(1).ExpectAnswer()
		net.Deviate()
		a.Query(0)
		actortest.ExpectNone[fcpp.Invalidate](a, time.Second)
		if len(actortest.Sent[fcpp.Renew](net)) > 1 {
			a.Table("missing")
		}
	}, 0)
	// A Renew and its Grant can each be lost, or be held in five ways, so that the node asks again.
	const want = "no failure in 30 single deviations of 2 messages, and 0 random combinations; an unmet expectation ended " +
		"the script early in 12 of these runs; staleness was not judged, since the promise is none. Other schedules may still fail"
	if err != nil || tried.String() != want {
		t.Errorf("got %q and %v", tried, err)
	}
}

func TestUnfitScriptsGetAClearError(t *testing.T) {
	runs := 0
	changesAfter := func(first int) func(*actortest.Network) {
		return func(net *actortest.Network) {
			runs++
			net.Node().Query(sim.Item(min(1, runs/first)))
			net.Advance(time.Second)
		}
	}
	for want, script := range map[string]func(*actortest.Network){
		"not deterministic: one run had\n\t   0.000  1       asks for item 0\nwhere another had\n\t   0.000  1       asks for item 1": changesAfter(3),
		"not deterministic":                          changesAfter(40),
		"fails although nothing goes wrong: at 0.00": func(net *actortest.Network) { net.Node().Query(0).ExpectTimeout() },
		"no message arrives":                         func(net *actortest.Network) { net.Node().Query(0) },
		"needs a scheme, a script":                   nil,
	} {
		runs = 0
		_, err := actortest.Search(none.New(), script, 0)
		wantText(t, err, want)
	}
	_, err := actortest.Search(none.New(), readAndWrite, 0, "radio.los=1")
	wantText(t, err, `did you mean "radio.loss"`)
}

func TestFailureThatDoesNotRepeatIsNotPrinted(t *testing.T) {
	crashes := 0
	once := flawed{none.New(), func(n *consistency.Node) func(sim.Message) bool {
		if n.Booted() > 0 && crashes == 0 {
			crashes++
			panic("only once")
		}
		return func(sim.Message) bool { return true }
	}}
	_, err := actortest.Search(once, readAndWrite, 0)
	wantText(t, err, "not deterministic", `one run failed "never panics"`)
}

// recorder is a test that only takes notes.
type recorder struct {
	*testing.T
	notes  error
	failed bool
}

func (r *recorder) Failed() bool { return r.failed }

func (r *recorder) Logf(format string, args ...any) {
	r.notes = errors.Join(r.notes, fmt.Errorf(format, args...))
}

func (r *recorder) Fatalf(format string, args ...any) {
	r.failed = true
	r.Logf(format, args...)
}

func TestExploreFailsTheTestAndNamesTheDeviations(t *testing.T) {
	r := &recorder{T: t}
	actortest.Explore(r, forgetful, readAndWrite)
	if wantText(t, r.notes, "actortest.Hold[fcpp.Grant]", "held by the test"); !r.failed {
		t.Error("the test has not failed")
	}

	r = &recorder{T: t}
	actortest.Explore(r, none.New(), func(net *actortest.Network) {
		r.failed = net.Node().Query(0).ExpectAnswer().Latency > 100*time.Millisecond
	})
	wantText(t, r.notes, "the script itself failed", "actortest.Drop[none.Request](net, net.ByID(0)).From(net.ByID(1)).Nth(1)\n")
}

func TestJudgeEndsTheTestsOwnFaults(t *testing.T) {
	net := actortest.New(t, fcpp.NewLease())
	a, b, away := net.Node(), net.Node(), net.Node(actortest.At(900, 0))
	a.Query(0).ExpectAnswer()
	actortest.Drop[fcpp.Grant](net)
	net.Partition(a)
	b.Disconnect()
	net.Source().Crash()
	net.Update(0)
	net.Judge()
	if net.Version(0) != 1 || len(a.Cache()) != 1 || len(b.Cache()) != 1 || len(away.Cache()) != 0 {
		t.Errorf("got:\n%s", net.Transcript(0))
	}
}

// lasting promises delta, but its nodes keep a lease through its invalidation.
type lasting struct{ flawed }

func (lasting) Promise(consistency.Requirement) consistency.Promise { return consistency.PromiseDelta }

func TestJudgeWaitsUntilACopyCanBeTooStale(t *testing.T) {
	scheme := lasting{flawed{fcpp.NewPushAck(), func(*consistency.Node) func(sim.Message) bool {
		return func(message sim.Message) bool {
			_, invalidates := message.(fcpp.Invalidate)
			return !invalidates
		}
	}}}
	_, err := actortest.Search(scheme, readAndWrite, 0)
	wantText(t, err, "stale by 18.000000001s; the promise allows 18s")
}

func TestRulesEndWhenTheySay(t *testing.T) {
	type network = actortest.Network
	const ms = time.Millisecond
	for want, rule := range map[string]func(*network){
		"0.300  1 > 2   ping":    func(net *network) { actortest.Hold[ping](net).Nth(1).For(300 * ms) },
		"0.400  1 > 2   ping":    func(net *network) { actortest.Duplicate[ping](net).Nth(2).For(300 * ms) },
		"1.020  1 > 2   ping":    func(net *network) { actortest.Hold[ping](net).UntilUpdate(20 * ms) },
		"2.020  1 > 2   ping":    func(net *network) { actortest.Hold[ping](net).UntilCommit(20 * ms) },
		"0.010  2       restart": func(net *network) { actortest.CrashAfter[ping](net) },
		"0.610  2       reconne": func(net *network) { actortest.DisconnectAfter[ping](net).Nth(2).For(500 * ms) },
		"2.000  2       healed":  func(net *network) { actortest.PartitionAfter[ping](net).UntilCommit(0) },
		"0.100  1 > 2   ping\n": func(net *network) {
			actortest.Drop[ping](net).From(net.Source())
			actortest.Drop[sim.Message](net).Named("pong")
		},
		"0.100  1 > 2   ping  [held": func(net *network) {
			actortest.Drop[ping](net).Nth(1)
			actortest.Hold[ping](net).Nth(2)
		},
	} {
		net := actortest.New(t, none.New())
		from, to := net.Node(actortest.Probe()), net.Node(actortest.Probe())
		rule(net)
		for _, wait := range []time.Duration{100 * ms, 900 * ms} {
			from.Send(to, ping{})
			net.Advance(wait)
		}
		net.Source().Crash()
		net.Update(0)
		net.Advance(time.Second)
		net.Source().Restart()
		net.Advance(time.Second)
		wantText(t, errors.New(net.Transcript(0)), want)
	}
}

func TestRulesRefuseNonsense(t *testing.T) {
	for want, script := range map[string]func(*actortest.Network){
		"Nth counts from 1":       func(net *actortest.Network) { actortest.Drop[ping](net).Nth(0) },
		"Drop takes no For":       func(net *actortest.Network) { actortest.Drop[ping](net).For(time.Second) },
		"the negative time":       func(net *actortest.Network) { actortest.Hold[ping](net).UntilCommit(-1) },
		"there can be no node 64": func(net *actortest.Network) { net.ByID(64) },
	} {
		wantText(t, actortest.Play(none.New(), script), want)
	}
}

// BenchmarkExplore runs each of the four scripts, and a small one.
func BenchmarkExplore(b *testing.B) {
	small := scripts.Script{Name: "small", Play: func(net *actortest.Network) {
		a := net.Node(actortest.At(100, 0))
		net.Node(actortest.At(150, 50))
		net.Advance(4 * time.Second)
		net.Deviate()
		a.Query(0)
		net.Advance(time.Second)
		net.Update(0)
		net.Advance(2 * time.Second)
	}}
	for _, scheme := range []consistency.Scheme{appc.New(), fcpp.NewLease()} {
		for _, script := range append(scripts.All(), small) {
			b.Run(scheme.Name()+"/"+script.Name, func(b *testing.B) {
				runs := 0
				before, _ := engine.ProcessorTime()
				for b.Loop() {
					tried, err := actortest.Search(scheme, script.Play, 5000, "consistency.level=strong")
					if err != nil {
						b.Fatal(err)
					}
					runs += tried.Singles + tried.Combinations
				}
				b.ReportMetric(float64(runs)/b.Elapsed().Seconds(), "runs/s")
				if after, known := engine.ProcessorTime(); known {
					b.ReportMetric(float64(runs)/(after-before).Seconds(), "runs/cpu-s")
				}
			})
		}
	}
}
