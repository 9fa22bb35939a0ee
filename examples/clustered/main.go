// Clustered starts package cluster under a scheme that has none, and counts what its nodes learn. Try:
//
//	go run ./examples/clustered run --set scheme=census --set cluster.election=degree
package main

import (
	"time"

	"github.com/hopcache/hopcache/actors"
	"github.com/hopcache/hopcache/cli"
	"github.com/hopcache/hopcache/cluster"
	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/consistency/ttl"
	"github.com/hopcache/hopcache/sim"
)

func main() { cli.Main(census{ttl.New(), cluster.Defaults()}) }

type census struct {
	consistency.Scheme
	Cluster cluster.Params `key:"/cluster"`
}

func (census) Name() string    { return "census" }
func (census) Summary() string { return "A fixed TTL, on nodes that form clusters" }

func (c census) Node(n *consistency.Node) actors.Behavior {
	p := protocol{c.Scheme.Node(n), n}
	place := cluster.Start(n.Context, &c.Cluster, p) // which takes its own messages, and passes all others on to p
	n.Every(time.Second, func() {
		n.Observe("neighbours", float64(len(place.Neighbours())))
		if place.IsHead() {
			n.Observe("members", float64(len(place.Members())))
		}
	})
	return p
}

// Source lets a backbone reach the source, under cluster.backbone.
func (c census) Source(s *consistency.Source) actors.Behavior {
	backbone := cluster.StartSource(s.Context, &c.Cluster)
	s.Intercept(actors.Hooks{Receive: func(e *actors.Envelope, _ sim.NodeID) bool { backbone.Receive(*e); return true }})
	return c.Scheme.Source(s)
}

type protocol struct {
	actors.Behavior
	node *consistency.Node
}

// Holdings is what the node's head gets to know.
func (p protocol) Holdings() (all []cluster.Holding) {
	for _, c := range p.node.Cache.Valid(p.node.Now()) {
		all = append(all, cluster.Holding{Item: c.Item, Version: c.Version, Expires: c.Expires})
	}
	return all
}

// HandOver has no work to pass on to the next head.
func (protocol) HandOver(sim.NodeID) sim.Message { return nil }
