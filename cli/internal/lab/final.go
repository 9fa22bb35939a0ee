package lab

import (
	"context"
	"fmt"
	"maps"
	"slices"

	"github.com/hopcache/hopcache/internal/live/wire"
	"github.com/hopcache/hopcache/live"
)

// finalCheck asks each node that is up for its status, and each owner for what it has. The world stands still meanwhile.
func (h *hub) finalCheck(ctx context.Context) error {
	up := 0
	for _, node := range h.nodes {
		if node.ctx != nil {
			node.order(order{Status: true})
			up++
		}
	}
	if err := h.await(ctx, func() bool { return len(h.statuses) == up }); err != nil {
		return err
	}
	h.timing = h.load.timing() // each node has now told of all that it was late for
	for _, item := range h.calls.updated() {
		owner := h.nodes[h.world.Setup().SourceOf(item)]
		if owner.ctx == nil {
			continue
		}
		check := h.calls.check(item, h.now())
		owner.order(order{Call: check})
		if err := h.await(ctx, func() bool { return !h.calls.isOpen(check) }); err != nil {
			return err
		}
	}
	return nil
}

func (h *hub) await(ctx context.Context, done func() bool) error {
	ctx, cancel := context.WithTimeoutCause(ctx, patience, errSilent)
	defer cancel()
	for h.err == nil && !done() {
		select {
		case r := <-h.children.reports:
			if r.Packet == nil {
				h.take(r)
			}
		case <-ctx.Done():
			return context.Cause(ctx)
		}
	}
	return h.err
}

// troubles returns what the nodes that were up at the end say they did, and a simulated node never does.
func troubles(statuses []live.Status) (notes []string) {
	healthy := []string{"before_start", "repeat", "down"} // causes of drops that a simulated node has too, uncounted
	counts := map[string]uint64{}
	for _, status := range statuses {
		counts["reads that a node refused as too many"] += status.Gets.Busy
		for cause, count := range status.Restarts {
			counts["times that a node started its scheme anew, for the cause "+cause] += count
		}
		for cause, count := range status.Dropped {
			if cause == string(wire.NoDevice) {
				counts["messages for a device that does not exist, since "+otherNumbers] += count
			} else if !slices.Contains(healthy, cause) {
				counts["datagrams that a node dropped, for the cause "+cause] += count
			}
		}
	}
	for _, what := range slices.Sorted(maps.Keys(counts)) {
		if counts[what] > 0 {
			notes = append(notes, fmt.Sprintf("%s: %d", what, counts[what]))
		}
	}
	return notes
}
