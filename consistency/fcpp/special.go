package fcpp

import (
	"time"

	"github.com/hopcache/hopcache/actors"
	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/sim"
)

// The special cases of section III.C.2.

// NewPoll returns the scheme "poll": FCPP with a lease of 0.
func NewPoll() consistency.Scheme { return &poll{} }

type poll struct {
	Overhear bool `key:"overhear" help:"Whether nodes keep the copies that they overhear"`
}

func (poll) Name() string    { return "poll" }
func (poll) Summary() string { return "The source confirms the cached copy for every query" }

func (poll) Promise(consistency.Requirement) consistency.Promise { return consistency.PromiseStrong }

func (p poll) Node(base *consistency.Node) actors.Behavior {
	n := newNode(base, fixed(0, 0))
	if p.Overhear {
		n.Intercept(actors.Hooks{Overhear: n.overhear})
	}
	return n
}

// overhear is safe only without leases, since the source would not invalidate this node's. An overheard
// copy answers the queries from before its grant, and spares the next reply its data.
func (n *node) overhear(e *actors.Envelope, _ sim.NodeID) bool {
	if m, isGrant := e.Message.(Grant); isGrant {
		n.granted(m.Copy)
	}
	return true
}

func (poll) Source(s *consistency.Source) actors.Behavior { return newSource(s, fixed(0, 0)) }

// NewLease returns the scheme "lease": FCPP with no limit on the update delay.
func NewLease() consistency.Scheme { return consistency.Defaults[lease]() }

type lease struct {
	Duration time.Duration `key:"duration" default:"18s" help:"l: the length of a lease, and so the longest that an update waits"`
}

func (*lease) Name() string { return "lease" }

func (*lease) Summary() string {
	return "An update waits until every lease has been given up or has expired"
}

func (*lease) Promise(consistency.Requirement) consistency.Promise { return consistency.PromiseStrong }

func (l *lease) terms() terms                                 { return fixed(l.Duration, endless) }
func (l *lease) Node(n *consistency.Node) actors.Behavior     { return newNode(n, l.terms()) }
func (l *lease) Source(s *consistency.Source) actors.Behavior { return newSource(s, l.terms()) }

// NewPushAck returns the scheme "push-ack": FCPP with an endless lease.
func NewPushAck() consistency.Scheme { return consistency.Defaults[pushAck]() }

type pushAck struct {
	UpdateDelay time.Duration `key:"update_delay" default:"1s" when:"updates" help:"D: the longest that an update waits for acknowledgements"`
}

func (*pushAck) Name() string    { return "push-ack" }
func (*pushAck) Summary() string { return "A copy serves until an invalidation reaches it" }

func (*pushAck) Promise(consistency.Requirement) consistency.Promise { return consistency.PromiseNone }

func (p *pushAck) terms() terms                                 { return fixed(endless, p.UpdateDelay) }
func (p *pushAck) Node(n *consistency.Node) actors.Behavior     { return newNode(n, p.terms()) }
func (p *pushAck) Source(s *consistency.Source) actors.Behavior { return newSource(s, p.terms()) }
