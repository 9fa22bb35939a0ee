// Lean is APPC whose members do not cache what their head already holds. Try:
//
//	go run ./examples/lean compare --schemes appc,lean --set cache.size=2kB
package main

import (
	"github.com/hopcache/hopcache/actors"
	"github.com/hopcache/hopcache/cli"
	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/consistency/appc"
	"github.com/hopcache/hopcache/sim"
)

func main() { cli.Main(lean{appc.New()}) }

// HeldReply is a head's reply, with one more byte to say that the head has that copy itself.
type HeldReply struct{ appc.Reply }

// Size implements sim.Message.
func (m HeldReply) Size() int { return m.Reply.Size() + 1 }

type lean struct{ consistency.Scheme }

func (lean) Name() string            { return "lean" }
func (lean) Messages() []sim.Message { return []sim.Message{HeldReply{}} }

func (l lean) Node(n *consistency.Node) actors.Behavior {
	mark := func(e *actors.Envelope, _ sim.NodeID) bool {
		if m, isReply := e.Message.(appc.Reply); isReply {
			if own, _ := n.Cache.Peek(m.Item); own.Version == m.Version && own.ValidAt(n.Now()) {
				e.Message = HeldReply{m}
			}
		}
		return true
	}
	headHolds := false // the copy in the message that is being handled
	unmark := func(e *actors.Envelope, _ sim.NodeID) bool {
		headHolds = false
		switch m := e.Message.(type) {
		case HeldReply:
			e.Message, headHolds = m.Reply, true
		case actors.Unreachable: // APPC sends its own reply again
			if lost, isMarked := m.Message.(HeldReply); isMarked {
				e.Message = actors.Unreachable{To: m.To, Message: lost.Reply}
			}
		}
		return true
	}
	n.Intercept(actors.Hooks{Send: mark, Receive: unmark})
	n.AdmitIf(func(consistency.Offer) bool { return !headHolds })
	return l.Scheme.Node(n)
}
