package coacs

import (
	"slices"

	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/sim"
)

// maxWaiting bounds a caching node's waiting list. The oldest request makes room.
const maxWaiting = 256

// fetch takes the request itself for a confirmation, in case the Listed was lost.
func (k *keeper) fetch(directory sim.NodeID, f Fetch) {
	if !k.confirm(f.Item, directory) {
		k.Send(directory, Delete{Item: f.Item})
	} else if f.Probe {
		k.Send(directory, Alive{})
	}
	k.take(f.Request)
}

// take serves a request, lets it wait, or sends it to the source if the copy has gone.
func (k *keeper) take(r Request) {
	if k.holds(r.Item) {
		k.wake()
		if k.skipped {
			k.skipped = false
			k.upkeep.woken()
		}
		k.upkeep.requested(r)
	}
	if !k.settle(r) {
		k.Count("requests_waitlisted")
		k.waiting = append(k.waiting[max(0, len(k.waiting)+1-maxWaiting):], r)
	}
}

// release goes through the waiting list after copies have been validated.
func (k *keeper) release() {
	k.waiting = slices.DeleteFunc(k.waiting, func(r Request) bool { return k.Now().Sub(r.Sent) >= k.Timeout || k.settle(r) })
}

func (k *keeper) settle(r Request) bool {
	if !k.holds(r.Item) {
		k.Cache.Miss(r.Item)
		k.Send(k.SourceOf(r.Item), r)
		return true
	}
	asOf, ready := k.upkeep.ready(r)
	if ready {
		k.serve(r, asOf)
	}
	return ready
}

func (k *keeper) serve(r Request, asOf sim.Time) {
	c, _ := k.Cache.Serve(r.Item, k.Now())
	reply := Reply{Edition: Edition{c, k.holding(r.Item).changed}, Trail: r.Trail, From: consistency.FromPeer, Served: asOf}
	if r.Trail[0] == k.ID() {
		k.pending.Answer(c, asOf, consistency.FromLocal)
		return
	}
	k.upkeep.serving(&reply)
	sendBack(k.Context, reply)
}
