package enroute

import (
	"time"

	"github.com/hopcache/hopcache/actors"
	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/sim"
	"github.com/hopcache/hopcache/sim/lapse"
)

// NewRSIP returns the scheme "rsip": Registration based Server Initiated Push.
func NewRSIP() consistency.Scheme { return consistency.Defaults[rsip]() }

type rsip struct {
	Register string        `key:"register" default:"always" former:"repeat" oneof:"always repeat never" help:"Which requests register their node for pushes; repeat means those for an item that the node has asked for within rsip.interest"`
	Interest time.Duration `key:"interest" default:"60s" when:"register!=never" help:"How long a registration lasts, and how long a node remembers that it asked for an item"`
	Period   time.Duration `key:"period" default:"20s" min:"1ms" help:"Time between an item's updates that the source assumes until it has seen two"`
	Overhear bool          `key:"overhear" help:"Whether nodes keep the copies that they overhear"`
}

func (*rsip) Name() string { return "rsip" }

func (*rsip) Summary() string {
	return "Registration based Server Initiated Push: a copy lasts until the next expected update, which is pushed to registered nodes"
}

func (*rsip) Promise(consistency.Requirement) consistency.Promise { return consistency.PromiseNone }

func (s *rsip) Source(base *consistency.Source) actors.Behavior {
	return &registrar{Source: base, params: s, registered: consistency.NewGrants(base.Context), updated: map[sim.Item]updateSpan{}}
}

func (s *rsip) Node(base *consistency.Node) actors.Behavior {
	n := &registrant{node: node{Node: base}, params: s}
	n.pending = consistency.NewPending(base, func(q consistency.Query, attempt int) { n.ask(q, attempt, n.registers(q)) })
	if s.Overhear {
		n.Intercept(actors.Hooks{Overhear: n.overhear})
	}
	return n
}

// announceJitter keeps an announcement from colliding with the reply that is moving on.
const announceJitter = 50 * time.Millisecond

// registrant is a node of R-SIP.
type registrant struct {
	node
	params *rsip
	// firstAsked is the first of a series of queries for an item that follow each other closely.
	firstAsked lapse.Map[sim.Item, sim.Time]
}

func (n *registrant) Receive(e actors.Envelope) {
	switch m := e.Message.(type) {
	case consistency.Query:
		first, ok := n.firstAsked.Live(m.Item, n.Now())
		if !ok {
			first = n.Now()
		}
		n.firstAsked.Put(m.Item, first, n.Now(), n.Now().Add(n.params.Interest))
		n.receive(e)
	case Reply:
		n.replied(m)
	case Push:
		n.store(m.Copy, consistency.Pushed)
		n.answer(m.Copy, m.Granted, consistency.FromSource)
	case Announce:
		n.learnPath(m.Item, path{e.From, 1, m.Version, m.Expires})
	default:
		n.receive(e)
	}
}

func (n *registrant) Relay(e actors.Envelope, _ sim.NodeID) bool {
	switch m := e.Message.(type) {
	case Request:
		return !n.intercept(e, m)
	case Reply:
		n.forward(m.Copy, m.AsOf, m.From)
	case Push:
		n.forward(m.Copy, m.Granted, consistency.FromSource)
	}
	return true
}

func (n *registrant) registers(q consistency.Query) bool {
	first, ok := n.firstAsked.Live(q.Item, n.Now())
	return n.params.Register == "always" || n.params.Register == "repeat" && ok && first < q.Issued
}

func (n *registrant) replied(m Reply) {
	if m.Asker == n.ID() {
		n.store(m.Copy, consistency.Asked)
		n.answer(m.Copy, m.AsOf, m.From)
	} else {
		n.forward(m.Copy, m.AsOf, m.From)
		n.Send(m.Asker, m)
	}
}

// forward is section 3.1: an intermediate node caches the item, and tells its neighbours.
func (n *registrant) forward(c consistency.Copy, asOf sim.Time, from consistency.Origin) {
	if n.store(c, consistency.Forwarded) {
		n.After(n.Rand().Duration(announceJitter), func() { n.Broadcast(Announce{c.Item, c.Version, c.Expires}) })
	}
	n.answer(c, asOf, from)
}
