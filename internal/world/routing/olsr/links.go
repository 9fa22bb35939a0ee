package olsr

import "github.com/hopcache/hopcache/sim"

// linkTuple is all that a node knows of one neighbour: its tuples in the link, neighbour, 2-hop, MPR
// and MPR selector sets (§4.2, §4.3).
type linkTuple struct {
	heardUntil     sim.Time // L_ASYM_time
	symmetricUntil sim.Time // L_SYM_time
	listedUntil    sim.Time // L_time
	selectorUntil  sim.Time // MS_time
	// twoHops is the neighbour's own symmetric neighbours, in order. It counts while the link is symmetric.
	twoHops []twoHop
	relay   bool // the node has chosen it as a multipoint relay (MPR)
}

type twoHop struct {
	node  sim.NodeID
	since sim.Time
}

func (l *linkTuple) symmetric(now sim.Time) bool { return l.symmetricUntil > now }

// selector reports whether the neighbour has chosen this node as a relay.
func (l *linkTuple) selector(now sim.Time) bool { return l.symmetric(now) && l.selectorUntil > now }

// code is §6.2.
func (l *linkTuple) code(now sim.Time) linkCode {
	switch {
	case l.relay:
		return relayLink
	case l.symmetric(now):
		return symmetricLink
	case l.heardUntil > now:
		return asymmetricLink
	}
	return lostLink
}

// writeHello is §6.2. Only a HELLO tells of the relays, so they are chosen now, and not at each change (§8.5).
func (o *router) writeHello(at sim.NodeID) {
	node, now := &o.nodes[at], o.clock.Now()
	node.links.DeleteFunc(func(_ sim.NodeID, link *linkTuple) bool {
		over := link.listedUntil <= now
		if over {
			o.scratch.spare = append(o.scratch.spare, link.twoHops[:0])
		}
		return over
	})
	o.chooseRelays(node)
	listed := o.scratch.listed[:0]
	for neighbour, link := range node.links.All() {
		listed = append(listed, listedLink{neighbour, link.code(now)})
	}
	o.scratch.listed = listed
	node.outbox.hello = o.headers.hellos.Keep(helloMessage{links: o.headers.links.KeepAll(listed), willNever: !o.network.Relays(at)})
}

// receiveHello is §6.4.
func (o *router) receiveHello(at, from sim.NodeID, hello *helloMessage) {
	node, now := &o.nodes[at], o.clock.Now()
	link := o.linkTo(node, from)
	wasSymmetric := link.symmetric(now)
	if !wasSymmetric { // §8.5: a lost neighbour takes its 2-hop and selector tuples with it
		link.twoHops, link.selectorUntil = link.twoHops[:0], 0
	}
	link.sense(hello, at, now)
	changed := link.symmetric(now) != wasSymmetric
	// What lies beyond an unwilling neighbour counts neither for relays (§8.3.1) nor for routes (§10, step 3).
	if link.symmetric(now) && !hello.willNever {
		changed = o.noteTwoHops(at, link, hello) || changed
	}
	if changed {
		node.table.invalidate()
	}
	if wasSymmetric && !link.symmetric(now) && !o.inStep {
		o.checkAdvertisedLinks(at)
	}
}

// linkTo returns a node's link to a neighbour, which it first adds if it is missing (§7.1.1 step 1).
func (o *router) linkTo(node *nodeState, neighbour sim.NodeID) *linkTuple {
	link := node.links.Find(neighbour)
	if link != nil {
		return link
	}
	link = node.links.At(neighbour)
	if last := len(o.scratch.spare) - 1; last >= 0 {
		link.twoHops, o.scratch.spare = o.scratch.spare[last], o.scratch.spare[:last]
	}
	return link
}

// sense takes in what a HELLO says of the link to its receiver (§7.1.1 step 2).
func (l *linkTuple) sense(hello *helloMessage, receiver sim.NodeID, now sim.Time) {
	valid := now.Add(neighbourHold)
	l.heardUntil = valid // step 2.1
	for _, listed := range hello.links {
		if listed.neighbour != receiver {
			continue
		}
		if listed.code == lostLink { // step 2.2.1
			l.symmetricUntil = now
		} else { // step 2.2.2
			l.symmetricUntil, l.listedUntil = valid, valid.Add(neighbourHold)
		}
		if listed.code == relayLink { // §8.4.1
			l.selectorUntil = valid
		}
	}
	l.listedUntil = max(l.listedUntil, valid) // step 2.3
}

// noteTwoHops is §8.2.1, and reports whether anything changed. The latest HELLO alone decides, since
// a node lists a lost neighbour for as long as its earlier HELLOs are valid.
func (o *router) noteTwoHops(at sim.NodeID, link *linkTuple, hello *helloMessage) (changed bool) {
	before, after := link.twoHops, o.scratch.twoHops[:0]
	for _, listed := range hello.links {
		if listed.code < symmetricLink || listed.neighbour == at { // steps 2 and 1.1
			continue
		}
		for len(before) > 0 && before[0].node < listed.neighbour {
			before = before[1:]
		}
		if len(before) > 0 && before[0].node == listed.neighbour {
			after = append(after, before[0])
		} else { // step 1.2
			after = append(after, twoHop{listed.neighbour, o.clock.Now()})
			changed = true
		}
	}
	changed = changed || len(after) != len(link.twoHops)
	link.twoHops, o.scratch.twoHops = append(link.twoHops[:0], after...), after
	return changed
}
