package hunt

import (
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/rs/zerolog"

	"github.com/hopcache/hopcache/actors"
	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/consistency/none"
	"github.com/hopcache/hopcache/internal/run/engine"
	"github.com/hopcache/hopcache/internal/run/event"
	"github.com/hopcache/hopcache/internal/run/scenario"
	"github.com/hopcache/hopcache/sim"
)

// hoarder is the scheme none, but each node starts with version 0 of item 0, valid for ever.
type hoarder struct {
	consistency.Scheme
	promise consistency.Promise
	serves  bool
}

func (h hoarder) Promise(consistency.Requirement) consistency.Promise { return h.promise }

func (h hoarder) Node(n *consistency.Node) actors.Behavior {
	n.Cache.Put(consistency.Copy{Bytes: 1, Expires: sim.Never})
	return hoardingNode{h.Scheme.Node(n), n, h.serves}
}

type hoardingNode struct {
	actors.Behavior
	node   *consistency.Node
	serves bool
}

func (n hoardingNode) Receive(e actors.Envelope) {
	q, isQuery := e.Message.(consistency.Query)
	if !isQuery || !n.serves || !n.node.AnswerFromCache(q) {
		n.Behavior.Receive(e)
	}
}

// unread has updates, but no queries of its own.
func unread(h *Hunter) Case {
	c := Case{scheme: h.scheme, settings: map[string]string{}}.with(
		"nodes", "2", "area.width", "50", "area.height", "50", "radio.model", "ideal", "routing", "ideal", "duration", "10s",
		"workload.items", "1", "workload.query_interval", "0", "workload.update_interval", "2s", "workload.updates", "periodic",
		"consistency.delta", "3s")
	return h.withPeeking(c, must(c.Plan()))
}

func TestPeekingAsksOnceAndOnlyTheAnswerIsJudged(t *testing.T) {
	for name, test := range map[string]struct {
		scheme    hoarder
		answers   int
		staleness time.Duration
	}{
		"strong":        {hoarder{none.New(), consistency.PromiseStrong, true}, 1, 1},
		"delta":         {hoarder{none.New(), consistency.PromiseDelta, true}, 1, 3*time.Second + 1},
		"never served":  {hoarder{none.New(), consistency.PromiseStrong, false}, 1, 0},
		"probabilistic": {hoarder{none.New(), consistency.PromiseProbabilistic, true}, 0, 0},
	} {
		h := &Hunter{scheme: test.scheme, recovery: DefaultRecovery}
		var staleness time.Duration
		verdict := must(h.Judge(t.Context(), unread(h), func(e *event.Event) { staleness = max(staleness, e.Staleness) }))
		if verdict.Answers != test.answers || staleness != test.staleness || (verdict.Breach != nil) != (staleness > 0) {
			t.Errorf("%s: %d answers, stale by %v, and the breach %+v", name, verdict.Answers, staleness, verdict.Breach)
		}
	}
}

func TestFailureThatPeekingFoundReplaysFromItsFile(t *testing.T) {
	h := &Hunter{scheme: hoarder{none.New(), consistency.PromiseStrong, true}}
	path := filepath.Join(t.TempDir(), "case.yaml")
	if err := os.WriteFile(path, []byte(unread(h).YAML()), 0o666); err != nil {
		t.Fatal(err)
	}
	s := must(scenario.New([]consistency.Scheme{h.scheme}))
	if err := s.Load(path); err != nil {
		t.Fatal(err)
	}
	stale := false
	world := must(engine.New(must(s.Resolve()), zerolog.Nop(), func(e *event.Event) { stale = stale || e.Staleness > 0 }))
	defer world.Close()
	if err := world.Play(t.Context(), engine.Course{}); err != nil || !stale {
		t.Errorf("got the error %v, and a stale answer: %v", err, stale)
	}
}
