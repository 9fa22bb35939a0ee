// Cluster narrates a small APPC network step by step: an election, three queries, and an update.
//
//	0 source --- 1 --- 2 --- 3 --- 4     200 m apart, with a radio range of 250 m
package main

import (
	"fmt"
	"log"
	"time"

	"github.com/hopcache/hopcache/actors/actortest"
	"github.com/hopcache/hopcache/consistency/appc"
)

func main() {
	if err := actortest.Play(appc.New(), story); err != nil {
		log.Fatal(err)
	}
}

func story(net *actortest.Network) {
	one := net.Node(actortest.At(200, 0), actortest.Joules(600))
	net.Node(actortest.At(400, 0), actortest.Joules(900))
	three := net.Node(actortest.At(600, 0), actortest.Joules(700))
	four := net.Node(actortest.At(800, 0), actortest.Joules(800))

	step := func(title string, act func()) {
		began := net.Now()
		act()
		net.Advance(2 * time.Second)
		fmt.Printf("%s\n%s\n", title, net.Transcript(began, "Hello", "Advert"))
		net.Advance(time.Millisecond)
	}
	step("Election: nodes 2 and 4 have more energy than their neighbours, and become heads.",
		func() { net.Advance(2 * time.Second) })
	step("Node 1 asks for item 7. Nobody has it, so its head pulls it from the source.",
		func() { one.Query(7) })
	step("Node 3 asks for it. Its head finds a copy through its tables, and the source is spared.",
		func() { three.Query(7) })
	step("Node 4 asks for it, in the next cluster.",
		func() { four.Query(7) })
	step("The item changes. The source invalidates the copies, commits, and pushes the new version.",
		func() { net.Update(7) })
	step("Node 3 asks again, and has the new version already.",
		func() { three.Query(7) })
}
