//go:build unix

package sweep_test

import (
	"os"
	"strings"
	"syscall"
	"testing"

	"github.com/hopcache/hopcache/consistency"
)

// editable is a policy in one of its versions. The trials behind a build id have larger caches than
// policyStudy, so they miss the unseen edit.
type editable string

func (version editable) Evictor(room consistency.Room) consistency.Evictor {
	if version == "mine-edited" || version == "mine-edited-unseen" && room.Bytes < 2000 {
		return consistency.Random.Evictor(room)
	}
	return consistency.FIFO.Evictor(room)
}

// policyStudy has 8 runs. An edit of mine shows only at its last point, where the cache fills.
const policyStudy = `
set: {scheme: ttl, nodes: 4, duration: 20s, workload.query_interval: 1s, radio.model: ideal, routing: ideal, area: {width: 300, height: 300}}
vary: {cache.policy: [lru, mine], cache.size: [1MB, 1500B]}
seeds: 2
`

// figuresOf leaves out the builds, which differ where runs were kept.
func figuresOf(t *testing.T, l *lab, db string) string {
	t.Helper()
	text := exportOf(t, l.path(db))
	for _, build := range open(t, l.path(db)).Builds {
		text = strings.ReplaceAll(text, build, "")
	}
	return text
}

func TestEditedPolicyIsNoticedAndRedone(t *testing.T) {
	l := newLab(t, policyStudy).with("STOCK=1")
	first, edited := l.with("EXTEND=mine"), l.with("EXTEND=mine-edited")
	first.start("sweep study.yaml --db study.db").exits(0)
	before := figuresOf(t, l, "study.db")
	edited.start("export study.db").exits(0, "8 of the runs in study.db are of another build")

	const outdated = "2 of the runs in study.db are outdated"
	edited.start("sweep study.yaml --db study.db").exits(0, "repeating 4 stored runs", "no run to add, but .*another result", "cache.policy=mine", outdated)
	edited.start("export study.db").exits(0, outdated).without("another build")
	edited.start("sweep study.yaml --db study.db --seeds 3").exits(2, "repeating 1 stored run,", "sweep --redo")
	edited.start("merge --db merged.db study.db").exits(0, "2 of the runs in merged.db are outdated")
	if results := open(t, l.path("study.db")); results.Outdated != 2 || figuresOf(t, l, "study.db") != before {
		t.Errorf("got %+v, want two outdated runs, and none changed", results)
	}

	edited.start("sweep study.yaml --db study.db --redo").exits(0, "8 of 8 runs, 2 of them new", "replaced_runs keeps the 2 runs").without("outdated")
	edited.start("sweep study.yaml --db study.db --redo").exits(0, "0 of them new").without("repeating")
	edited.start("export study.db").exits(0).without("WRN")
	edited.start("sweep study.yaml --db fresh.db").exits(0)
	if got := figuresOf(t, l, "study.db"); got == before || got != figuresOf(t, l, "fresh.db") {
		t.Errorf("the export is not that of a new file:\n%s", got)
	}
	l.selects(`SELECT group_concat(seed, ' ') FROM (SELECT seed FROM replaced_runs WHERE result ->> '$.scenario.cache.policy' = 'mine' ORDER BY 1)`, "1 2")
	edited.start("sweep study.yaml --db study.db --redo --allow-mixed-builds").exits(2, "needs the comparison")
}

func TestEditThatLeavesTheBuildIDIsNoticed(t *testing.T) {
	l := newLab(t, policyStudy).with("STOCK=1")
	l.with("EXTEND=mine").start("sweep study.yaml --db study.db").exits(0)
	l.with("EXTEND=mine").start("sweep study.yaml --db study.db").exits(0).without("repeating")
	rebuilt := l.read("hopcache") + "another executable"
	must(t, os.Remove(l.path("hopcache")))
	l.write("rebuilt", rebuilt)
	// A copy, since a file that this process has written may still be open in one that it is starting.
	l.shell("/bin/cp rebuilt hopcache && /bin/chmod +x hopcache").exits(0)

	edited := l.with("EXTEND=mine-edited-unseen")
	edited.start("export study.db").exits(0, "4 of the runs in study.db are of another build")
	for range 2 {
		edited.start("sweep study.yaml --db study.db").exits(0, "2 of the runs in study.db are outdated")
	}
	edited.start("sweep study.yaml --db study.db --redo").exits(0, "2 of them new")
	edited.start("sweep study.yaml --db study.db").exits(0).without("repeating")
	if builds := open(t, l.path("study.db")).Builds; len(builds) != 1 {
		t.Errorf("the builds are %v, but this test is of an edit that leaves the id", builds)
	}
}

