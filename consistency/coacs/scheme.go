// Package coacs has the schemes in which elected query directories know which node caches an item:
// COACS itself, which never refreshes a copy, and on top of it SSUM, SSUM with replication, and DCIM.
//
// COACS and SSUM follow Preya and Jyothi, "Feasible Mechanism for Boosting the Data Access by Push
// Based Consistency & Efficient Replication Technique in MANET". DCIM follows Jeevanantham and
// Suresh Kumar, "A Pull Based Method for Maintaining Cache Consistency in Wireless Mobile Networks".
// docs/coacs.md has the decisions where the papers are unclear.
package coacs

import (
	"cmp"
	"fmt"
	"time"

	"github.com/hopcache/hopcache/actors"
	"github.com/hopcache/hopcache/consistency"
)

// Directory is the role of a node while it is a query directory, the papers' QD.
const Directory = "directory"

// overlay is the parameters that all schemes of the family share.
type overlay struct {
	Min      int           `key:"min" default:"2" min:"1" max:"1000" help:"Smallest number of directories"`
	Max      int           `key:"max" default:"7" min:"1" max:"1000" help:"Largest number of directories"`
	Entries  int           `key:"entries" default:"10" min:"1" max:"10000000" help:"Another directory is elected when the directories hold more entries each than this"`
	Announce time.Duration `key:"announce" default:"10s" min:"100ms" max:"24h" help:"Time between a directory's announcements"`
	Check    time.Duration `key:"check" default:"30s" min:"100ms" max:"24h" help:"Time between a caching node's checks that its copies are still on record"`
	Patience time.Duration `key:"patience" default:"3s" min:"1ms" max:"24h" help:"How long a node waits for a directory or a caching node before it gives that one up"`
}

// memory is how long a record of a caching node lasts, which lets two of its checks be lost. Those
// of a node that has long been idle are further apart.
func (o *overlay) memory(idle time.Duration) time.Duration { return o.Check*7/2 + 3*idle }

func (o *overlay) validate() error {
	if o.Min > o.Max {
		return fmt.Errorf("directory.min (%d) is above directory.max (%d)", o.Min, o.Max)
	}
	return nil
}

// unpromising is embedded in the schemes whose copies never expire: one can be stale for any time.
type unpromising struct{}

func (unpromising) Promise(consistency.Requirement) consistency.Promise {
	return consistency.PromiseNone
}

// New returns the scheme "coacs": the directories alone, with copies that are never refreshed.
func New() consistency.Scheme { return consistency.Defaults[plain]() }

type plain struct {
	unpromising
	Overlay overlay `key:"/directory"`
}

func (*plain) Name() string { return "coacs" }

func (*plain) Summary() string {
	return "Cooperative and Adaptive Caching System: elected directories lead a query to a copy, which is never refreshed"
}

func (p *plain) Validate() error { return p.Overlay.validate() }

func (p *plain) Node(n *consistency.Node) actors.Behavior {
	return newNode(n, &p.Overlay, func(k *keeper) upkeep { return noUpkeep{k} })
}

func (*plain) Source(s *consistency.Source) actors.Behavior { return newSource(s) }

// pushing is the parameters of SSUM, with or without replication.
type pushing struct {
	Suspend    float64       `key:"suspend" default:"1.25" help:"Γ: an item is no longer cached once it has this many updates for each request; 0 never suspends"`
	Resume     float64       `key:"resume" default:"0.75" when:"suspend!=0" help:"λ: a suspended item is cached again once it has fewer updates for each request than this"`
	RateWindow time.Duration `key:"rate_window" default:"60s" min:"1s" max:"24h" help:"Time over which request and update rates are averaged"`
}

func (p *pushing) validate() error {
	if p.Suspend > 0 && p.Resume > p.Suspend {
		return fmt.Errorf("ssum.resume (%v) is above ssum.suspend (%v)", p.Resume, p.Suspend)
	}
	return nil
}

// NewSSUM returns the scheme "ssum": the source pushes each update to the item's caching node, unless
// the item changes more often than it is read.
func NewSSUM() consistency.Scheme { return consistency.Defaults[ssum]() }

type ssum struct {
	unpromising
	Overlay overlay `key:"/directory"`
	Pushing pushing `key:"/ssum"`
}

func (*ssum) Name() string { return "ssum" }

func (*ssum) Summary() string {
	return "Smart Server Update Mechanism: as coacs, and the source pushes updates of the items that are read more than they change"
}

func (s *ssum) Validate() error { return cmp.Or(s.Overlay.validate(), s.Pushing.validate()) }

func (s *ssum) Node(n *consistency.Node) actors.Behavior {
	device := newNode(n, &s.Overlay, func(k *keeper) upkeep { return newSubscriber(k, &s.Pushing) })
	device.subscribed = true
	return device
}

