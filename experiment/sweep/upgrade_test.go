//go:build unix

package sweep_test

import (
	"compress/gzip"
	"fmt"
	"io"
	"os"
	"strings"
	"testing"
)

// countingStudy has 4 runs. The results of the second point follow TRICK_REVISION.
const countingStudy = `
set: {scheme: trick, nodes: 4, duration: 10s, radio.model: ideal, routing: ideal, area: {width: 400, height: 400}}
vary: {trick.act: [nothing, count]}
seeds: 2
`

const plainStudy = `
set: {scheme: trick, duration: 10s, radio.model: ideal, routing: ideal, area: {width: 400, height: 400}}
vary: {nodes: [4, 5]}
seeds: 2
`

func (p *process) without(words string) {
	p.Helper()
	if strings.Contains(p.stderr.String(), words) {
		p.Errorf("%s said %q", p.cmd.Args[2], words)
	}
}

func (l *lab) read(name string) string {
	content, err := os.ReadFile(l.path(name))
	must(l, err)
	return string(content)
}

// selects checks the one value that a query of study.db gives.
func (l *lab) selects(query, want string) {
	l.Helper()
	var got string
	must(l, connect(l, l.path("study.db")).QueryRow(query).Scan(&got))
	if got != want {
		l.Errorf("%s\ngives %s, want %s", query, got, want)
	}
}

func TestBuildThatAltersNoResultNeedsNoFlag(t *testing.T) {
	l := newLab(t, plainStudy)
	l.start("sweep study.yaml --db study.db").exits(0)
	newer := l.with("TRICK_REVISION=2")
	newer.start("sweep study.yaml --db study.db --seeds 3 --jobs 2").exits(0, "repeating 2 stored runs", "6 of 6 runs, 2 of them new").without("WRN")
	newer.start("sweep study.yaml --db study.db --seeds 4").exits(0, "2 of them new").without("repeating")
	l.start("export study.db").exits(0).without("WRN")
	if results := open(t, l.path("study.db")); len(results.Builds) != 2 || results.Mixed {
		t.Errorf("got %+v, want two builds that agree", results)
	}

	// Another experiment shares no point with the file, which is compared all the same.
	l.with("TRICK_REVISION=3").start("sweep study.yaml --db study.db --set duration=5s").exits(0, "repeating 1 stored run,")
	l.start("export study.db").exits(0).without("mixes")
}

func TestBuildThatAltersAResultIsRefusedByName(t *testing.T) {
	l := newLab(t, countingStudy)
	l.with("TRICK_REVISION=1").start("sweep study.yaml --db study.db").exits(0)
	before, newer := l.read("study.db"), l.with("TRICK_REVISION=2")
	const difference = `run \S{36} \(scheme trick, seed 1\) has build b-.*counters.revision 1 was 1 and is 0`
	newer.start("sweep study.yaml --db study.db --seeds 3").exits(2, difference, "replay: .*trick.act=count --set seed=1", "--allow-mixed-builds")
	l.write("wider.yaml", strings.Replace(countingStudy, "[nothing, count]", "[count], nodes: [4, 5]", 1))
	newer.start("sweep wider.yaml --db study.db").exits(2, difference)
	if l.read("study.db") != before {
		t.Error("a refusal has changed the file")
	}
	l.write("same.yaml", strings.Replace(countingStudy, "[nothing, count]", "[count]", 1))
	newer.start("sweep same.yaml --db study.db").exits(0, "no run to add, but .*"+difference)

	// That one point agrees says nothing of another.
	l.write("narrower.yaml", strings.Replace(countingStudy, ", count]", "]", 1))
	newer.start("sweep narrower.yaml --db study.db --seeds 3").exits(0)
	newer.start("sweep study.yaml --db study.db --seeds 3").exits(2, difference)
	newer.start("sweep study.yaml --db study.db --seeds 3 --allow-mixed-builds").exits(0, "1 of them new")
	l.start("export study.db").exits(0, "mixes the builds")
}

