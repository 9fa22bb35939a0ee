package ripple

import (
	"testing"
	"time"

	"github.com/hopcache/hopcache/actors/actortest"
	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/sim"
)

func TestNothingIsSentWithoutAQuery(t *testing.T) {
	net, _ := chain(t, 2, eager)
	net.Update(0)
	net.Advance(time.Minute)
	expectCount[sim.Message](t, net, 0)
}

func TestAMissCostsOneAskAndOneAnswerAHop(t *testing.T) {
	net, nodes := chain(t, 3)
	fetch(net, nodes[2], 0)

	expectAnswer(t, nodes[2].Query(1), 0, consistency.FromSource)
	net.Advance(time.Minute)
	expectCount[Ask](t, net, 3)
	expectCount[Answer](t, net, 3)
	expectCount[sim.Message](t, net, 6)
}

func TestAMissEndsAtTheFirstValidCopy(t *testing.T) {
	net, nodes := chain(t, 4)
	fetch(net, nodes[3], 0)
	fetch(net, nodes[1], 1)

	expectAnswer(t, nodes[3].Query(1), 0, consistency.FromPeer)
	expectCount[Ask](t, net, 2)
}

func TestAllWhoOverhearAnAnswerKeepIt(t *testing.T) {
	for setting, from := range map[string]consistency.Origin{"true": consistency.FromLocal, "false": consistency.FromSource} {
		net, nodes := chain(t, 1, "ripple.overhear="+setting)
		bystander := net.Node(actortest.At(-200, 0))
		fetch(net, nodes[0], 0)
		expectAnswer(t, bystander.Query(0), 0, from)
	}
}

func TestAnOverheardCopyEvictsOnlyAnExpiredOne(t *testing.T) {
	net, nodes := chain(t, 1, "cache.size=500B", "ripple.changes=0")
	bystander := net.Node(actortest.At(-200, 0))
	fetch(net, bystander, 0)
	fetch(net, nodes[0], 1)
	expectAnswer(t, bystander.Query(0), 0, consistency.FromLocal)

	net.Advance(delta)
	fetch(net, nodes[0], 2)
	expectAnswer(t, bystander.Query(2), 0, consistency.FromLocal)
}

func TestThoseWhoWaitForAnItemShareOneAskAndOneAnswer(t *testing.T) {
	net, nodes := chain(t, 2)
	other := net.Node(actortest.At(400, 50))
	fetch(net, nodes[1], 0)

	first, second := nodes[1].Query(1), other.Query(1)
	first.ExpectAnswer()
	second.ExpectAnswer()
	expectCount[Ask](t, net, 2) // the first node's came before the last action
	expectCount[Answer](t, net, 2)
}

func TestDataIsNotSentToANodeThatHasIt(t *testing.T) {
	net, nodes := chain(t, 2)
	fetch(net, nodes[1], 0)
	nodes[0].Crash() // so that the relay has no data either
	nodes[0].Restart()
	net.Advance(delta)

	expectAnswer(t, nodes[1].Query(0), 0, consistency.FromSource)
	for _, m := range actortest.Sent[Answer](net) {
		if m.CarriesItem() {
			t.Errorf("%+v carries the item", m)
		}
	}
}

func TestALostAnswerIsSentAgainWithAcknowledgement(t *testing.T) {
	net, nodes := chain(t, 1)
	bystander := net.Node(actortest.At(-200, 0))
	fetch(net, nodes[0], 0)
	actortest.Drop[Answer](net).Times(2)

	answer := nodes[0].Query(1).ExpectAnswer()
	if answer.Latency > 100*time.Millisecond {
		t.Errorf("the answer took %v", answer.Latency)
	}
	actortest.ExpectNone[Answer](bystander, time.Second)
}

func TestALateAnswerIsNotSentTwice(t *testing.T) {
	net, nodes := chain(t, 1, "radio.model=dcf", "workload.item_size=20KB") // 160 ms on the air
	fetch(net, nodes[0], 0)

	nodes[0].Query(1).ExpectAnswer()
	net.Advance(time.Second)
	expectCount[Offer](t, net, len(actortest.Sent[Ask](net))-1)
	expectCount[Answer](t, net, 1)
}

func TestAskingEndsWithTheQuery(t *testing.T) {
	net, nodes := chain(t, 2)
	fetch(net, nodes[1], 0)
	actortest.Drop[Ask](net, net.Source())

	nodes[1].Query(1).ExpectTimeout()
	net.Advance(5 * time.Second)
	for _, node := range nodes {
		if len(node.Timers()) > 0 {
			t.Errorf("node %d still has the timers %v", node.ID(), node.Timers())
		}
	}
}

