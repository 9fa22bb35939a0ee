package consistency

import "github.com/hopcache/hopcache/sim"

// Admission is a rule for which copies a cache takes in: an [AdmitFunc], or a type of your own. Register
// one with extend.Admission.
//
// A rule is asked only about an item that the cache does not hold, and before anything is evicted. A
// refused copy still answers the queries that wait for it, and still ends older versions. So no rule
// can break a scheme's promise.
type Admission interface {
	// Admitter returns the rule's state for one empty cache. Runs share the Admission, so it must not change.
	Admitter(Room) Admitter
}

// Admitter decides for one cache. An [Evictor] may be one too, and is then asked last, about the
// copies that all others admit.
type Admitter interface {
	Admit(Offer) bool
}

// Offer is a copy that a scheme wants to put into the cache.
type Offer struct {
	Copy
	Arrival
	// Full is set if another copy must be evicted for it.
	Full bool
}

// AdmitFunc is an admission rule without state.
type AdmitFunc func(Offer, Room) bool

// Admitter implements Admission.
func (f AdmitFunc) Admitter(room Room) Admitter {
	return admitter(func(o Offer) bool { return f(o, room) })
}

type admitter func(Offer) bool

func (a admitter) Admit(o Offer) bool { return a(o) }

// LookupWatcher is an [Evictor] or an [Admitter] that follows the demand for items, held or not.
type LookupWatcher interface {
	// Lookup says that the scheme has looked for an item in the cache: for the node's user, for a
	// [Node.Fetch] or for a peer. It is a hit if there was a valid copy.
	Lookup(item sim.Item, hit bool)
}

// AdmitIf adds an admission rule for this node alone, until it crashes. It is for a scheme or a wrapper
// whose rule needs what it has learnt from messages. It is asked before the scenario's rule.
func (n *Node) AdmitIf(admit func(Offer) bool) {
	if n.Cache.rules == nil {
		n.Cache.rules = &rules{}
		n.informRules()
	}
	n.admitters = append(n.admitters, admitter(admit))
}

// rules is all that a cache does beyond a built-in policy.
type rules struct {
	admitters []Admitter
	watchers  []LookupWatcher
	// node is the cache's present one, since a cache may outlast a reboot. It is nil in a cache by itself.
	node *Node
}

// newRules returns nil if nobody is interested in arrivals or lookups.
func newRules(room Room, policy Eviction, evictor Evictor) *rules {
	_, builtIn := policy.(Policy)
	if builtIn && room.Admission == nil {
		return nil
	}
	r := &rules{}
	if room.Admission != nil {
		a := room.Admission.Admitter(room)
		r.admitters = append(r.admitters, a)
		if watcher, watches := a.(LookupWatcher); watches {
			r.watchers = append(r.watchers, watcher)
		}
	}
	if a, admits := evictor.(Admitter); admits {
		r.admitters = append(r.admitters, a)
	}
	if watcher, watches := evictor.(LookupWatcher); watches {
		r.watchers = append(r.watchers, watcher)
	}
	return r
}

func (r *rules) arrival(item sim.Item, why Why) Arrival {
	if r == nil || r.node == nil {
		return Arrival{Why: why}
	}
	return r.node.arrival(item, why)
}

func (r *rules) admit(o Offer) bool {
	if r == nil {
		return true
	}
	if r.node != nil && !allAdmit(r.node.admitters, o) {
		return false
	}
	return allAdmit(r.admitters, o)
}

func allAdmit(admitters []Admitter, o Offer) bool {
	for _, a := range admitters {
		if !a.Admit(o) {
			return false
		}
	}
	return true
}

func (r *rules) lookup(item sim.Item, hit bool) {
	if r == nil {
		return
	}
	for _, watcher := range r.watchers {
		watcher.Lookup(item, hit)
	}
}
