package cluster

import "github.com/hopcache/hopcache/sim"

// BackboneHello takes the place of a Hello where there is a backbone. Results count it as one.
type BackboneHello struct {
	Hello   Hello
	Gateway bool
	// Tired is set by a gateway that asks to be relieved, as most of its neighbours are much stronger.
	Tired bool
	// Contender is set by a member that outranks all heads in its range, and so would stay head if it became one.
	Contender bool
	Links     []Link
	// Beyond is sent by a head or gateway. It names those that are two hops from it on the backbone, on
	// ways without a tired gateway.
	Beyond []sim.NodeID
}

// Link names a head or gateway in the sender's range. On the air, Tired is a bit of the id.
type Link struct {
	Node  sim.NodeID
	Tired bool
}

// Size implements sim.Message. The flags and the lengths share two bytes.
func (m BackboneHello) Size() int { return m.Hello.Size() + 2 + word*(len(m.Links)+len(m.Beyond)) }

// Unwrap makes results count the message as a Hello.
func (m BackboneHello) Unwrap() sim.Message { return m.Hello }

func (m BackboneHello) standing(sender sim.NodeID) standing {
	switch {
	case m.Tired:
		return asTiredGateway
	case m.Gateway || m.Hello.Head == sender:
		return asHeadOrGateway
	case m.Hello.Head == sim.Nobody:
		return asUndecided
	}
	return asMember
}

// SourceHello is a source's periodic broadcast, where there is a backbone.
type SourceHello struct{ Links []Link }

// Size implements sim.Message.
func (m SourceHello) Size() int { return word + word*len(m.Links) }
