package engine

import (
	"reflect"

	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/internal/run/event"
	"github.com/hopcache/hopcache/internal/world/routing"
	"github.com/hopcache/hopcache/sim"
)

// A selfish node sends nothing but requests for the items that it is itself waiting for. That rule
// needs no knowledge of a scheme: to the others, all else that the node would have sent is lost.
// The routing keeps the same rule for its own packets and for floods.

// awaited is the items for which one selfish node waits, each with the end of its latest query.
type awaited map[sim.Item]sim.Time

// selfishNodes are the last ones.
func (w *World) selfishNodes() routing.Span {
	return routing.Span{First: sim.NodeID(w.plan.Nodes - w.plan.Misbehaviour.Selfish), End: sim.NodeID(w.plan.Nodes)}
}

// allows reports whether a node sends a message of its behaviour. Otherwise it counts as dropped.
func (w *World) allows(from, to sim.NodeID, message sim.Message) bool {
	if w.nodes[from].conduct != selfish || w.isOwnRequest(from, message) {
		return true
	}
	w.emit(event.Event{Kind: event.Drop, Node: from, From: from, To: to, Message: message, Text: string(routing.Selfish)})
	return false
}

// isOwnRequest reports whether a message names an item for which the node waits, and offers no copy.
func (w *World) isOwnRequest(node sim.NodeID, message sim.Message) bool {
	isAwaited := func(v reflect.Value) bool {
		return v.Type() == reflect.TypeFor[sim.Item]() && w.awaited[node][sim.Item(v.Int())] > w.Clock.Now()
	}
	isCopy := func(v reflect.Value) bool { return v.Type() == reflect.TypeFor[consistency.Copy]() }
	content := reflect.ValueOf(message)
	return contains(content, isAwaited) && !contains(content, isCopy)
}
