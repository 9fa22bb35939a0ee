// Prefetch is APPC whose nodes, when their user asks for an item, also fetch that source's next one. Try:
//
//	go run ./examples/prefetch compare --schemes appc,ahead
package main

import (
	"github.com/hopcache/hopcache/actors"
	"github.com/hopcache/hopcache/cli"
	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/consistency/appc"
	"github.com/hopcache/hopcache/sim"
)

func main() { cli.Main(ahead{appc.New()}) }

type ahead struct{ consistency.Scheme }

func (ahead) Name() string { return "ahead" }

func (a ahead) Node(n *consistency.Node) actors.Behavior {
	n.Intercept(actors.Hooks{Receive: func(e *actors.Envelope, _ sim.NodeID) bool {
		// A fetch arrives as a query too, and must not bring about the next.
		if q, isQuery := e.Message.(consistency.Query); isQuery && !q.Fetch {
			fetchIfMissing(n, q.Item+sim.Item(n.Sources))
		}
		return true
	}})
	return a.Scheme.Node(n)
}

func fetchIfMissing(n *consistency.Node, item sim.Item) {
	if held, _ := n.Cache.Peek(item); int(item) < n.Items && !held.ValidAt(n.Now()) {
		n.Fetch(item, nil)
	}
}
