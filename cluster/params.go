package cluster

import (
	"time"

	"github.com/hopcache/hopcache/actors"
	"github.com/hopcache/hopcache/consistency"
)

// Params are the scenario keys cluster.*. A scheme offers them with the field
//
//	Cluster cluster.Params `key:"/cluster"`
type Params struct {
	HelloInterval  time.Duration `key:"hello_interval" default:"1s" min:"10ms" max:"1h" help:"Time between a node's hellos"`
	MissedHellos   int           `key:"missed_hellos" default:"3" min:"1" max:"1000" help:"A neighbour is gone when this many hellos in a row are missed"`
	Lookahead      time.Duration `key:"lookahead" default:"2s" help:"A member looks for a better head if its link is predicted to break within this time"`
	MergeAfter     time.Duration `key:"merge_after" default:"3s" help:"Two heads merge after this long in range of each other"`
	HandoverMargin float64       `key:"handover_margin" default:"0.1" help:"A head hands over to a member whose energy or score is higher by this share; 0 is the paper's rule"`
	HandoverLead   float64       `key:"handover_lead" help:"That member's energy or score must also be higher by this amount, which is in joules under the rule energy"`

	Backbone  bool `key:"backbone" help:"Whether gateways join the heads into a backbone, which alone repeats floods and route searches, and stays awake under power save"`
	AllSearch bool `key:"all_search" when:"backbone=true" help:"With a backbone: whether all nodes still repeat route searches, as under a scheme without clusters"`

	Election string   `key:"election" default:"energy" oneof:"energy lowest-id degree weighted" extend:"election" help:"The rule that decides which node becomes head"`
	Weighted Weighted `key:"weighted" when:"election=weighted" else:"the election rule is not weighted"`

	// own is the rule that Election means while it is ownName.
	own     Election
	ownName string
}

// Defaults returns our values. The paper gives none.
func Defaults() Params { return *consistency.Defaults[Params]() }

// Elect chooses a rule that is not built in. A scenario calls it for a registered rule, so a scheme need not.
func (p *Params) Elect(name string, rule Election) { p.Election, p.ownName, p.own = name, name, rule }

// rounds returns the longest time that n hellos can take, jitter included.
func (p *Params) rounds(n int) time.Duration {
	return time.Duration(n) * (p.HelloInterval + p.HelloInterval/10)
}

// silence is how long a neighbour may go unheard before it is gone. A hello may wait for a window.
func (p *Params) silence(ctx *actors.Context) time.Duration {
	return p.rounds(p.MissedHellos) + p.jitter() + ctx.BeaconInterval()
}

// bar returns the rank that another node must exceed to relieve one of this rank.
func (p *Params) bar(rank float64) float64 {
	return max(raised(rank, p.HandoverMargin), rank+p.HandoverLead)
}

// jitter bounds the wait before a broadcast that several neighbours may want to send at once.
func (p *Params) jitter() time.Duration { return p.HelloInterval / 20 }
