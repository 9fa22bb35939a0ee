package cluster

import (
	"slices"
	"time"

	"github.com/hopcache/hopcache/actors"
	"github.com/hopcache/hopcache/sim"
	"github.com/hopcache/hopcache/sim/ordered"
)

// survey is what a node has learnt of the backbone within two hops, all of it from hellos.
type survey struct {
	ctx    *actors.Context
	params *Params
	peers  ordered.Map[sim.NodeID, peer]
}

// peer is a neighbour, or a source in range.
type peer struct {
	track
	rank      float64
	standing  standing
	contender bool
	links     []Link
	beyond    []sim.NodeID
}

// standing is a node's place with regard to the backbone.
type standing uint8

const (
	asUndecided standing = iota
	asMember
	asSource // it relays, but may be behind a wire, so nobody counts on it to connect others
	asTiredGateway
	asHeadOrGateway
)

func (s standing) serves() bool { return s >= asTiredGateway }

// candidate is the node that looks for a gap.
type candidate struct {
	rank          float64
	serves, tired bool
}

// gap is what the backbone around a node lacks without it.
type gap struct {
	// pieces counts the parts into which the heads and gateways in range fall. It is 1 if they are connected.
	pieces int
	// stray is set if another neighbour touches none of them. Often that one must volunteer too.
	stray bool
}

func (g gap) isNone() bool { return g.pieces <= 1 && !g.stray }

// note takes in a hello, and reports whether it says anything new.
func (s *survey) note(e actors.Envelope, said peer) (news bool) {
	p := s.peers.At(e.From)
	news = p.standing != said.standing || !slices.Equal(p.links, said.links)
	said.track = p.track
	*p = said
	p.measure(s.ctx, s.params, e.Signal)
	return news
}

func (s *survey) forgetSilent() {
	deadline := s.ctx.Now().Add(-s.params.silence(s.ctx))
	s.peers.DeleteFunc(func(_ sim.NodeID, p *peer) bool { return p.heard < deadline })
}

func (s *survey) forgetAll() { s.peers = ordered.Map[sim.NodeID, peer]{} }

// relay says whether the node repeats floods, and route searches unless those are to stay as they are.
func (s *survey) relay(on bool) {
	if s.params.AllSearch {
		s.ctx.SetFloodRelay(on)
	} else {
		s.ctx.SetRelay(on)
	}
}

// lasts reports whether the link to a peer is predicted to hold for this long.
func (s *survey) lasts(p *peer, d time.Duration) bool { return p.predicted(s.ctx.Now().Add(d)) <= 1 }

// links lists the heads and gateways in range, but for those that are about to leave it.
func (s *survey) links() []Link {
	var links []Link
	for id, p := range s.peers.All() {
		if p.standing.serves() && s.lasts(p, s.params.Lookahead) {
			links = append(links, Link{id, p.standing == asTiredGateway})
		}
	}
	return links
}

// beyond lists the heads and gateways behind these links, on ways without a tired gateway.
func (s *survey) beyond(links []Link) []sim.NodeID {
	var ids []sim.NodeID
	for _, link := range links {
		if link.Tired {
			continue
		}
		for _, next := range s.peers.Find(link.Node).links {
			if !next.Tired && next.Node != s.ctx.ID() && !slices.Contains(links, next) {
				ids = with(ids, next.Node)
			}
		}
	}
	return ids
}

// serving reports whether a neighbour is a head or a gateway.
func (s *survey) serving(id sim.NodeID) bool {
	p := s.peers.Find(id)
	return p != nil && p.standing.serves()
}

// count returns how many of the caching neighbours fit, and how many there are.
func (s *survey) count(fits func(sim.NodeID, *peer) bool) (fitting, all int) {
	for id, p := range s.peers.All() {
		if p.standing == asSource {
			continue
		}
		all++
		if fits(id, p) {
			fitting++
		}
	}
	return fitting, all
}

// ahead counts the members that outrank the node.
func (s *survey) ahead(self candidate) int {
	ahead, _ := s.count(func(id sim.NodeID, p *peer) bool {
		return !p.standing.serves() && outranks(p.rank, id, self.rank, s.ctx.ID())
	})
	return ahead
}

// isTired reports whether a head of this rank would hand over to most of the node's neighbours.
func (s *survey) isTired(rank float64) bool {
	bar := s.params.bar(rank)
	stronger, all := s.count(func(_ sim.NodeID, p *peer) bool { return p.rank > bar })
	return 2*stronger > all
}

// countsOn reports whether the node takes another for a part of the backbone. It does not count on a tired
// gateway that it could relieve, and so volunteers in its place. A neighbour's own hello is the newer word.
func (s *survey) countsOn(self candidate, link Link) bool {
	p := s.peers.Find(link.Node)
	switch {
	case link.Node == s.ctx.ID():
		return false
	case p == nil:
		return !link.Tired || self.tired
	case p.standing == asTiredGateway:
		return self.rank <= s.params.bar(p.rank)
	}
	return p.standing == asHeadOrGateway
}

// gap looks at the backbone as it would be without the node. A gateway stays for a neighbour until their
// link breaks, but no member volunteers for one that is about to leave.
func (s *survey) gap(self candidate) gap {
	horizon := s.params.Lookahead
	if self.serves {
		horizon = 0
	}
	near, others := make([]sim.NodeID, 0, 32), make([]*peer, 0, 64) // on the stack
	for id, p := range s.peers.All() {
		switch {
		case p.standing == asUndecided || !s.lasts(p, horizon):
		case s.countsOn(self, Link{Node: id}):
			near = append(near, id)
		default:
			others = append(others, p)
		}
	}
	if len(near) == 0 { // it is for the neighbours to reach out
		return gap{stray: self.serves && len(others) > 0}
	}
	pieces, known := s.pieces(self, near)
	isStray := func(p *peer) bool {
		return !slices.ContainsFunc(p.links, func(l Link) bool { return slices.Contains(known, l.Node) })
	}
	return gap{pieces: pieces, stray: slices.ContainsFunc(others, isStray)}
}

// pieces counts the connected parts of these heads and gateways, and returns them together with their links.
func (s *survey) pieces(self candidate, near []sim.NodeID) (count int, known []sim.NodeID) {
	known = append(make([]sim.NodeID, 0, 32), near...)
	piece := make([]int, 0, 32) // for each of the known, the place of one node of its piece
	for i := range near {
		piece = append(piece, i)
	}
	count = len(near)
	for i, id := range near {
		for _, link := range s.reach(self, s.peers.Find(id)) {
			j := slices.Index(known, link.Node)
			switch {
			case j < 0 && s.countsOn(self, link):
				known, piece = append(known, link.Node), append(piece, piece[i])
			case j >= 0 && piece[j] != piece[i]:
				replace(piece, piece[j], piece[i])
				count--
			}
		}
	}
	return count, known
}

// reach returns the nodes to which a head or gateway is connected. A tired node looks a hop further, at
// older news, or it might serve for good to close a gap that is none. The peer must know it to be tired.
func (s *survey) reach(self candidate, p *peer) []Link {
	if !self.tired || slices.Contains(p.links, Link{Node: s.ctx.ID()}) {
		return p.links
	}
	links := slices.Clone(p.links)
	for _, id := range p.beyond {
		links = append(links, Link{Node: id})
	}
	return links
}

func replace(all []int, from, to int) {
	for i := range all {
		if all[i] == from {
			all[i] = to
		}
	}
}