func TestNewKeyLeavesEachRunCountedOnce(t *testing.T) {
	l := newLab(t, plainStudy)
	l.start("sweep study.yaml --db study.db").exits(0)
	l.write("flag.db", l.read("study.db"))
	newer := l.with("TRICK_NEW_KEY=a")
	newer.start("sweep study.yaml --db flag.db --seeds 3 --allow-mixed-builds").exits(0, "6 of 6 runs, 2 of them new")
	newer.start("sweep study.yaml --db study.db --seeds 3").exits(0, "6 of 6 runs, 2 of them new")
	const idle = `SELECT group_concat("trick.idle", '') FROM (SELECT * FROM runs ORDER BY seed)`
	l.selects(idle, "aaaaaa")

	// Then its default changes, to no effect.
	newest := l.with("TRICK_NEW_KEY=b")
	newest.start("sweep study.yaml --db study.db --seeds 4").exits(0, "8 of 8 runs, 2 of them new")
	newest.start("sweep study.yaml --db study.db --seeds 4").exits(0, "0 of them new").without("repeating")
	l.selects(idle, "aaaaaabb")
	if rows := parse(t, l.export("study.db")); len(rows) != 8 || rows[2]["trick.idle"] != "a" || rows[3]["trick.idle"] != "b" {
		t.Errorf("each run must have the value under which it ran: %v", rows)
	}
	if rows := parse(t, l.export("study.db --summary")); len(rows) != 2 || rows[0]["runs"] != "4" || rows[0]["trick.idle"] != "" {
		t.Errorf("want two points of four runs, with no value where the runs differ: %v", rows)
	}

	// A value that the user chose makes another scenario, whatever its effect.
	newer.start("sweep study.yaml --db flag.db --set trick.idle=c --allow-mixed-builds").exits(0, "4 of them new", "also has 6 runs")
	newest.start("sweep study.yaml --db flag.db --seeds 4 --allow-mixed-builds").exits(0, "2 of them new", "also has 4 runs")
}

func TestMergeJudgesBuildsByEvidence(t *testing.T) {
	l := newLab(t, plainStudy)
	newer := l.with("TRICK_NEW_KEY=a")
	l.start("sweep study.yaml --db old.db --seeds 6 --shard 1/2").exits(0)
	newer.start("sweep study.yaml --db new.db --seeds 6 --shard 2/2").exits(0)
	newer.start("merge --db study.db old.db new.db").exits(0, "repeating 2 stored runs", "study.db has 12 runs").without("WRN")
	l.selects(`SELECT count(DISTINCT point) || ' ' || count(*) FROM present_runs WHERE "trick.idle" = 'a'`, "2 12")
	newer.start("sweep study.yaml --db study.db --seeds 6").exits(0, "0 of them new").without("repeating")

	l.write("study.yaml", countingStudy)
	for part := 1; part <= 2; part++ {
		l.with(fmt.Sprint("TRICK_REVISION=", part)).start(fmt.Sprintf("sweep study.yaml --db part-%d.db --seeds 6 --shard %[1]d/2", part)).exits(0)
	}
	l.with("TRICK_REVISION=2").start("merge --db both.db part-1.db part-2.db").exits(2, "in part-1.db, run .*counters.revision 1 was 1 and is 0")
	l.with("STOCK=1").start("merge --db both.db part-1.db part-2.db").exits(2, `cannot repeat it: .*unknown scheme "trick"`)
	if exists(l.path("both.db")) {
		t.Error("a refusal has made the file")
	}
}

func TestEarlierExperimentIsToldApart(t *testing.T) {
	l := newLab(t, plainStudy).with("STOCK=1")
	l.write("study.yaml", strings.Replace(plainStudy, "trick", "none", 1))
	l.start("sweep study.yaml --db study.db --seeds 3").exits(0).without("also has")
	l.start("sweep study.yaml --db study.db --set duration=5s").exits(0, "4 of 4 runs", "also has 6 runs of earlier experiments")
	const present = `SELECT count(*) || ' of ' || group_concat(DISTINCT duration) FROM present_runs`
	l.selects(present, "4 of 5")
	l.start("export study.db").exits(0, "6 of the runs in study.db are of earlier experiments")
	l.start("sweep study.yaml --db study.db").exits(0, "0 of them new", "also has 6 runs")
	l.selects(present, "4 of 10")

	l.start("sweep study.yaml --db part.db --set duration=7s").exits(0)
	l.start("merge --db study.db part.db").exits(0, "also has 10 runs")
	l.selects(present, "4 of 7")
}

// releaseLab has the files of testdata/first-release, and the experiment's points of one scheme and routing as some.yaml.
func releaseLab(t *testing.T, routing string) *lab {
	t.Helper()
	l := labWith(t, "first-release", "walk.scen")
	l.write("some.yaml", strings.NewReplacer("none, ttl", "none", "ideal, aodv", routing).Replace(l.read("study.yaml")))
	return l
}

