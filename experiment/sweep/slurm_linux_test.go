//nolint:forbidigo // a real Slurm is waited for in real time
package sweep_test

import (
	"crypto/rand"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"
)

// slurmConf takes a folder and two ports. Its timeouts are long, for a loaded machine.
const slurmConf = `
ClusterName=test
SlurmctldHost=localhost(127.0.0.1)
SlurmctldPort=%[2]d
SlurmdPort=%[3]d
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
AuthType=auth/munge
AuthInfo=socket=%[1]s/munge
SlurmUser=root
StateSaveLocation=%[1]s/state
SlurmdSpoolDir=%[1]s/spool
SlurmctldPidFile=%[1]s/slurmctld.pid
SlurmdPidFile=%[1]s/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
JobAcctGatherType=jobacct_gather/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SlurmdParameters=config_overrides
SchedulerParameters=batch_sched_delay=0,sched_interval=2
ReturnToService=2
MessageTimeout=60
BatchStartTimeout=300
KillWait=120
MinJobAge=3600
NodeName=localhost NodeAddr=127.0.0.1 CPUs=4 State=UNKNOWN
PartitionName=main Nodes=localhost Default=YES MaxTime=INFINITE State=UP
`

// cluster is a Slurm of one node, which a test has to itself.
type cluster struct {
	*testing.T
	folder string
}

func startSlurm(t *testing.T) *cluster {
	t.Helper()
	folder, err := os.MkdirTemp("", "slurm") //nolint:usetesting // the path of a socket must be short
	must(t, err)
	t.Cleanup(func() { must(t, os.RemoveAll(folder)) })
	c := &cluster{t, folder}
	port := freePort(t, 20_000+os.Getpid()%10_000)
	must(t, os.WriteFile(c.path("slurm.conf"), fmt.Appendf(nil, slurmConf, folder, port, freePort(t, port+1)), 0o600))
	must(t, os.WriteFile(c.path("key"), []byte(rand.Text()+rand.Text()), 0o600))
	must(t, os.Mkdir(c.path("state"), 0o700))
	must(t, os.Mkdir(c.path("spool"), 0o700))

	c.daemon("munged", "--foreground", "--force", "--socket="+c.path("munge"), "--key-file="+c.path("key"),
		"--pid-file="+c.path("munged.pid"), "--seed-file="+c.path("seed"))
	c.await("munge's socket", func() bool { return exists(c.path("munge")) })
	c.daemon("slurmctld", "-D")
	c.daemon("slurmd", "-D")
	c.await("an idle node", func() bool { return c.ask("sinfo", "--noheader", "--format=%T") == "idle" })
	t.Cleanup(func() { // tasks would outlive the daemons
		c.ask("scancel", "--partition=main")
		c.await("an empty queue", func() bool { return c.ask("squeue", "--noheader") == "" })
	})
	return c
}

// freePort looks below the ports that the system gives out by itself, so that no other test takes it meanwhile.
func freePort(t *testing.T, first int) int {
	t.Helper()
	for port := first; port < first+100; port++ {
		if listener, err := net.Listen("tcp", fmt.Sprint("127.0.0.1:", port)); err == nil {
			must(t, listener.Close())
			return port
		}
	}
	t.Fatal("no free port from", first)
	return 0
}

func (c *cluster) path(name string) string { return filepath.Join(c.folder, name) }

func (c *cluster) variable() string { return "SLURM_CONF=" + c.path("slurm.conf") }

// daemon starts one on a host of the name localhost, since Slurm listens at the address of its host's name.
func (c *cluster) daemon(name string, arguments ...string) {
	var log transcript
	cmd := exec.Command("/bin/sh", append([]string{"-c", `hostname localhost && exec "$0" "$@"`, name}, arguments...)...)
	cmd.Env, cmd.Dir, cmd.Stdout, cmd.Stderr = append(os.Environ(), c.variable()), c.folder, &log, &log
	cmd.SysProcAttr, cmd.WaitDelay = &syscall.SysProcAttr{Cloneflags: syscall.CLONE_NEWUTS, Pdeathsig: syscall.SIGKILL}, time.Second
	must(c, cmd.Start())
	c.Cleanup(func() {
		_ = cmd.Process.Kill()
		_ = cmd.Wait()
		if c.Failed() {
			c.Logf("%s:\n%s", name, log.String())
		}
	})
}

