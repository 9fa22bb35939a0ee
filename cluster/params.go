package cluster

import (
	"time"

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

// silence is how long a neighbour may go unheard before it is gone.
func (p *Params) silence() time.Duration { return p.rounds(p.MissedHellos) + p.jitter() }

// jitter bounds the wait before a broadcast that several neighbours may want to send at once.
func (p *Params) jitter() time.Duration { return p.HelloInterval / 20 }