// labWith has the experiment, the results and the export of a folder of testdata, and some more of its files.
func labWith(t *testing.T, folder string, more ...string) *lab {
	t.Helper()
	l := newLab(t, "").with("STOCK=1")
	for _, name := range append(more, "study.yaml", "study.db.gz", "runs.csv.gz") {
		file, err := os.Open("testdata/" + folder + "/" + name)
		must(t, err)
		var from io.Reader = file
		name, packed := strings.CutSuffix(name, ".gz")
		if packed {
			from, err = gzip.NewReader(file)
			must(t, err)
		}
		content, err := io.ReadAll(from)
		must(t, err)
		must(t, file.Close())
		l.write(name, string(content))
	}
	return l
}

// exportsWhole checks that a file has each run of the release once, with all that the release exported of it.
func exportsWhole(t *testing.T, l *lab, db string, runs int) {
	t.Helper()
	rows, byID := parse(t, exportOf(t, l.path(db))), map[string]map[string]string{}
	for _, row := range rows {
		byID[row["run_id"]] = row
	}
	if len(rows) != runs || len(byID) != runs {
		t.Errorf("%d rows of %d runs, want %d", len(rows), len(byID), runs)
	}
	for _, released := range parse(t, l.read("runs.csv")) {
		for name, want := range released {
			if got := byID[released["run_id"]][name]; got != want {
				t.Fatalf("run %s has %q for %s, want %q", released["run_id"], got, name, want)
			}
		}
	}
}

func TestFileOfTheFirstReleaseResumes(t *testing.T) {
	l := releaseLab(t, "ideal")
	exportsWhole(t, l, "study.db", 16)
	l.write("part.db", l.read("study.db"))
	l.start("sweep some.yaml --db study.db --seeds 3").exits(0, "repeating 2 stored runs", "6 of 6 runs, 2 of them new")
	exportsWhole(t, l, "study.db", 18)
	l.selects(`SELECT group_concat("aodv.first_ring", ' ') FROM (SELECT * FROM present_runs ORDER BY seed)`, "5 5 5 5 30 30")
	l.start("export study.db").exits(0).without("mixes")

	l.start("sweep some.yaml --db fresh.db --seeds 3").exits(0)
	l.start("merge --db merged.db part.db fresh.db").exits(0, "merged.db has 18 runs").without("WRN")
	exportsWhole(t, l, "merged.db", 18)
}

func TestFileOfTheFirstReleaseIsRefusedForANamedDifference(t *testing.T) {
	l := releaseLab(t, "aodv")
	before := l.read("study.db")
	l.start("sweep some.yaml --db study.db --seeds 3").
		exits(2, `run \S{36} \(scheme none, seed 1\) .* another result: \S+ was \S+ and is `, "the default of aodv.first_ring has changed between 5 and 30")
	if l.read("study.db") != before {
		t.Error("a refusal has changed the file")
	}
	// Runs under the old default are of another scenario.
	l.start("sweep some.yaml --db study.db --allow-mixed-builds").exits(0, "4 of them new", "also has 16 runs")
	exportsWhole(t, l, "study.db", 20)
}

func TestCorrectedResultsJoinTheReleasesOnlyWithTheFlag(t *testing.T) {
	l := releaseLab(t, "ideal")
	execute(t, l.path("study.db"), `UPDATE runs SET result = json_set(result, '$.latency_ms.p95', 7)`)
	l.start("sweep some.yaml --db study.db --seeds 3").exits(2, "latency_ms.p95 was 7 and is").without("first_ring")
	l.start("sweep some.yaml --db study.db --seeds 3 --allow-mixed-builds").exits(0, "6 of 6 runs, 2 of them new").without("repeating")
}

func TestChangedInputIsNotTakenForTheReleases(t *testing.T) {
	l := releaseLab(t, "ideal")
	l.write("flag.db", l.read("study.db"))
	l.write("walk.scen", strings.ReplaceAll(l.read("walk.scen"), "X_ 460", "X_ 20"))
	l.start("sweep some.yaml --db study.db").exits(2, "an input file may have changed")
	l.start("sweep some.yaml --db flag.db --allow-mixed-builds").exits(0, "4 of 4 runs, 2 of them new")
}