// ask returns what a command printed, and its error if it has one.
func (c *cluster) ask(name string, arguments ...string) string {
	cmd := exec.Command(name, arguments...)
	cmd.Env = append(os.Environ(), c.variable())
	out, err := cmd.CombinedOutput()
	if err != nil {
		return fmt.Sprint(err, ": ", string(out))
	}
	return strings.TrimSpace(string(out))
}

func (c *cluster) order(name string, arguments ...string) {
	c.Helper()
	if said := c.ask(name, arguments...); said != "" {
		c.Fatalf("%s %v: %s", name, arguments, said)
	}
}

func (c *cluster) await(what string, happened func() bool) {
	c.Helper()
	for deadline := time.Now().Add(4 * time.Minute); !happened(); time.Sleep(time.Second) {
		if time.Now().After(deadline) {
			c.Fatal("gave up waiting for", what)
		}
	}
}

func (c *cluster) awaitState(task, state string) {
	c.Helper()
	c.await(task+" to be "+state, func() bool {
		return strings.Contains(c.ask("squeue", "--noheader", "--array", "--states=all", "--format=%i %T"), task+" "+state)
	})
}

// TestRealSlurm takes two minutes, since no time limit is shorter than one. Its tasks wait at the gate, so no step depends on their speed.
func TestRealSlurm(t *testing.T) {
	if os.Getenv("REQUIRE_SLURM") == "" {
		t.Skip("it needs root, Slurm and munge; set REQUIRE_SLURM=1")
	}
	long(t)
	l := newLab(t, gatedStudy)
	c := startSlurm(t)
	for _, name := range []string{"sbatch", "squeue", "scancel"} {
		path, err := exec.LookPath(name)
		must(t, err)
		must(t, os.Symlink(path, l.path(name)))
	}
	gated := l.gated().with(c.variable(), "PATIENCE=1h")
	const command = "sweep study.yaml --db study.db --on slurm --tasks 3"
	const submitted = `submitted job (\d+): `
	gated.start(command+" --sbatch=--partition=nowhere").exits(1, "sbatch: error: invalid partition specified: nowhere")

	// Each task does one run, and waits in its second.
	first := gated.start(command)
	job := first.await(submitted + "12 runs in 3 tasks")
	c.await("three tasks at the gate", func() bool { return l.marks("wait") == 3 })
	c.await("results of tasks that still run", func() bool { return stored(t, l.path("study.db")) == 3 })
	c.order("scontrol", "update", "JobId="+job+"_2", "TimeLimit=1")
	c.order("scancel", job+"_1")
	c.awaitState(job+"_1", "CANCELLED")
	first.signalGroup(syscall.SIGKILL)
	first.exits(-1)

	second := gated.start(command)
	second.await("3 of 12 runs")
	c.awaitState(job+"_2", "TIMEOUT")
	l.openGate()
	c.await("the sweep's end", second.hasEnded)
	second.exits(0, `1 CANCELLED, 1 COMPLETED, 1 TIMEOUT`, submitted+"6 runs in 3 tasks", "has 12 of 12 runs, 9 of them new")
	l.same("study.db")

	// With the gate shut again, every run of these two acts leaves a mark.
	must(t, os.Mkdir(l.gate, 0o700))
	l.write("study.yaml", strings.Replace(gatedStudy, "[nothing, wait]", "[nothing, count, wait]", 1))
	third := gated.start(command)
	c.await("the sweep's end", third.hasEnded)
	third.exits(0, submitted+"6 runs", "has 18 of 18 runs, 6 of them new")
	if added, again := l.marks("count"), l.marks("wait"); added != 6 || again != 0 {
		t.Errorf("%d runs of the new value, and %d of an old one; want 6 and 0", added, again)
	}
	must(t, os.Remove(l.path("one.db")))
	l.same("study.db")

	fourth := gated.start(command + " --seeds 4 --tasks 1")
	fourth.await(submitted + "6 runs")
	c.await("a task at the gate", func() bool { return l.marks("wait") == 1 })
	fourth.signalGroup(syscall.SIGKILL)
	fourth.exits(-1)
	gated.start(command+" --cancel").exits(0, "cancelled 1 task")
	if got := stored(t, l.path("study.db")); got != 20 {
		t.Errorf("%d runs after --cancel, want 18 and the two before the gate", got)
	}
}
