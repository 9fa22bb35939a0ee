// Package proxy is the protocol of backhaul.proxy. A client runs no scheme: it sends each query towards the
// source, and the first access point on the way fetches the item by its own scheme.
//
// A fetch begins after the client's query did, so what the scheme promises of the one holds for the other.
package proxy

import (
	"github.com/hopcache/hopcache/actors"
	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/sim"
	"github.com/hopcache/hopcache/sim/lapse"
)

// ProxyRequest is a client's query. Results count messages by name, hence the prefix.
// Its repeats have the same time of issue.
type ProxyRequest struct { //nolint:revive // see above
	Item   sim.Item
	Issued sim.Time
}

// ProxyReply is the reply to a ProxyRequest.
type ProxyReply struct { //nolint:revive // the same
	consistency.Copy
	// Issued is that of the ProxyRequest. The copy may be too stale for a later query.
	Issued sim.Time
	From   consistency.Origin
}

// Size implements sim.Message.
func (ProxyRequest) Size() int { return 4 + 8 }

// Size implements sim.Message.
func (m ProxyReply) Size() int { return m.Copy.Size() + 8 + 4 }

// NewClient returns the behaviour of a node that is no access point.
func NewClient(n *consistency.Node) actors.Behavior {
	return client{consistency.NewPending(n, func(q consistency.Query, _ int) {
		n.Send(n.SourceOf(q.Item), ProxyRequest{q.Item, q.Issued})
	})}
}

type client struct{ pending *consistency.Pending }

func (c client) Receive(e actors.Envelope) {
	switch m := e.Message.(type) {
	case consistency.Query:
		c.pending.Add(m)
	case ProxyReply:
		c.pending.Answer(m.Copy, m.Issued, m.From)
	}
}

// Serve makes an access point answer the clients. Call it before the scheme starts, which then never sees a ProxyRequest.
func Serve(n *consistency.Node) {
	s := &server{Node: n}
	n.Intercept(actors.Hooks{Relay: s.relay})
}

type server struct {
	*consistency.Node
	// requests has the latest of each client and item, until its timeout.
	requests lapse.Map[uint64, *request]
}

type request struct {
	issued sim.Time
	reply  *ProxyReply // nil while the fetch is under way
}

func (s *server) relay(e *actors.Envelope, _ sim.NodeID) (pass bool) {
	m, isRequest := e.Message.(ProxyRequest)
	if !isRequest || int(m.Item) >= s.Items { // the source refuses a request for an item that does not exist
		return true
	}
	s.fetch(e.From, m)
	return false
}

// fetch does one fetch for each query. A repeat waits for that one, since the scheme does its own retries,
// or gets the same reply again. A second fetch would find the copy that the first brought, and count as a hit.
func (s *server) fetch(client sim.NodeID, m ProxyRequest) {
	key := uint64(client)<<32 | uint64(m.Item)
	known, isKnown := s.requests.Live(key, s.Now())
	if isKnown && known.issued == m.Issued {
		if known.reply != nil {
			s.Send(client, *known.reply)
		}
		return
	}
	r := &request{issued: m.Issued}
	s.requests.Put(key, r, s.Now(), s.Now().Add(s.Timeout))
	s.Fetch(m.Item, func(c consistency.Copy, from consistency.Origin) {
		if from == consistency.FromLocal {
			from = consistency.FromPeer
		}
		r.reply = &ProxyReply{c, m.Issued, from}
		s.Send(client, *r.reply)
	})
}
