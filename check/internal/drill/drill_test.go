package drill

import (
	"errors"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/hopcache/hopcache/actors"
	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/consistency/fcpp"
	"github.com/hopcache/hopcache/consistency/ttl"
	"github.com/hopcache/hopcache/internal/live/core"
	"github.com/hopcache/hopcache/internal/live/wire"
	"github.com/hopcache/hopcache/internal/run/engine"
	"github.com/hopcache/hopcache/internal/run/hunt"
	"github.com/hopcache/hopcache/internal/run/schemes"
	"github.com/hopcache/hopcache/internal/testkit"
	"github.com/hopcache/hopcache/sim"
)

func newDrill(t *testing.T, scheme consistency.Scheme, options Options) *Drill {
	t.Helper()
	options.Recovery = hunt.DefaultRecovery
	d, err := New(t.Context(), scheme, options)
	if errors.Is(err, core.ErrScheme) {
		t.Skip(err)
	} else if err != nil {
		t.Fatal(err)
	}
	return d
}

func judge(t *testing.T, d *Drill, seed int) (Case, hunt.Verdict) {
	t.Helper()
	c, err := d.Draw(int64(seed))
	if err != nil {
		t.Fatal(err)
	}
	verdict, err := Judge(t.Context(), c)
	if err != nil {
		t.Fatal(err)
	}
	return c, verdict
}

// firstBreach returns nil if all seeds pass.
func firstBreach(t *testing.T, d *Drill, seeds int) (Case, *hunt.Breach) {
	t.Helper()
	for seed := 1; seed <= seeds; seed++ {
		if c, verdict := judge(t, d, seed); verdict.Breach != nil {
			t.Logf("seed %d: %s", seed, verdict.Breach.Detail)
			return c, verdict.Breach
		}
	}
	return Case{}, nil
}

var strong = []string{"consistency.level=strong"}

func isStrong(scheme consistency.Scheme) bool {
	return scheme.Promise(consistency.Requirement{Level: consistency.Strong}) == consistency.PromiseStrong
}

func TestEverySchemeKeepsItsPromiseOnLiveNodes(t *testing.T) {
	for _, scheme := range schemes.BuiltIn() {
		t.Run(scheme.Name(), func(t *testing.T) {
			if c, breach := firstBreach(t, newDrill(t, scheme, Options{}), testkit.Seeds(2, 1000)); breach != nil {
				t.Errorf("it fails %q:\n%v%s", breach.Property, c, breach.Stack)
			}
		})
	}
}

func TestPorcupineFindsAStaleReadOnlyWithoutTheCommitWait(t *testing.T) {
	for _, scheme := range schemes.BuiltIn() {
		if !isStrong(scheme) {
			continue
		}
		t.Run(scheme.Name(), func(t *testing.T) {
			c, breach := firstBreach(t, newDrill(t, scheme, Options{Settings: strong, SkipCommitWait: true}), 1000)
			if breach == nil || breach.Property != hunt.Linearizable {
				t.Fatalf("without the commit wait, the breach is %+v", breach)
			}
			c.skipCommitWait = false
			if verdict, _ := Judge(t.Context(), c); verdict.Breach != nil {
				t.Errorf("with it, the same seed fails: %s", verdict.Breach.Detail)
			}
		})
	}
}

// boaster promises δ, but its copies last longer.
type boaster struct{ consistency.Scheme }

func (boaster) Promise(consistency.Requirement) consistency.Promise { return consistency.PromiseDelta }

func TestABrokenBoundIsFoundAndShrunk(t *testing.T) {
	d := newDrill(t, boaster{ttl.New()}, Options{Settings: []string{"ttl.lifetime=3s", "consistency.delta=1s"}})
	c, breach := firstBreach(t, d, 5)
	if breach == nil || breach.Property != hunt.KeepsPromise {
		t.Fatalf("the breach is %+v", breach)
	}
	if c, breach = Shrink(t.Context(), c, breach); c.Faults() != 0 || breach.Property != hunt.KeepsPromise {
		t.Errorf("it needs no fault, but is shrunk to %q in\n%v", breach.Property, c)
	}
}

// blocking is the scheme lease, whose source does not return from an update of a live node until it is released.
type blocking struct {
	consistency.Scheme
	release chan struct{}
}

type receiver func(actors.Envelope)

func (r receiver) Receive(e actors.Envelope) { r(e) }

func (b blocking) Messages() []sim.Message { return b.Scheme.(consistency.MessageLister).Messages() }

