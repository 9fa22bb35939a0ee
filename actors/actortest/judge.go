package actortest

import (
	"fmt"
	"slices"
	"time"

	"github.com/hopcache/hopcache/internal/run/event"
	"github.com/hopcache/hopcache/internal/run/narrate"
	"github.com/hopcache/hopcache/sim"
)

// The properties that a run can lack, by their names in docs/checking.md.
const (
	neverPanics    = "never panics"
	neverHangs     = "never hangs"
	realVersions   = "answers with committed versions"
	keepsPromise   = "keeps its promise"
	updatesCommit  = "updates commit"
	queriesSucceed = "queries succeed"
)

// recovery is the time that a scheme has to work again after the faults.
const recovery = 30 * time.Second

// account is what Judge needs to know of a network's past.
type account struct {
	items       []sim.Item // that were asked for or updated
	uncommitted int
	lastCommit  sim.Time
	heals       []func() // of the test's partitions
	hasStandIns bool     // some node does not run the scheme
	// lacks is the property that the run has failed, if any.
	lacks string
}

func (a *account) use(item sim.Item) {
	if !slices.Contains(a.items, item) {
		a.items = append(a.items, item)
	}
}

// Peek makes the network query a node, from now on, at the instant when a valid copy in its cache
// would break a strong or delta promise. [Network.Judge] then judges the answer.
func (n *Network) Peek() { n.world.Peek(sim.Never) }

// QueryAfterCommits makes every node ask for an item just after each of its commits, from now on.
// That finds copies which Peek cannot see, but it also refreshes the caches.
func (n *Network) QueryAfterCommits() { n.queriesAfterCommits = true }

func (n *Network) committed(item sim.Item) {
	n.uncommitted--
	n.lastCommit = n.Now()
	n.notifyEffects(afterCommit)
	if !n.queriesAfterCommits {
		return
	}
	n.after(time.Nanosecond, func() {
		for _, node := range n.nodes {
			if n.world.Cache(node.id) != nil {
				n.world.Query(node.id, item)
			}
		}
	})
}

// Judge ends a test, so it is usually deferred. It fails the test if any answer has broken a strong
// or delta promise, or if the scheme does not recover.
//
// For that it lets the rules' holds and faults run out, and ends all others, the test's own too.
// Within 30 s every update must then commit, and every node with a path to the source must get an
// answer for each item that the test has used. No answers are asked for if some node is a [Probe]
// or [Running] something else, since the scheme may need its help.
func (n *Network) Judge() {
	n.t.Helper()
	if n.lacks != "" {
		return
	}
	n.judgeAnswers()
	n.endFaults()
	deadline := n.Now().Add(recovery)
	if !n.settle(recovery, func() bool { return n.uncommitted == 0 }) {
		n.breach(updatesCommit, len(n.log), "an update has not committed %v after the faults", recovery)
	}
	bound, bounded := n.plan.StalenessBound()
	if bounded && n.lastCommit > 0 { // an old copy may have yet to become too stale
		n.settle(max(0, n.lastCommit.Add(bound).Add(time.Nanosecond).Sub(n.Now())), func() bool { return false })
	}
	if !n.hasStandIns {
		n.judgeQueries(deadline)
	}
	n.settle(n.plan.Workload.Timeout, n.world.Settled)
	n.judgeAnswers()
}

func (n *Network) judgeAnswers() {
	n.t.Helper()
	bound, bounded := n.plan.StalenessBound()
	for i := 0; bounded && i < len(n.log); i++ {
		if e := &n.log[i]; e.Kind == event.Answer && e.Staleness > bound {
			n.breach(keepsPromise, i+1, "at %s node %d got version %d of item %d, which was stale by %v; the promise allows %v",
				narrate.Seconds(e.At), e.Node, e.Version, e.Item, e.Staleness, bound)
		}
	}
}

// endFaults first waits for the effects that end by themselves, since a message that is held until a
// commit does its harm only after it.
func (n *Network) endFaults() {
	n.t.Helper()
	n.rules, n.onArrival = nil, nil
	for _, heal := range n.heals {
		heal()
	}
	for _, node := range n.nodes {
		node.Restart()
		node.Reconnect()
	}
	n.endEffects(func(f *effect) bool { return f.rule.ending == "" })
	n.settle(recovery, func() bool {
		return n.uncommitted == 0 && !slices.ContainsFunc(n.effects, func(f *effect) bool { return f.timed })
	})
	n.endEffects(func(*effect) bool { return true })
}

type demand struct {
	node *Node
	item sim.Item
	last *Query
}

// judgeQueries asks again and again. Only a query from the deadline on has to succeed.
func (n *Network) judgeQueries(deadline sim.Time) {
	n.t.Helper()
	var unmet []demand
	for _, node := range n.nodes {
		for _, item := range n.items {
			unmet = append(unmet, demand{node: node, item: item})
		}
	}
	for overdue := false; ; {
		unmet = slices.DeleteFunc(unmet, func(d demand) bool {
			answered := d.last != nil && d.last.answer != nil
			return answered || n.world.Cache(d.node.id) == nil || !n.world.Reachable(d.node.id, d.item)
		})
		if len(unmet) == 0 {
			return
		}
		if overdue {
			n.breach(queriesSucceed, len(n.log), "node %d gets no answer for item %d %v after the faults, although it has a path to the source",
				unmet[0].node.id, unmet[0].item, recovery)
		}
		overdue = n.Now() >= deadline
		for i, d := range unmet {
			unmet[i].last = d.node.Query(d.item)
		}
		n.settle(n.plan.Workload.Timeout, n.world.Settled)
	}
}

// settle is runUntil with a limit on the events since time 0, which no sound scheme comes near.
func (n *Network) settle(limit time.Duration, done func() bool) bool {
	n.t.Helper()
	const eventsPerNodeSecond = 5000
	clock := n.world.Clock
	seconds := max(n.Now().Add(limit).Seconds(), recovery.Seconds())
	budget := uint64(eventsPerNodeSecond * float64(len(n.nodes)) * seconds)
	n.runUntil(limit, func() bool { return clock.Fired() > budget || done() })
	if clock.Fired() > budget {
		n.breach(neverHangs, len(n.log), "messages or timers multiply: %d events by %s", clock.Fired(), narrate.Seconds(n.Now()))
	}
	return done()
}

// breach fails the test, and tells what led to the first so many records of the log.
func (n *Network) breach(property string, records int, format string, args ...any) {
	n.t.Helper()
	n.lacks = property
	n.t.Fatalf("%s fails %q: %s\n\n%s", n.plan.Protocol.Name(), property, fmt.Sprintf(format, args...), n.leadUp(records))
}
