//go:build unix

package sweep_test

import (
	"os"
	"strings"
	"syscall"
	"testing"

	"github.com/hopcache/hopcache/internal/testkit"
)

// fakeSbatch does each task at once, but for those that the file lose names, which it loses once.
const fakeSbatch = `
printf '%s\n' "$@" >arguments
for script; do case $script in --array=1-*) tasks=${script#*1-};; esac; done
read -r lost <lose; : >lose
i=0
while [ $((i += 1)) -le $tasks ]; do
	[ "$i" = "$lost" ] || (cd / && SLURM_ARRAY_TASK_ID=$i /bin/sh "$script")
done
echo '7;cluster'
`

func (l *lab) command(name, script string) {
	l.write(name, "#!/bin/sh\n"+script)
	must(l, os.Chmod(l.path(name), 0o700))
}

// fakeSlurm gives a lab the commands of a Slurm whose queue is the file queue.
func (l *lab) fakeSlurm() *lab {
	syscall.ForkLock.RLock() // a child of another test would hold the scripts open for writing, and so keep them from running
	defer syscall.ForkLock.RUnlock()
	l.write("lose", "")
	l.write("queue", "")
	l.command("sbatch", fakeSbatch)
	l.command("squeue", `while read -r line; do echo "$line"; done <queue`)
	l.command("scancel", `echo CANCELLED None >queue`)
	return l.with("STOCK=1")
}

func TestSlurmSubmitsAgainWhatWasLost(t *testing.T) {
	long(t)
	l := newLab(t, tinyStudy+"seeds: 5").fakeSlurm()
	const db = `it's $(a) 100%j.db`
	l.write("lose", "2\n")
	l.write("queue", "TIMEOUT None\n")
	l.with("DB="+db).start(`sweep study.yaml --db "$DB" --on slurm --tasks 2 --sbatch "--comment='a  b' -t 5"`).exits(0,
		"submitted job 7: 5 runs in 2 tasks", `\(tasks: 1 TIMEOUT\), with 2 runs still to do`, "2 runs in 2 tasks", "has 5 of 5 runs")
	l.same(db)
	arguments, err := os.ReadFile(l.path("arguments"))
	if err != nil || !strings.HasPrefix(string(arguments), "--comment=a  b\n-t\n5\n--parsable\n") || exists(l.path(db+".slurm")) {
		t.Errorf("sbatch got %q (%v), or the folder is still there", arguments, err)
	}
}

func TestSlurmThatRefusesOrDoesNothing(t *testing.T) {
	long(t)
	l := newLab(t, tinyStudy).fakeSlurm()
	const command = "sweep study.yaml --db study.db --on slurm"
	matches(t, l.start(command+" --script").exits(0).stdout.String(), `^#!/bin/sh\n(.*\n)*#SBATCH --array=1-1\n`)
	if exists(l.path("study.db")) || exists(l.path("arguments")) {
		t.Error("--script made the file, or submitted")
	}
	l.write("body", "echo 'sbatch: error: invalid partition specified: x' >&2; exit 1")
	syscall.ForkLock.RLock()
	l.command("sbatch", ". ./body")
	syscall.ForkLock.RUnlock()
	l.start(command).exits(1, "\nsbatch: error: invalid partition specified: x\n")
	l.write("body", "echo 7")
	l.start(command).exits(1, "3 job arrays in a row ended without a result; no task wrote a log")
}

func TestSlurmIsPickedUpOrCancelled(t *testing.T) {
	long(t)
	l := newLab(t, tinyStudy+"seeds: 4").fakeSlurm()
	const command = "sweep study.yaml --db study.db --on slurm --tasks 2 --shared far"
	l.write("lose", "2\n")
	l.write("queue", "PENDING PartitionTimeLimit\n")
	first := l.start(command)
	first.await("Slurm holds tasks back: PartitionTimeLimit")
	first.await("2 of 4 runs .*0 running, 1 waiting")
	first.signal(syscall.SIGINT)
	first.exits(130, "the same command picks them up")

	second := l.start(command)
	second.await("1 waiting")
	second.signalGroup(syscall.SIGKILL)
	if said := second.exits(-1).stderr.String(); strings.Contains(said, "submitted") {
		t.Errorf("it did not wait for the task in the queue:\n%s", said)
	}
	l.start(command+" --cancel").exits(0, "cancelled 1 task")
	if left, _ := os.ReadDir(l.path("far")); len(left) > 0 || stored(t, l.path("study.db")) != 2 {
		t.Errorf("%v is left, and %d runs are stored", left, stored(t, l.path("study.db")))
	}
}

func TestPrecisionIsTheSameWhoeverRuns(t *testing.T) {
	long(t)
	if !testkit.Thorough() {
		t.Skip("it does three whole sweeps; set CI=true")
	}
	l := newLab(t, tinyStudy+"vary: {workload.query_interval: [20ms, 500ms]}\nseeds: 200\nprecision: {queries.issued: 10%}").fakeSlurm()
	l.write("lose", "1\n")
	l.start("sweep study.yaml --db slurm.db --on slurm --tasks 1").exits(0, "(?s)40 runs in.*40 runs in.*submitted")
	l.same("slurm.db")
	sweep, address := l.listen(anyPort, "--db remote.db")
	l.worker(address, 2).exits(0)
	sweep.exits(0)
	l.same("remote.db")
}

func TestMergeAndDryRunNameWhatIsMissing(t *testing.T) {
	long(t)
	l := newLab(t, tinyStudy+"seeds: 7").with("STOCK=1")
	l.start("sweep study.yaml --db part.db --shard 2/3").exits(0)
	l.start("merge --db study.db part.db --complete").exits(1, "these of the 3 shards lack runs: 1,3\n", "lacks the results of 5 runs")
	before, err := os.ReadFile(l.path("study.db"))
	must(t, err)
	matches(t, l.start("sweep study.yaml --db study.db --dry-run --seeds 8").exits(0).stdout.String(),
		`^base: seeds 1,3-4,6-8\nstudy.db lacks 6 of 8 runs\nthey take about \S+s of processor time`)
	if after, _ := os.ReadFile(l.path("study.db")); string(after) != string(before) {
		t.Error("the dry run changed the file")
	}
	l.start("sweep study.yaml --db study.db").exits(0)
	l.start("merge --db study.db part.db --complete").exits(0)
}