func (b blocking) Source(s *consistency.Source) actors.Behavior {
	inner := b.Scheme.Source(s)
	return receiver(func(e actors.Envelope) {
		if _, isUpdate := e.Message.(consistency.Update); isUpdate && s.Now() > epoch {
			<-b.release
		}
		inner.Receive(e)
	})
}

func TestABehaviourThatNeverReturnsIsGivenUp(t *testing.T) {
	scheme := blocking{fcpp.NewLease(), make(chan struct{})}
	defer close(scheme.release)
	d := newDrill(t, scheme, Options{})
	defer func(patience time.Duration) { engine.Patience = patience }(engine.Patience)
	engine.Patience = 300 * time.Millisecond
	_, verdict := judge(t, d, 1)
	if !verdict.Stuck || verdict.Breach.Property != hunt.NeverHangs || !strings.Contains(verdict.Breach.Stack, "blocking.Source") {
		t.Errorf("the verdict is %+v, with the breach %+v", verdict, verdict.Breach)
	}
}

func TestASeedRepeats(t *testing.T) {
	c, _ := judge(t, newDrill(t, schemes.BuiltIn()[0], Options{}), 4)
	run := func() callLog {
		w := newWorld(c)
		w.storm(t.Context())
		w.close()
		return w.log
	}
	if first := run(); len(first.calls) < 100 || !reflect.DeepEqual(first, run()) {
		t.Errorf("a second run of %d calls differs", len(first.calls))
	}
}

func TestTheJudgeFindsWhatAnOwnerMustNotDo(t *testing.T) {
	k := key{0, "k"}
	entry := func(version uint64, value string) wire.Entry {
		return wire.Entry{Name: k.name, Version: version, Exists: true, Value: value}
	}
	put := func(r core.Result, conditions ...wire.Condition) *call {
		return &call{key: k, write: &wire.Write{Value: "a", Conditions: conditions}, to: 9, result: r}
	}
	first := core.Result{Entry: entry(1, "a")}
	for name, c := range map[string]struct {
		call    *call
		commits []wire.Entry
		want    hunt.Property
	}{
		"lost":           {put(first), nil, WritesOnce},
		"twice":          {put(core.Result{Err: core.ErrUnknown}), []wire.Entry{entry(1, "a"), entry(2, "a")}, WritesOnce},
		"refused":        {put(core.Result{Err: core.ErrDisk}), []wire.Entry{entry(1, "a")}, WritesOnce},
		"version again":  {put(core.Result{Err: core.ErrUnknown}), []wire.Entry{entry(1, "b"), entry(1, "a")}, WritesOnce},
		"no condition":   {put(first, wire.Condition{Versions: []uint64{5}}), []wire.Entry{entry(1, "a")}, WritesOnce},
		"other bytes":    {&call{key: k, to: 9, result: first}, []wire.Entry{entry(1, "b")}, hunt.RealVersions},
		"never written":  {&call{key: k, to: 9, result: first}, nil, hunt.RealVersions},
		"wrong refusal":  {put(core.Result{Err: core.ErrCondition}), nil, WritesOnce},
		"missing though": {&call{key: k, to: 9, result: core.Result{Entry: entry(1, ""), Err: core.ErrNotFound}}, []wire.Entry{entry(1, "")}, hunt.RealVersions},
	} {
		h := callLog{calls: []*call{c.call}, commits: map[key][]commit{}}
		for _, e := range c.commits {
			h.commit(k.owner, e, 1)
		}
		if breach := h.judge(core.Terms{Scheme: fcpp.NewPoll()}).Breach; breach == nil || breach.Property != c.want {
			t.Errorf("%s: the breach is %+v, want %q", name, breach, c.want)
		}
	}
}

func TestClocksStayWithinTheirBound(t *testing.T) {
	const bound = 100 * time.Millisecond
	c := clock{bound: bound}
	c.drift(0, fastestDrift)
	if half, end := c.offsetAt(2.5e9), c.offsetAt(20e9); half != bound/2 || end != bound {
		t.Errorf("the offset drifts to %v, and then to %v", half, end)
	}
	before := c.steady(20e9)
	c.step(20e9, 0)
	if c.steady(20e9) != before || c.wall(20e9) != epoch+20e9 {
		t.Errorf("a step has moved the steady clock, or not the wall clock: %+v", c)
	}
}

func TestTwoKeysShareASlot(t *testing.T) {
	if wire.ItemOf(0, sharedSlot[0]) != wire.ItemOf(0, sharedSlot[1]) {
		t.Errorf("%q do not", sharedSlot)
	}
}
