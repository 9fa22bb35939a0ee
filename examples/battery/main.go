// Battery shows a head wearing itself out. Its work drains it faster than its members, so the role
// passes round the cluster, until the small batteries are all empty. Then it measures the
// lifetime of a whole network, with radios that are always on and with members that sleep.
package main

import (
	"fmt"
	"log"
	"time"

	"github.com/hopcache/hopcache/actors/actortest"
	"github.com/hopcache/hopcache/consistency/appc"
	"github.com/hopcache/hopcache/sim"
)

func main() {
	if err := actortest.Play(appc.New(), story, "cluster.handover_margin=50%"); err != nil {
		log.Fatal(err)
	}
	if err := measure(); err != nil {
		log.Fatal(err)
	}
}

func story(net *actortest.Network) {
	nodes := []*actortest.Node{
		net.Node(actortest.At(100, 0), actortest.Joules(2.0)),
		net.Node(actortest.At(100, 150), actortest.Joules(1.8)),
		net.Node(actortest.At(230, 70), actortest.Joules(1.6)),
	}
	fmt.Println("   time   node 1             node 2             node 3")
	shown := ""
	for item := sim.Item(0); shown != "downdowndown"; item = (item + 1) % 20 {
		nodes[int(item)%len(nodes)].Query(item)
		net.Advance(time.Second)

		roles, row := "", ""
		for _, node := range nodes {
			roles += node.Role()
			row += fmt.Sprintf("   %-9s %.2f J", node.Role(), node.Energy())
		}
		if roles != shown {
			fmt.Printf("%5.0f s%s\n", net.Now().Seconds(), row)
			shown = roles
		}
	}
}
