package cluster_test

import (
	"fmt"
	"math"
	"slices"
	"testing"
	"time"

	"github.com/hopcache/hopcache/actors"
	"github.com/hopcache/hopcache/actors/actortest"
	"github.com/hopcache/hopcache/cluster"
	"github.com/hopcache/hopcache/consistency/appc"
	"github.com/hopcache/hopcache/internal/testkit"
	"github.com/hopcache/hopcache/sim"
)

// formed is long enough for a pair of gateways to come, and for the redundant ones to go.
const formed = 12 * time.Second

var dozing = []string{"radio.model=dcf", "routing=aodv", "radio.power_save=early", "energy.model=states", "energy.idle=1", "energy.sleep=0"}

// newBackbone has the source out of everyone's range.
func newBackbone(t *testing.T, settings ...string) *actortest.Network {
	t.Helper()
	net := actortest.New(t, appc.New(), append([]string{"cluster.backbone=true"}, settings...)...)
	net.Source().MoveTo(-5000, 0)
	return net
}

func nodeAt(net *actortest.Network, x, y, joules float64) *actortest.Node {
	return net.Node(actortest.At(x, y), actortest.Joules(joules))
}

func expectGateways(t *testing.T, net *actortest.Network, want ...*actortest.Node) {
	t.Helper()
	for _, n := range net.Nodes()[1:] {
		if (n.Role() == cluster.Gateway) != slices.Contains(want, n) {
			t.Fatalf("node %d is %s\n%s", n.ID(), n.Role(), net.Transcript(0, "Hello", "SourceHello"))
		}
	}
}

func TestStrongestMemberBetweenTwoHeadsVolunteersAlone(t *testing.T) {
	net := newBackbone(t)
	node(net, 0, 900)
	node(net, 400, 900)
	node(net, 190, 500)
	strongest := node(net, 200, 520)
	node(net, 210, 510)
	node(net, -100, 800) // stronger, but of no use
	for range formed / (10 * time.Millisecond) {
		net.Advance(10 * time.Millisecond)
		if strongest.Role() != cluster.Gateway {
			expectGateways(t, net)
		}
	}
	expectGateways(t, net, strongest)
}

func TestHeadsThreeHopsApartGetAPairOfGateways(t *testing.T) {
	net := newBackbone(t)
	node(net, 0, 900)
	left, right := node(net, 200, 500), node(net, 400, 500)
	node(net, 600, 900)
	net.Advance(formed)
	expectGateways(t, net, left, right)
}

func TestNoPairFormsBesideASingleGateway(t *testing.T) {
	net := newBackbone(t)
	node(net, 0, 900)
	node(net, 400, 900)
	single := node(net, 200, 500)
	nodeAt(net, 100, 150, 520)
	nodeAt(net, 300, 150, 520)
	net.Advance(formed)
	expectGateways(t, net, single)
}

func TestRedundantGatewayWithdraws(t *testing.T) {
	net := newBackbone(t)
	node(net, 0, 900)
	gateway, far := node(net, 200, 500), node(net, 400, 900)
	net.Advance(formed)
	expectGateways(t, net, gateway)

	far.Crash()
	net.Advance(settle)
	expectGateways(t, net)
}

func TestLostGatewayIsReplaced(t *testing.T) {
	net := newBackbone(t)
	node(net, 0, 900)
	node(net, 400, 900)
	first, second := node(net, 200, 520), node(net, 200, 500)
	net.Advance(formed)

	first.Crash()
	net.Advance(formed)
	expectGateways(t, net, second)
}

func TestGatewayIsReplacedBeforeItsLinkBreaks(t *testing.T) {
	net := newBackbone(t, "cluster.lookahead=4s")
	node(net, 0, 900)
	node(net, 400, 900)
	leaver, second := node(net, 200, 520), node(net, 200, 500)
	net.Advance(formed)

	leaver.Walk(0, 0, 5) // out of the second head's range after 10 s
	net.Await(9*time.Second, "a second gateway", func() bool { return second.Role() == cluster.Gateway })
	net.Advance(formed)
	expectGateways(t, net, second)
}

