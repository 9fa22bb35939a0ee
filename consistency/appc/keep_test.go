package appc_test

import (
	"testing"
	"time"

	"github.com/hopcache/hopcache/actors/actortest"
	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/consistency/appc"
)

const headsKeep = "appc.heads_keep=true"

func TestHeadsKeepWhatTheyPassOnAndAskNoMember(t *testing.T) {
	c := newTwoClusters(t, appc.New(), headsKeep)
	c.fetch(c.a, c.b, c.far)

	copyAt(t, c.head)
	copyAt(t, c.farHead)
	if fetches := actortest.Sent[appc.Fetch](c.Network); len(fetches) > 0 {
		t.Errorf("members were asked: %+v", fetches)
	}
}

func TestHeadKeepsNothingByDefault(t *testing.T) {
	c := newTwoClusters(t, appc.New())
	c.fetch(c.a)
	expectNoCopy(t, c.head)
}

func TestKeptCopyEndsBeforeAStrongUpdateCommits(t *testing.T) {
	c := newTwoClusters(t, appc.New(), headsKeep, strong)
	c.fetch(c.a, c.far)

	c.Update(item)
	c.Await(time.Second, "the commit", func() bool { return c.Version(item) == 1 })
	expectNoCopy(t, c.head)
	expectNoCopy(t, c.farHead)
}

func TestHeadGetsTheDataThoughItsMemberOnlyRenews(t *testing.T) {
	c := newTwoClusters(t, appc.New(), headsKeep, "appc.hot_rate=1000")
	c.fetch(c.a)
	c.head.Crash()
	c.head.Restart()
	c.Advance(30 * time.Second)

	expectAnswer(t, c.a, 0, consistency.FromSource)
	copyAt(t, c.head)
}

// A head has three requests under way at most, so the fourth waits.
func TestKeptCopyAnswersThePullsThatStillWait(t *testing.T) {
	c := newTwoClusters(t, appc.New(), headsKeep)
	c.a.Query(item)
	c.a.Query(item + 1)
	c.a.Query(item + 2)
	c.Advance(time.Microsecond)
	c.b.Query(item).ExpectAnswer()

	if pulls := actortest.Sent[appc.Pull](c.Network); len(pulls) != 3 {
		t.Errorf("the source was asked %+v, want three pulls", pulls)
	}
}

func TestUnderPowerSaveOneBroadcastDropsTheCopiesOfSeveralMembers(t *testing.T) {
	c := newTwoClusters(t, appc.New(), "radio.model=dcf", "routing=aodv", "radio.power_save=early")
	c.fetch(c.a, c.b)

	c.Update(item)
	actortest.Expect[appc.Drop](c.a)
	actortest.Expect[appc.Drop](c.b)
	if drops := actortest.Sent[appc.Drop](c.Network); len(drops) != 1 {
		t.Errorf("the head sent %+v, want one broadcast", drops)
	}
}
