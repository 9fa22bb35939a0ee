package cluster

import "github.com/hopcache/hopcache/sim"

// lostTouch begins an absence, unless one is under way. It dates it back, because silence takes
// some hellos to notice.
func (n *Node) lostTouch() {
	n.absentSince = min(n.absentSince, n.ctx.Now().Add(-n.params.silence(n.ctx)))
}

// inTouch ends an absence, if one is under way.
func (n *Node) inTouch(head sim.NodeID) {
	since := n.absentSince
	if since == sim.Never {
		return
	}
	n.absentSince = sim.Never
	n.tell(Returned{Head: head, Since: since})
}