func TestTiredGatewayIsRelievedOnlyByTheMarginAndTheLead(t *testing.T) {
	net := newBackbone(t, "cluster.handover_lead=100")
	node(net, 0, 900)
	node(net, 400, 900)
	first, second := node(net, 200, 520), node(net, 200, 500)
	net.Advance(formed)

	first.Drain(100) // by the margin of a tenth, but not by the lead
	net.Advance(formed)
	expectGateways(t, net, first)

	first.Drain(30)
	net.Await(formed, "the withdrawal", func() bool { return first.Role() == cluster.Member })
	expectGateways(t, net, second) // at once, so there was no gap
}

func TestTiredGatewayIsRelievedByAPairAndStaysWithoutRelief(t *testing.T) {
	net := newBackbone(t)
	node(net, 0, 900)
	node(net, 400, 900)
	single := node(net, 200, 500)
	left, right := nodeAt(net, 100, 150, 500), nodeAt(net, 300, 150, 500)
	net.Advance(formed)

	single.Drain(300)
	net.Advance(formed)
	expectGateways(t, net, left, right)

	right.Crash()
	net.Advance(formed)
	expectGateways(t, net, single)
}

// Six nodes stand in a ring. The way round it has three between the neighbours of the last.
func TestOnlyATiredNodeTrustsALongWayRound(t *testing.T) {
	for joules, want := range map[float64]string{880: cluster.Gateway, 100: cluster.Member} {
		net := newBackbone(t)
		var last *actortest.Node
		for i, charge := range []float64{900, 880, 900, 880, 900, joules} {
			sin, cos := math.Sincos(float64(i) * math.Pi / 3)
			last = nodeAt(net, 200*cos, 200*sin, charge)
		}
		net.Advance(2 * formed)
		if got := last.Role(); got != want {
			t.Errorf("with %v J the last node is %s, want %s", joules, got, want)
		}
	}
}

func TestTiredHeadWithoutMembersHandsOverToAnotherCluster(t *testing.T) {
	net := newBackbone(t)
	other, neighbour, lone := node(net, 0, 900), node(net, 200, 850), node(net, 400, 100)
	net.Advance(formed)
	if lone.Role() != cluster.Head {
		t.Fatalf("the lone node is %s, though its neighbour would lose the merge with its own head", lone.Role())
	}

	other.Drain(60) // less than the margin
	net.Advance(formed)
	if neighbour.Role() != cluster.Head || lone.Head() != neighbour.ID() || other.Head() != neighbour.ID() {
		t.Errorf("the neighbour is %s, and the others follow %d and %d", neighbour.Role(), lone.Head(), other.Head())
	}
}

func TestResigningHeadServesOnIfItIsNeeded(t *testing.T) {
	net := newBackbone(t)
	net.Source().MoveTo(-200, 0)
	old := node(net, 0, 900)
	node(net, 200, 800)
	net.Advance(formed)

	old.Drain(500)
	net.Await(settle, "the handover", func() bool { return old.Role() != cluster.Head })
	expectGateways(t, net, old)
}

func TestBackboneReachesOutToASource(t *testing.T) {
	for _, settings := range [][]string{nil, {"backhaul.access_points=[[0, 0]]"}} {
		net := newBackbone(t, settings...)
		net.Source().MoveTo(0, 0)
		stronger := node(net, 200, 520)
		node(net, 200, 500)
		node(net, 400, 900)
		net.Advance(formed)
		expectGateways(t, net, stronger)
	}
}

func TestBackboneStaysAwakeAndMembersSleep(t *testing.T) {
	net := newBackbone(t, append(dozing, "cluster.handover_margin=10")...)
	net.Source().MoveTo(-200, 0)
	nodes := []*actortest.Node{node(net, 0, 900), node(net, 200, 700), node(net, 400, 900), node(net, 500, 500)}
	net.Advance(formed)
	expectGateways(t, net, nodes[1])

	var before []float64
	for _, n := range nodes {
		before = append(before, n.Energy())
	}
	net.Advance(10 * time.Second)
	for i, want := range []float64{10, 10, 10, 2} {
		if used := before[i] - nodes[i].Energy(); math.Abs(used-want) > 0.1 {
			t.Errorf("the %s used %.2f J in 10 s, want %v", nodes[i].Role(), used, want)
		}
	}

	// Between two windows: the search, the lookup over four hops and the reply wait for none.
	net.Advance(45 * time.Millisecond)
	asked := net.Now()
	nodes[3].Query(1).ExpectAnswer()
	if took := net.Now().Sub(asked); took > 100*time.Millisecond {
		t.Errorf("a member's query took %v\n%s", took, net.Transcript(asked))
	}
}