func (s *ssum) Source(source *consistency.Source) actors.Behavior {
	return newPublisher(source, &s.Overlay, &s.Pushing)
}

// NewSSUMReplica returns the scheme "ssum-replica": SSUM with further copies of hot items, and a
// firewall in each directory.
func NewSSUMReplica() consistency.Scheme { return consistency.Defaults[ssumReplica]() }

type ssumReplica struct {
	unpromising
	Overlay overlay `key:"/directory"`
	Pushing pushing `key:"/ssum"`

	Copies             int           `key:"copies" default:"3" min:"1" help:"Most copies of an item that the source permits; 1 for no replication"`
	Hot                float64       `key:"hot" default:"0.5" when:"copies!=1" help:"An item is hot if its caching node gets at least this many requests a second for it"`
	Threshold          float64       `key:"threshold" default:"0.5" when:"copies!=1" help:"A hot item is replicated if it has fewer updates for each request than this"`
	CongestedThreshold float64       `key:"congested_threshold" default:"0.75" when:"copies!=1" help:"Takes the place of that threshold while the network is congested"`
	CongestedDelay     time.Duration `key:"congested_delay" default:"100ms" when:"copies!=1" help:"A caching node takes the network for congested if requests travel longer than this on average"`
	Firewall           bool          `key:"firewall" default:"true" help:"Whether directories limit each sender's rate, and drop requests for items that don't exist"`
	FirewallRate       float64       `key:"firewall_rate" default:"2" min:"0.001" when:"firewall=true" help:"Requests a second that a directory accepts from one sender"`
	FirewallBurst      int           `key:"firewall_burst" default:"10" min:"1" max:"1000000" when:"firewall=true" help:"Requests that a directory accepts from one sender in a burst"`
}

func (*ssumReplica) Name() string { return "ssum-replica" }

func (*ssumReplica) Summary() string {
	return "As ssum, with further copies of hot items, and a firewall against floods of requests"
}

func (s *ssumReplica) Validate() error { return cmp.Or(s.Overlay.validate(), s.Pushing.validate()) }

func (s *ssumReplica) Node(n *consistency.Node) actors.Behavior {
	device := newNode(n, &s.Overlay, func(k *keeper) upkeep { return newReplicator(k, s) })
	device.subscribed = true
	if s.Firewall {
		device.firewall = newFirewall(n, s.FirewallRate, s.FirewallBurst)
	}
	return device
}

func (s *ssumReplica) Source(source *consistency.Source) actors.Behavior {
	return &replicaSource{newPublisher(source, &s.Overlay, &s.Pushing), s.Copies}
}

// NewDCIM returns the scheme "dcim": caching nodes predict each item's next update, and validate
// their copies with a source that knows nothing of them.
func NewDCIM() consistency.Scheme { return consistency.Defaults[dcim]() }

type dcim struct {
	Overlay overlay `key:"/directory"`

	Weight    float64       `key:"weight" default:"0.25" min:"0.001" max:"1" help:"Weight of the latest interval in the running means of update and request intervals"`
	Min       time.Duration `key:"ttl_min" default:"1s" min:"1ms" help:"Shortest lifetime of a copy"`
	Max       time.Duration `key:"ttl_max" default:"60s" min:"1ms" help:"Longest lifetime of a copy"`
	Poll      time.Duration `key:"poll" default:"1s" min:"10ms" max:"24h" help:"How often a caching node looks for copies to prefetch"`
	Prefetch  bool          `key:"prefetch" default:"true" help:"Whether a copy that is read more often than it changes is validated as it expires, without waiting for a request"`
	Piggyback bool          `key:"piggyback" default:"true" help:"Whether each validation also covers the copies that have not yet expired"`
}

func (*dcim) Name() string { return "dcim" }

func (*dcim) Summary() string {
	return "Distributed Cache Invalidation Method: as coacs, and nodes validate their copies in batches when they expect an update"
}

func (d *dcim) Promise(r consistency.Requirement) consistency.Promise {
	return r.PromiseOfLifetime(d.Max)
}

func (d *dcim) Validate() error {
	if d.Min > d.Max {
		return fmt.Errorf("dcim.ttl_min (%v) is above dcim.ttl_max (%v)", d.Min, d.Max)
	}
	return d.Overlay.validate()
}

func (d *dcim) Node(n *consistency.Node) actors.Behavior {
	return newNode(n, &d.Overlay, func(k *keeper) upkeep { return newValidator(k, d) })
}

func (*dcim) Source(s *consistency.Source) actors.Behavior { return dcimSource{newSource(s)} }
