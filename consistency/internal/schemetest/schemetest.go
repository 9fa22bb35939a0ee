// Package schemetest has what the tests of several scheme families share.
package schemetest

import (
	"math"
	"slices"
	"testing"

	"github.com/hopcache/hopcache/actors/actortest"
	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/experiment"
	"github.com/hopcache/hopcache/sim"
)

// Run simulates the default scenario on the ideal radio and routing, with some keys changed.
func Run(t *testing.T, settings ...string) *experiment.Result {
	t.Helper()
	s, err := experiment.Load("")
	if err == nil {
		err = s.Set(slices.Concat([]string{"radio.model=ideal", "routing=ideal", "energy.initial=1e9"}, settings)...)
	}
	if err != nil {
		t.Fatal(err)
	}
	result, err := experiment.Run(t.Context(), s)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

// Near fails the test unless got is within 3% of want.
func Near(t *testing.T, what string, got, want float64) {
	t.Helper()
	t.Logf("%s: %.4f for %.4f, %+.2f%%", what, got, want, 100*(got/want-1))
	if !(math.Abs(got/want-1) <= 0.03) {
		t.Errorf("%s is not within 3%% of its closed form", what)
	}
}

// Ask queries item 0, and fails the test unless the answer is this one.
func Ask(t *testing.T, node *actortest.Node, version sim.Version, from consistency.Origin) actortest.Answer {
	t.Helper()
	got := node.Query(0).ExpectAnswer()
	if got.Version != version || got.From != from {
		t.Fatalf("node %d got version %d from %s, want %d from %s", node.ID(), got.Version, got.From, version, from)
	}
	return got
}

// Line adds nodes in a row from the source, each in range of only the one before and the one after.
// Element i is i hops from the source, and element 0 the source itself.
func Line(net *actortest.Network, nodes int) []*actortest.Node {
	for i := range nodes {
		net.Node(actortest.At(float64(200*(i+1)), 0))
	}
	return net.Nodes()
}
