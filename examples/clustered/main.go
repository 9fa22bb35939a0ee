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
	// The clustering takes its own messages, and passes all others on to the protocol.
	p := protocol{c.Scheme.Node(n), n}
	place := cluster.Start(n.Context, &c.Cluster, p)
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
	return source{c.Scheme.Source(s), cluster.StartSource(s.Context, &c.Cluster)}
}

type source struct{ scheme, backbone actors.Behavior }

func (s source) Receive(e actors.Envelope) {
	s.backbone.Receive(e)
	s.scheme.Receive(e)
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
