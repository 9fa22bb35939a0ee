package explain

import (
	"slices"
	"sort"

	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/internal/run/event"
	"github.com/hopcache/hopcache/sim"
)

// inquiry is the evidence about one query.
type inquiry struct {
	*query
	*itemLog
	recorder *Recorder

	path   []leg // of the copy that answered, from the source on
	holder sim.NodeID
	served moment // when the copy left the holder's cache
	missed *commit
	news   []note                // of the missed update, as it spread from the source
	knows  map[sim.NodeID]moment // since when each node has had word of it
}

// leg is a message, and its arrival at one node.
type leg struct {
	note
	arrival arrival
}

func (r *Recorder) inquire(q *query) *inquiry {
	in := &inquiry{query: q, itemLog: r.logOf(q.last.Item), recorder: r}
	if q.last.Kind != event.Answer {
		return in
	}
	in.tracePath()
	in.findHolder()
	if i := slices.IndexFunc(in.commits, func(c commit) bool { return c.version == q.last.Version+1 }); i >= 0 && q.last.Staleness > 0 {
		in.missed = &in.commits[i]
		in.traceNews()
	}
	return in
}

// between returns the item's messages that were posted in a span of time, both ends included.
func (h *itemLog) between(from, to sim.Time) []note {
	first := sort.Search(len(h.notes), func(i int) bool { return h.notes[i].posted.at >= from })
	end := sort.Search(len(h.notes), func(i int) bool { return h.notes[i].posted.at > to })
	return h.notes[first:max(first, end)]
}

// tracePath walks back from the answer. Each step is earlier than the last, so it ends.
func (in *inquiry) tracePath() {
	node, by, onward := in.last.Node, in.ended, (*note)(nil)
	for node != in.source {
		l, ok := in.supplier(node, by, onward)
		if !ok {
			break
		}
		in.path = append(in.path, l)
		if l.isCopy && l.Granted == l.posted.at {
			break
		}
		node, by, onward = l.from, l.posted, &l.note
	}
	slices.Reverse(in.path)
}

// supplier returns the message from which a node most likely had the version at some moment. onward
// is the message in which it then passed the version on, if it did.
func (in *inquiry) supplier(node sim.NodeID, by moment, onward *note) (best leg, found bool) {
	var booted moment
	for _, s := range in.recorder.states[node] {
		if s.text == event.Restarted && s.before(by) {
			booted = s.moment
		}
	}
	// Of equal messages the last one counts. A cache keeps the later expiry.
	rank := func(l leg) []int64 {
		prompted := l.arrival.at == by.at && (onward != nil || in.last.Origin != consistency.FromLocal)
		sameGrant := onward != nil && onward.Granted == l.Granted
		return []int64{one(l.isCopy), one(sameGrant), one(prompted), one(!l.listed || l.CarriesItem()), int64(l.Expires), int64(l.arrival.order)}
	}
	for _, n := range in.between(0, by.at) {
		if n.Version != in.last.Version || !n.isCopy && (n.listed || !sim.CarriesItem(n.message)) {
			continue
		}
		for _, a := range n.arrivals {
			if l := (leg{n, a}); a.node == node && booted.before(a.moment) && a.before(by) && (!found || slices.Compare(rank(l), rank(best)) > 0) {
				best, found = l, true
			}
		}
	}
	return best, found
}

func one(b bool) int64 {
	if b {
		return 1
	}
	return 0
}

// findHolder takes the last node at which the copy rested. If it rested nowhere, that is the asker.
func (in *inquiry) findHolder() {
	in.holder, in.served = in.last.Node, in.ended
	left := in.ended
	for _, l := range slices.Backward(in.path) {
		if l.arrival.at < left.at {
			in.holder, in.served = l.arrival.node, left
			return
		}
		left = l.posted
	}
}

// traceNews follows word of the update from the source to each node that passes it on, until the
// holder has it. Word is a newer copy, or a message without a copy that names the version.
func (in *inquiry) traceNews() {
	knows := map[sim.NodeID]moment{in.source: {}}
	in.knows = knows
	for _, n := range in.between(in.missed.requested, sim.Never) {
		if heard, ok := knows[in.holder]; ok && heard.before(n.posted) && in.ended.before(n.posted) {
			return
		}
		if since, ok := knows[n.from]; !ok || n.posted.before(since) || !in.isNews(n) {
			continue
		}
		in.news = append(in.news, n)
		for _, a := range n.arrivals {
			if since, ok := knows[a.node]; !a.passing && (!ok || a.before(since)) {
				knows[a.node] = a.moment
			}
		}
	}
}

func (in *inquiry) isNews(n note) bool {
	switch old := in.last.Version; {
	case n.isCopy:
		return n.Version > old
	case n.from == in.source:
		return n.Version >= old || n.Version == sim.NoVersion
	default:
		return n.Version >= old && !n.listed
	}
}

// exchange returns the messages about the item that the asker sent while it waited, and those that
// they prompted.
func (in *inquiry) exchange() (notes []note) {
	type prompt struct {
		node sim.NodeID
		at   sim.Time
	}
	prompted := map[prompt]bool{}
	for _, n := range in.between(in.issued.at, in.ended.at) {
		if n.posted.before(in.issued) || in.ended.before(n.posted) || n.listed && !n.isCopy ||
			n.from != in.last.Node && !prompted[prompt{n.from, n.posted.at}] {
			continue
		}
		notes = append(notes, n)
		for _, a := range n.arrivals {
			prompted[prompt{a.node, a.at}] = true
		}
	}
	return notes
}

// keepers returns the nodes on the copy's path, from the holder back to the source's neighbour.
func (in *inquiry) keepers() []sim.NodeID {
	nodes := []sim.NodeID{in.holder}
	for _, l := range slices.Backward(in.path) {
		if l.arrival.before(in.served) && !slices.Contains(nodes, l.arrival.node) {
			nodes = append(nodes, l.arrival.node)
		}
	}
	return nodes
}

// reached returns a message's first arrival at a node that it was meant for.
func (j *journey) reached(node sim.NodeID) (arrival, bool) {
	i := slices.IndexFunc(j.arrivals, func(a arrival) bool { return a.node == node && !a.passing })
	if i < 0 {
		return arrival{}, false
	}
	return j.arrivals[i], true
}
