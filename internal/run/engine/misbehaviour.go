package engine

import (
	"reflect"

	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/internal/run/scenario"
	"github.com/hopcache/hopcache/internal/world/radio"
	"github.com/hopcache/hopcache/internal/world/workload"
	"github.com/hopcache/hopcache/sim"
)

// conduct is how a node treats the others.
type conduct uint8

const (
	honest conduct = iota
	selfish
	flooding
)

// noSuchItem is the cause of the drop of a request for an item that does not exist.
const noSuchItem radio.Cause = "no_such_item"

// uncounted is the id of every query of a node that is not honest. No observer hears of them.
const uncounted = -1

// scheduleMisbehaviour makes the last nodes selfish, and sets those before them flooding.
func (w *World) scheduleMisbehaviour() {
	m := &w.plan.Misbehaviour
	span := w.selfishNodes()
	w.awaited = map[sim.NodeID]awaited{}
	for id := span.First; id < span.End; id++ {
		w.nodes[id].conduct, w.awaited[id] = selfish, awaited{}
	}
	firstSelfish := int(span.First)
	for i := firstSelfish - m.Flooding; i < firstSelfish; i++ {
		id := sim.NodeID(i)
		w.nodes[id].conduct = flooding
		w.repeat(id, workload.Arrivals{Mean: m.FloodInterval}, w.stream("flooding", i), func(rand *sim.Rand) {
			item := rand.IntN(w.setup.Items)
			if rand.Chance(m.FloodMissing) {
				item += w.setup.Items
			}
			w.flood(id, sim.Item(item))
		})
	}
}

// flood issues a query that is about to time out, so that the scheme sends it once. With retries, the
// rate of a flood would depend on the scheme, and rise when a firewall drops it.
func (w *World) flood(id sim.NodeID, item sim.Item) {
	n := &w.nodes[id]
	if n.cache == nil || n.absent {
		return
	}
	n.cache.Remove(item)
	w.tell(id, consistency.Query{ID: uncounted, Item: item, Issued: w.Clock.Now() + 1 - sim.Time(w.setup.Timeout)})
}

// refuses reports whether a node is a source, and the message names an item that does not exist.
// Such a message loads the network all the way, but no scheme's source has to expect it.
func (w *World) refuses(at sim.NodeID, message sim.Message) bool {
	m := &w.plan.Misbehaviour
	if m.Flooding == 0 || m.FloodMissing == 0 || w.plan.Node(at).Part != scenario.Source {
		return false
	}
	return contains(reflect.ValueOf(message), func(v reflect.Value) bool {
		return v.Type() == reflect.TypeFor[sim.Item]() && v.Int() >= int64(w.setup.Items)
	})
}

// contains reports whether a value, or any part of it, is a wanted one.
func contains(v reflect.Value, wanted func(reflect.Value) bool) bool {
	if !v.IsValid() {
		return false
	}
	if wanted(v) {
		return true
	}
	switch v.Kind() {
	case reflect.Pointer, reflect.Interface:
		return contains(v.Elem(), wanted)
	case reflect.Struct:
		for i := range v.NumField() {
			if contains(v.Field(i), wanted) {
				return true
			}
		}
	case reflect.Slice, reflect.Array:
		for i := range v.Len() {
			if contains(v.Index(i), wanted) {
				return true
			}
		}
	default:
	}
	return false
}