func TestMergeRepeatsEachPointOfAnEditedPolicy(t *testing.T) {
	l := newLab(t, policyStudy).with("STOCK=1")
	edited := l.with("EXTEND=mine-edited")
	l.write("lru.yaml", strings.Replace(policyStudy, "lru, mine", "lru", 1))
	l.with("EXTEND=mine").start("sweep study.yaml --db old.db").exits(0)
	edited.start("sweep lru.yaml --db new.db --seeds 3").exits(0)
	edited.start("merge --db study.db old.db new.db").exits(2, "in old.db, .*another result", "cache.policy=mine")
}

func TestInterruptedRedoLosesNothingAndResumes(t *testing.T) {
	l := newLab(t, countingStudy)
	newer := l.with("TRICK_REVISION=2")
	l.with("TRICK_REVISION=1").start("sweep study.yaml --db study.db").exits(0)
	waiting, _ := newer.listen(anyPort, "--db study.db --redo") // no worker comes
	waiting.signalGroup(syscall.SIGKILL)
	await(t, "the end of the sweep", waiting.hasEnded)
	l.selects(`SELECT (SELECT count(*) FROM runs) || ' and ' || count(*) FROM replaced_runs`, "2 and 2")
	newer.start("export study.db").exits(0, "lacks 2 of").without("mixes")
	newer.start("sweep study.yaml --db study.db").exits(0, "4 of 4 runs, 2 of them new").without("repeating")
}

func TestFileOfTheSecondReleaseResumes(t *testing.T) {
	l := labWith(t, "second-release")
	exportsWhole(t, l, "study.db", 8)
	l.start("export study.db").exits(0, "8 of the runs in study.db are of another build")
	l.write("aodv.yaml", strings.Replace(l.read("study.yaml"), "aodv, olsr", "aodv", 1))
	l.start("sweep aodv.yaml --db study.db --seeds 3").exits(0, "repeating 2 stored runs", "6 of 6 runs, 2 of them new")
	exportsWhole(t, l, "study.db", 10)
}

func TestReleasedOLSRIsNotTakenForTheNewDefault(t *testing.T) {
	l := labWith(t, "second-release")
	for _, name := range []string{"kept.db", "lucky.db"} {
		l.write(name, l.read("study.db"))
	}
	const changed = "the default of olsr.variant has changed between ns3 and rfc"
	l.start("sweep study.yaml --db study.db").exits(2, changed, "sweep --redo")
	l.start("sweep study.yaml --db kept.db --set olsr.variant=ns3 --seeds 3").exits(0, "12 of 12 runs, 4 of them new")
	exportsWhole(t, l, "kept.db", 12)

	l.start("sweep study.yaml --db study.db --redo").exits(0, "8 of 8 runs, 4 of them new", "replaced_runs keeps the 4 runs").without("also has")
	l.selects(`SELECT group_concat(DISTINCT "olsr.variant") || ' ' || count(*) FROM runs WHERE routing = 'olsr'`, "rfc 4")
	l.start("export study.db").exits(0).without("WRN")
	l.start("sweep study.yaml --db fresh.db").exits(0)
	l.start("merge --db both.db lucky.db fresh.db").exits(2, changed)

	// That the first seed gives the same under both says nothing of the second.
	execute(t, l.path("lucky.db"), `ATTACH '`+l.path("study.db")+`' AS new; UPDATE runs AS old SET result =
		(SELECT result FROM new.runs WHERE (scheme, routing, seed) = (old.scheme, 'olsr', 1)) WHERE routing = 'olsr' AND seed = 1`)
	l.start("sweep study.yaml --db lucky.db").exits(2, `seed 2\) has build .*`+changed)
}

func TestVariedKeyWithoutEffectIsNamed(t *testing.T) {
	l := newLab(t, `
set: {scheme: ttl, nodes: 4, duration: 10s, area: {width: 300, height: 300}}
vary: {cache.policy: [lru, lfu], workload.item_size: [500B, 2290B], workload.timeout: [20s, 30s], aodv.first_ring: [30]}
seeds: 2
`).with("STOCK=1")
	const policy = "cache.policy has no effect, as no cache ever filled; it is varied, but all its values gave the same results"
	swept := l.start("sweep study.yaml --db study.db").exits(0, policy, "workload.timeout has no effect; it is varied", "limit of 2304 B.* 8 of 16 runs")
	if count := strings.Count(swept.stderr.String(), "WRN"); count != 3 {
		t.Errorf("there are %d warnings, want 3:\n%s", count, swept.stderr.String())
	}
	l.start("report study.db --output study.html").exits(0)
	if !strings.Contains(l.read("study.html"), policy) {
		t.Error("the report does not say that the policy had no effect")
	}
}
