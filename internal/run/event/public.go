package event

import (
	"slices"

	"github.com/hopcache/hopcache/observe"
)

var publicKinds = [256]observe.Kind{
	Query: observe.Query, Answer: observe.Answer, Fail: observe.Fail, Update: observe.Update, Commit: observe.Commit,
	Post: observe.Post, Send: observe.Send, Receive: observe.Receive, Drop: observe.Drop,
	Role: observe.Role, State: observe.State, Count: observe.Count, Value: observe.Value, Wire: observe.Wire,
}

// Public returns an event as users see it. It reports false for a kind that they don't.
func (e *Event) Public() (observe.Event, bool) {
	kind := publicKinds[e.Kind]
	return observe.Event{
		At: e.At, Kind: kind, Node: e.Node,
		From: e.From, To: e.To, Next: e.Peer, Message: e.Message, Bytes: e.Bytes, Hops: e.Hops, Routing: e.Routing,
		Query: e.Query, Item: e.Item, Version: e.Version, Origin: e.Origin, Since: e.Since, Staleness: e.Staleness,
		Text: e.Text, Sample: e.Sample,
	}, kind != ""
}

// FromPublic is the inverse of Public. It reports false for a kind that no Event has.
func FromPublic(e observe.Event) (Event, bool) {
	kind := slices.Index(publicKinds[:], e.Kind)
	return Event{
		At: e.At, Kind: Kind(kind), Node: e.Node,
		From: e.From, To: e.To, Peer: e.Next, Message: e.Message, Bytes: e.Bytes, Hops: e.Hops, Routing: e.Routing,
		Query: e.Query, Item: e.Item, Version: e.Version, Origin: e.Origin, Since: e.Since, Staleness: e.Staleness,
		Text: e.Text, Sample: e.Sample,
	}, kind >= 0 && e.Kind != ""
}
