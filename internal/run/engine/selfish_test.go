package engine

import (
	"testing"

	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/internal/host/agenda"
	"github.com/hopcache/hopcache/sim"
)

type mention struct {
	Items  []sim.Item
	Copies []consistency.Copy
}

func (mention) Size() int { return 4 }

func TestASelfishNodeSendsOnlyRequestsForWhatItAwaits(t *testing.T) {
	const open, timedOut, neverAsked sim.Item = 1, 2, 3
	w := &World{Clock: &agenda.Clock{}, awaited: map[sim.NodeID]awaited{7: {open: 1, timedOut: 0}}}
	for name, c := range map[string]struct {
		message mention
		sent    bool
	}{
		"its own request":               {mention{Items: []sim.Item{open}}, true},
		"a request after its timeout":   {mention{Items: []sim.Item{timedOut}}, false},
		"another's request":             {mention{Items: []sim.Item{neverAsked}}, false},
		"a hello":                       {mention{}, false},
		"an answer for an awaited item": {mention{Copies: []consistency.Copy{{Item: open}}}, false},
	} {
		if got := w.isOwnRequest(7, c.message); got != c.sent {
			t.Errorf("%s: sent is %v", name, got)
		}
	}
}
