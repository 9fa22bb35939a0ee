// Customscheme adds a scheme to the whole command line. Try:
//
//	go run ./examples/customscheme compare --schemes gossip,appc --set gossip.lifetime=5s
package main

import (
	"time"

	"github.com/hopcache/hopcache/actors"
	"github.com/hopcache/hopcache/cli"
	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/sim"
)

func main() { cli.Main(gossip{Lifetime: 10 * time.Second}) }

type gossip struct {
	Lifetime time.Duration `key:"lifetime" help:"How long a copy serves, at most δ"`
}

func (gossip) Name() string    { return "gossip" }
func (gossip) Summary() string { return "Whoever fetches an item shares it with its neighbours" }

func (gossip) Promise(consistency.Requirement) consistency.Promise { return consistency.PromiseDelta }

func (g gossip) Source(s *consistency.Source) actors.Behavior {
	return source{s, min(g.Lifetime, s.Delta)}
}

func (gossip) Node(n *consistency.Node) actors.Behavior {
	ask := func(q consistency.Query, _ int) { n.Send(n.SourceOf(q.Item), Request{q.Item}) }
	return node{n, consistency.NewPending(n, ask)} // Pending repeats ask until the timeout
}

// The messages. One that embeds a Copy has its size, and counts as data.
type (
	Request struct{ Item sim.Item }
	Reply   struct{ consistency.Copy }
	Share   struct{ consistency.Copy }
)

func (Request) Size() int { return 4 }

// Messages lets the scheme run on live nodes too.
func (gossip) Messages() []sim.Message { return []sim.Message{Request{}, Reply{}, Share{}} }

type source struct {
	*consistency.Source
	lifetime time.Duration
}

func (s source) Receive(e actors.Envelope) {
	switch m := e.Message.(type) {
	case consistency.Update:
		s.Commit(m.Item)
	case Request:
		s.Send(e.From, Reply{s.Copy(m.Item, s.lifetime)})
	}
}

type node struct {
	*consistency.Node
	pending *consistency.Pending
}

func (n node) Receive(e actors.Envelope) {
	switch m := e.Message.(type) {
	case consistency.Query:
		if !n.AnswerFromCache(m) {
			n.pending.Add(m)
		}
	case Reply:
		n.Cache.Put(m.Copy)
		n.pending.Answer(m.Copy, m.Expires, consistency.FromSource)
		n.Broadcast(Share(m))
	case Share:
		n.Cache.Put(m.Copy)
	}
}