func TestACopyAnswersOnlyTheQueriesFromBeforeItsExpiry(t *testing.T) {
	net, nodes := chain(t, 1, "consistency.delta=0")
	fetch(net, nodes[0], 1)
	late := actortest.Hold[Answer](net).Times(1)
	early := nodes[0].Query(0)
	late.Await()
	net.Update(0)
	net.Advance(time.Millisecond)
	second := nodes[0].Query(0)

	late.Release()
	expectAnswer(t, early, 0, consistency.FromSource)
	expectAnswer(t, second, 1, consistency.FromSource)
}

func TestANodeThatIsCutOffAsksItsNeighbours(t *testing.T) {
	net, nodes := chain(t, 1)
	fetch(net, nodes[0], 0)
	net.Partition(net.Source())
	stranger := net.Node(actortest.At(400, 0))

	expectAnswer(t, stranger.Query(0), 0, consistency.FromPeer)
}

func TestOneOfferStandsForAllHolders(t *testing.T) {
	net, nodes := chain(t, 1)
	net.Node(actortest.At(100, 0))
	fetch(net, nodes[0], 0)
	net.Partition(net.Source())

	net.Node(actortest.At(300, 0)).Query(0).ExpectAnswer()
	net.Advance(time.Second)
	expectCount[Offer](t, net, 1)
}

func TestANodeAsksAtOnceWhenItsRadioIsBack(t *testing.T) {
	net, nodes := chain(t, 1)
	fetch(net, nodes[0], 0)
	nodes[0].Disconnect()
	q := nodes[0].Query(1)
	net.Advance(2 * time.Second)

	nodes[0].Reconnect()
	net.Await(10*time.Millisecond, "the answer", func() bool { return !q.Open() })
}

func TestASourceRelaysForAnother(t *testing.T) {
	net := actortest.New(t, New(), "workload.sources=2")
	net.Nodes()[1].MoveTo(200, 0)
	expectAnswer(t, net.Node(actortest.At(400, 0)).Query(0), 0, consistency.FromSource)
}

func TestARelayPassesOnNoCopyThatExpiredBeforeItWasAsked(t *testing.T) {
	net, nodes := chain(t, 2, "consistency.delta=0")
	fetch(net, nodes[1], 1)
	late := actortest.Hold[Answer](net, nodes[0]).Times(1)
	nodes[0].Query(0)
	late.Await()
	second := nodes[1].Query(0)
	actortest.Expect[Ask](nodes[0])

	late.Release()
	second.ExpectAnswer()
	expectCount[Answer](t, net, 2) // the source's second, and the relay's only one
}

func TestAQueryForAnItemThatDoesNotExistGoesNowhere(t *testing.T) {
	_, nodes := chain(t, 1, "workload.items=20")
	nodes[0].Deliver(nodes[0], consistency.Query{ID: -1, Item: 20})
	nodes[0].ExpectSilence(time.Second)
}

// waitingRelay returns a relay whose own asks are held back, and two neighbours that can ask it.
func waitingRelay(t *testing.T) (net *actortest.Network, relay, first, second *actortest.Node, held *actortest.Rule) {
	t.Helper()
	net, nodes := chain(t, 1)
	first, second = net.Node(actortest.At(400, 0), actortest.Probe()), net.Node(actortest.At(400, 50), actortest.Probe())
	fetch(net, nodes[0], 0)
	return net, nodes[0], first, second, actortest.Hold[Ask](net, net.Source())
}

// far is a bearing that any way beats.
var far = Bearing{Stamp: 1, Cost: highestCost}

func TestOneWhoAsksTwiceIsStillAloneAndGetsADirectAnswer(t *testing.T) {
	net, relay, asker, bystander, held := waitingRelay(t)
	for range 2 {
		relay.Deliver(asker, Ask{Item: 1, Has: sim.NoVersion, Bearing: far, Direct: true})
	}
	held.Await()
	held.Release()

	actortest.Expect[Answer](asker)
	actortest.ExpectNone[Answer](bystander, time.Second)
	expectCount[Answer](t, net, 2)
}

func TestACopyMustBeAsNewAsTheNewestReportOfAnyAsker(t *testing.T) {
	w := want{askers: []asker{{Ask: Ask{Since: 3}}, {Ask: Ask{Since: 7}}, {Ask: Ask{Since: 5}}}}
	if got := w.since(); got != 7 {
		t.Errorf("got %d, want 7", got)
	}
}
