package actortest

import (
	"slices"
	"time"

	"github.com/hopcache/hopcache/actors"
	"github.com/hopcache/hopcache/internal/run/event"
	"github.com/hopcache/hopcache/sim"
)

// Rule catches messages as they arrive at a node. Their senders never learn of it. Of several rules
// that want a message, the oldest gets it.
type Rule struct {
	net *Network
	kind
	at      []*Node // empty for all
	from    *Node   // nil for all
	matches func(sim.Message) bool

	nth, limit   int // 0 for none
	seen, caught int
}

// kind is what a rule does with a message, and for how long. The constants are the names of the
// functions that set them, so that a kind can be printed as Go.
type kind struct {
	action action
	ending ending // empty for Release
	lag    time.Duration
}

type action string

const (
	drop       action = "Drop"
	hold       action = "Hold"
	duplicate  action = "Duplicate"
	crash      action = "CrashAfter"
	partition  action = "PartitionAfter"
	disconnect action = "DisconnectAfter"
)

type ending string

const (
	afterLag    ending = "For"
	afterUpdate ending = "UntilUpdate"
	afterCommit ending = "UntilCommit"
)

// Drop loses every message of type M that arrives at one of the nodes, or at any if none is given.
func Drop[M sim.Message](net *Network, at ...*Node) *Rule { return addRule[M](net, at, drop) }

// Hold keeps every message of type M that arrives at one of the nodes, or at any if none is given.
// It does so until Release, unless For, UntilUpdate or UntilCommit sets an earlier end.
func Hold[M sim.Message](net *Network, at ...*Node) *Rule { return addRule[M](net, at, hold) }

// Duplicate lets the message through, and holds a duplicate as [Hold] would.
func Duplicate[M sim.Message](net *Network, at ...*Node) *Rule { return addRule[M](net, at, duplicate) }

// CrashAfter crashes a node 10 ms after it has received a message of type M, so that its reply has
// left. It restarts at once, unless For, UntilUpdate or UntilCommit sets a later time.
func CrashAfter[M sim.Message](net *Network, at ...*Node) *Rule {
	return addRule[M](net, at, crash).For(0)
}

// PartitionAfter cuts a node off from all others when [CrashAfter] would crash it. It ends as [Hold] does.
func PartitionAfter[M sim.Message](net *Network, at ...*Node) *Rule {
	return addRule[M](net, at, partition)
}

// DisconnectAfter turns a node's radio off when [CrashAfter] would crash it. It ends as [Hold] does.
func DisconnectAfter[M sim.Message](net *Network, at ...*Node) *Rule {
	return addRule[M](net, at, disconnect)
}

func addRule[M sim.Message](net *Network, at []*Node, what action) *Rule {
	r := &Rule{net: net, kind: kind{action: what}, at: at, matches: func(message sim.Message) bool {
		_, ok := as[M](message)
		return ok
	}}
	net.rules = append(net.rules, r)
	return r
}

// From makes the rule catch only the messages of one sender.
func (r *Rule) From(sender *Node) *Rule {
	r.from = sender
	return r
}

// Named makes the rule catch only the messages whose type has this name. With sim.Message as M, it
// reaches a type that is not exported.
func (r *Rule) Named(name string) *Rule {
	ofType := r.matches
	r.matches = func(message sim.Message) bool { return ofType(message) && sim.MessageName(message) == name }
	return r
}

// Times makes the rule catch only the first n messages.
func (r *Rule) Times(n int) *Rule {
	r.limit = n
	return r
}

// Nth makes the rule catch only the nth of its messages, counted from 1. Those that other rules catch count too.
func (r *Rule) Nth(n int) *Rule {
	r.net.t.Helper()
	if n < 1 {
		r.net.fail("Nth counts from 1, so it cannot take %d", n)
	}
	r.nth = n
	return r
}

// For makes each message's hold, or the fault that it sets off, last for d.
func (r *Rule) For(d time.Duration) *Rule {
	r.net.t.Helper()
	return r.end(afterLag, d)
}

// UntilUpdate makes it last until lag after the next update of any item is requested.
func (r *Rule) UntilUpdate(lag time.Duration) *Rule {
	r.net.t.Helper()
	return r.end(afterUpdate, lag)
}

// UntilCommit makes it last until lag after the next commit of any item.
func (r *Rule) UntilCommit(lag time.Duration) *Rule {
	r.net.t.Helper()
	return r.end(afterCommit, lag)
}

func (r *Rule) end(when ending, lag time.Duration) *Rule {
	r.net.t.Helper()
	if r.action == drop {
		r.net.fail("Drop takes no %s, since a lost message never arrives; use Hold", when)
	}
	if lag < 0 {
		r.net.fail("%s cannot take the negative time %v", when, lag)
	}
	r.ending, r.lag = when, lag
	return r
}

// Caught returns the number of messages that the rule has caught.
func (r *Rule) Caught() int { return r.caught }

// Await lets time pass until the rule has caught a message, and fails the test if it catches none
// within 30 s.
func (r *Rule) Await() {
	r.net.t.Helper()
	r.net.Await(patience, "the rule to catch a message", func() bool { return r.caught > 0 })
}

// Release ends the rule and its faults. Messages that it has held arrive at once, in order.
func (r *Rule) Release() {
	r.net.t.Helper()
	r.net.rules = slices.DeleteFunc(r.net.rules, func(other *Rule) bool { return other == r })
	r.net.endEffects(func(f *effect) bool { return f.rule == r })
}

// wants counts a message if it is one of the rule's, and reports whether its turn has come.
func (r *Rule) wants(at sim.NodeID, e actors.Envelope) bool {
	here := len(r.at) == 0 || slices.ContainsFunc(r.at, func(node *Node) bool { return node.id == at })
	if !here || r.from != nil && r.from.id != e.From || !r.matches(e.Message) {
		return false
	}
	r.seen++
	return (r.nth == 0 || r.seen == r.nth) && (r.limit == 0 || r.caught < r.limit)
}

func (n *Network) intercept(at sim.NodeID, e actors.Envelope) (kept bool) {
	if n.onArrival != nil {
		n.onArrival(at, e)
	}
	var catcher *Rule
	for _, r := range n.rules {
		if r.wants(at, e) && catcher == nil {
			catcher = r
		}
	}
	return catcher != nil && catcher.catch(at, e)
}

func (r *Rule) catch(at sim.NodeID, e actors.Envelope) (kept bool) {
	r.caught++
	switch r.action {
	case drop:
		r.net.noteLoss(at, e, "dropped by the test")
	case hold:
		r.net.noteLoss(at, e, "held by the test")
		r.deliverLater(at, e)
	case duplicate:
		r.deliverLater(at, e)
	case crash, partition, disconnect:
		r.strikeSoon(at)
	}
	return r.action == drop || r.action == hold
}

func (n *Network) noteLoss(at sim.NodeID, e actors.Envelope, cause string) {
	n.observe(&event.Event{At: n.Now(), Kind: event.Drop, Node: at, From: e.From, To: at, Message: e.Message, Hops: e.Hops, Text: cause})
}