func TestSleepersHearJustEnoughOfAMembersHellos(t *testing.T) {
	net := newBackbone(t, append(dozing, "cluster.handover_margin=10")...)
	node(net, 0, 900)
	member := node(net, 100, 500)
	heard := 0
	net.Node(actortest.At(300, 0), actortest.Joules(500), actortest.Running(counting[cluster.BackboneHello](&heard)))
	net.Advance(formed)

	heard = 0
	net.Advance(30 * time.Second)
	if member.Role() != cluster.Member || heard < 9 || heard > 11 {
		t.Errorf("a sleeper heard %d of 30 hellos of a %s, want every third", heard, member.Role())
	}
}

func TestBackboneOfAFieldAtRestConnectsItAndIsSmall(t *testing.T) {
	for seed := range testkit.Seeds(2, 30) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			net := newBackbone(t, "nodes=121", fmt.Sprint("seed=", seed))
			f, rand := field{net, map[*actortest.Node][2]float64{}}, sim.NewRand(uint64(seed), "test", 0)
			for range 120 {
				x, y := rand.Between(0, 1000), rand.Between(0, 1000)
				f.places[nodeAt(net, x, y, 1000)] = [2]float64{x, y}
			}
			net.Advance(2 * formed)

			all := net.Nodes()[1:]
			backbone := slices.DeleteFunc(slices.Clone(all), func(n *actortest.Node) bool { return n.Role() == cluster.Member })
			if got, want := f.reached(all[0], backbone), f.reached(all[0], all); got != want || len(backbone) > 40 {
				t.Errorf("a backbone of %d nodes connects %d of %d", len(backbone), got, want)
			}
		})
	}
}

// reached counts the nodes to which a path leads from one, over these relays.
func (f field) reached(from *actortest.Node, relays []*actortest.Node) int {
	found := []*actortest.Node{from}
	for i := 0; i < len(found); i++ {
		for _, n := range f.Nodes()[1:] {
			if (i == 0 || slices.Contains(relays, found[i])) && f.inRange(found[i], n) && !slices.Contains(found, n) {
				found = append(found, n)
			}
		}
	}
	return len(found)
}

// counting is a behaviour that counts the messages of one type.
func counting[M sim.Message](count *int) func(*actors.Context) actors.Behavior {
	return func(*actors.Context) actors.Behavior { return counter[M]{count} }
}

type counter[M sim.Message] struct{ count *int }

func (c counter[M]) Receive(e actors.Envelope) {
	if _, ok := e.Message.(M); ok {
		*c.count++
	}
}

func TestUnderPowerSaveOnlyASecondWrongDigestBringsABeaconRequest(t *testing.T) {
	net := actortest.New(t, appc.New(), dozing...)
	head, member := node(net, 0, 900), node(net, 100, 500)
	net.Advance(settle)

	for hellos, want := range []int{0, 1} {
		head.Deliver(member, cluster.Hello{Energy: 400, Head: head.ID(), Digest: 1})
		if got := len(actortest.Sent[cluster.BeaconRequest](net)); got != want {
			t.Errorf("after %d wrong digests the head has sent %d requests, want %d", hellos+1, got, want)
		}
	}
}

func TestNewNodeRelaysUntilTheBackboneHasHadTimeToForm(t *testing.T) {
	net := newBackbone(t, "appc.notify=all")
	net.Source().MoveTo(0, 0)
	node(net, 200, 500)
	far := node(net, 400, 900)
	net.Update(1)
	actortest.Expect[appc.Invalidate](far)
	expectGateways(t, net)
}
