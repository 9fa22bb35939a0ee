// Package scripts has four everyday scripts for actortest.Explore. They name no scheme, no message and no fault.
package scripts

import (
	"errors"
	"testing"
	"time"

	"github.com/hopcache/hopcache/actors/actortest"
	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/sim"
)

// Script is one, with its name.
type Script struct {
	Name string
	Play func(*actortest.Network)
}

// All returns the scripts. Each has four or five nodes, with the source.
func All() []Script {
	return []Script{{"one group", oneGroup}, {"two groups", twoGroups}, {"a battery runs low", lowBattery}, {"a node travels", traveller}}
}

// Levels returns the settings for a strong promise, and for one that a few seconds can break.
func Levels() [][]string {
	return [][]string{{"consistency.level=strong"}, {"consistency.level=delta", "consistency.delta=3s"}}
}

// FindBrokenPromise fails the test unless some script breaks the scheme's promise at some level. It
// tries the short searches first, and stops at the first find.
func FindBrokenPromise(t *testing.T, scheme consistency.Scheme) {
	t.Helper()
	for _, combinations := range []int{0, 1500, 5000} {
		for _, level := range Levels() {
			for _, script := range All() {
				tried, err := actortest.Search(scheme, script.Play, combinations, level...)
				if err == nil {
					continue
				}
				if failure, ok := errors.AsType[*actortest.Failure](err); !ok || failure.Property != "keeps its promise" {
					t.Fatalf("%s: want a broken promise, got: %v", script.Name, err)
				}
				t.Logf("%s, after %d singles and %d combinations: %v", script.Name, tried.Singles, tried.Combinations, err)
				return
			}
		}
	}
	t.Error("no script breaks the promise")
}

// ask makes nodes ask for an item, one after the other.
func ask(net *actortest.Network, item sim.Item, nodes ...*actortest.Node) {
	for _, node := range nodes {
		node.Query(item)
		net.Advance(time.Second)
	}
}

func update(net *actortest.Network, item sim.Item) {
	net.Update(item)
	net.Advance(time.Second)
}

func add(net *actortest.Network, x, joules float64) *actortest.Node {
	return net.Node(actortest.At(x, 0), actortest.Joules(joules))
}

func oneGroup(net *actortest.Network) {
	_, a, b := add(net, 100, 100), add(net, 150, 80), add(net, 200, 60)
	net.Advance(4 * time.Second)
	net.Deviate()
	ask(net, 0, a, b)
	update(net, 0)
	ask(net, 0, a)
	update(net, 0)
	b.Query(1) // and an update on its heels
	net.Advance(100 * time.Millisecond)
	update(net, 1)
}

// twoGroups is a line with the strongest nodes out of each other's range.
func twoGroups(net *actortest.Network) {
	near, _, far, last := add(net, 200, 100), add(net, 350, 60), add(net, 550, 90), add(net, 650, 50)
	net.Advance(4 * time.Second)
	net.Deviate()
	for range 2 {
		ask(net, 0, near)
		net.Advance(2 * time.Second)
		ask(net, 0, last, far)
		update(net, 0)
	}
}

func lowBattery(net *actortest.Network) {
	first, second, third := add(net, 100, 100), add(net, 150, 80), add(net, 200, 60)
	net.Advance(4 * time.Second)
	net.Deviate()
	ask(net, 0, third, first)
	first.Drain(50)
	update(net, 0)
	ask(net, 0, third, first)
	second.Drain(40)
	net.Advance(4 * time.Second)
	ask(net, 0, second)
	update(net, 0)
}

// traveller takes its copies from one end of the line to the other, while two items change.
func traveller(net *actortest.Network) {
	near, mover, far, middle := add(net, 200, 100), add(net, 100, 60), add(net, 500, 90), add(net, 350, 50)
	net.Advance(4 * time.Second)
	net.Deviate()
	ask(net, 0, mover)
	ask(net, 1, near)
	mover.MoveTo(600, 0)
	net.Advance(4 * time.Second)
	ask(net, 0, far)
	update(net, 0)
	ask(net, 1, far, mover)
	update(net, 1)
	net.Advance(3 * time.Second)
	ask(net, 0, near, middle)
}
