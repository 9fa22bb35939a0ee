package experiment_test

import (
	"strings"
	"testing"

	"github.com/hopcache/hopcache/experiment"
	"github.com/hopcache/hopcache/internal/testkit/browsertest"
)

// The source is on mains power, and the other node idles for a fifth of the time.
func TestSilentNodeDrawsTheClosedFormUnderPowerSave(t *testing.T) {
	for _, model := range []string{"dcf", "sinr"} {
		e := run(t, load(t, silentPair, "radio.model="+model, "radio.power_save=standard", "warmup=2s")).Energy
		expectNear(t, model+": joules idle", e.ByState.Idle, 0.819*8*(1+0.2), 1e-9)
		expectNear(t, model+": joules asleep", e.ByState.Sleep, 0.099*8*0.8, 1e-9)
		expectNear(t, model+": joules in all", e.TotalJoules, e.ByState.Idle+e.ByState.Sleep, 1e-9)
	}
}

func runAsleep(t *testing.T, settings ...string) *experiment.Result {
	t.Helper()
	s, err := experiment.Load("appc-sleep")
	if err != nil {
		t.Fatal(err)
	}
	small := []string{"nodes=30", "area.width=550", "area.height=550", "energy.initial=50", "cluster.handover_lead=5", "energy.sleep=0.033"}
	if err := s.Set(append(small, settings...)...); err != nil {
		t.Fatal(err)
	}
	return run(t, s)
}

func TestElectionByEnergyPaysOnlyWhereMembersSleep(t *testing.T) {
	asleep := runAsleep(t, "duration=170s")
	s := asleep.Energy.ByState
	expectNear(t, "joules in all, with deaths", asleep.Energy.TotalJoules, s.Send+s.Receive+s.Idle+s.Sleep, 1e-6)
	if c := asleep.Clusters; *c.BackboneMean <= c.HeadsMean || *c.BackboneMean > 10 {
		t.Errorf("the backbone has %.1f nodes, of which %.1f are heads", *c.BackboneMean, c.HeadsMean)
	}
	for _, rival := range []string{"radio.power_save=off", "cluster.election=lowest-id"} {
		death := *runAsleep(t, "duration=70s", rival).Energy.FirstDeathSeconds
		if got := *asleep.Energy.FirstDeathSeconds; got < 1.5*death {
			t.Errorf("the first death comes at %.0f s, and with %s at %.0f s", got, rival, death)
		}
	}
}

func TestBackboneSparesRepeatsOfFloodsAndOfSearchesUnlessAllSearch(t *testing.T) {
	sent := func(settings ...string) (floods, searches float64) {
		common := []string{"radio.power_save=off", "aodv.variant=ns2", "appc.notify=all", "warmup=12s", "duration=40s", "mobility.speed=15"}
		r := runAsleep(t, append(common, settings...)...)
		return float64(r.Network.ByMessage["Invalidate"]), float64(r.Network.ByMessage["RouteRequest"])
	}
	floods, searches := sent("cluster.backbone=false")
	fewFloods, fewSearches := sent()
	fairFloods, fairSearches := sent("cluster.all_search=true")
	if max(fewFloods, fairFloods) > floods/2 || fewSearches > min(searches, fairSearches)/2 {
		t.Errorf("without a backbone, with one, and with all_search: %v, %v and %v invalidations; %v, %v and %v route requests",
			floods, fewFloods, fairFloods, searches, fewSearches, fairSearches)
	}
}

func TestPowerSaveThatCannotWorkIsRefused(t *testing.T) {
	for setting, want := range map[string]string{
		"radio.model=ideal":  "the ideal radio has no power save",
		"radio.window=200ms": "must be shorter than radio.beacon_interval",
	} {
		_, err := experiment.Run(t.Context(), load(t, silentPair, "radio.power_save=early", setting))
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", setting, err, want)
		}
	}
}

func TestReplayShowsGatewaysTheBackboneAndSleepers(t *testing.T) {
	_, html := replayed(t, "radio.model=dcf", "routing=aodv", "radio.power_save=early", "cluster.backbone=true", "nodes=30",
		"mobility.speed=0", "duration=20s", "workload.query_interval=0")
	page := browsertest.Open(t, html)
	page.Click("#scrub", 0.905)
	for _, want := range []string{"gateway", "link of the backbone", "mostly asleep"} {
		if legend := page.Text("#roles"); !strings.Contains(legend, want) {
			t.Errorf("the legend lacks %q:\n%s", want, legend)
		}
	}
	count := func(expression string) int { return browsertest.Eval[int](page, expression) }
	awake, asleep := count("document.querySelectorAll('#nodes .marked').length"), count("document.querySelectorAll('#nodes .asleep').length")
	links := count("document.querySelector('#backbone').getAttribute('d').split('M').length - 1")
	if awake+asleep != 30 || asleep == 0 || links < awake/2 {
		t.Errorf("%d nodes are on the backbone, with %d links, and %d are asleep", awake, links, asleep)
	}
}
