package cli_test

import (
	"fmt"
	"os"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"
)

// runningLab is a lab of three nodes, whose time 0 has come.
type runningLab struct {
	*daemon
	temporary string
	// children are the keeper of the folder, and the nodes.
	children []*os.Process
	owner    *os.Process
}

func startLab(t *testing.T, duration string) *runningLab {
	t.Helper()
	l := &runningLab{temporary: t.TempDir()}
	l.daemon = newDaemon(t, "env", "TMPDIR="+l.temporary, "hopcache", "lab", "--set", "nodes=3", "--set", "duration="+duration, "--set", "workload.timeout=100ms")
	l.start()
	var pids []int
	var owner int
	eventually(t, "the nodes have started", func() bool {
		pids = childrenOf(l.cmd.Process.Pid)
		owner = slices.IndexFunc(pids, holdsStore)
		return len(pids) == 4 && owner >= 0
	})
	for _, pid := range pids {
		child, _ := os.FindProcess(pid) // it cannot fail on Unix
		t.Cleanup(func() { _ = child.Kill() })
		l.children = append(l.children, child)
	}
	l.owner = l.children[owner]
	return l
}

func childrenOf(parent int) (pids []int) {
	entries, _ := os.ReadDir("/proc")
	for _, entry := range entries {
		pid, err := strconv.Atoi(entry.Name())
		if err == nil && strings.Contains(statusOf(pid), fmt.Sprintf("PPid:\t%d\n", parent)) {
			pids = append(pids, pid)
		}
	}
	return pids
}

// statusOf returns "" if there is no such process.
func statusOf(pid int) string {
	status, _ := os.ReadFile(fmt.Sprintf("/proc/%d/status", pid))
	return string(status)
}

// holdsStore reports whether an owner has opened its node, which it does at the lab's time 0.
func holdsStore(pid int) bool {
	mapped, _ := os.ReadFile(fmt.Sprintf("/proc/%d/maps", pid))
	return strings.Contains(string(mapped), "0.db")
}

// runs reports false for a zombie too, since nothing in a container need reap it.
func runs(p *os.Process) bool {
	status := statusOf(p.Pid)
	return status != "" && !strings.Contains(status, "State:\tZ")
}

func (l *runningLab) signal(p *os.Process, signal syscall.Signal) {
	if err := p.Signal(signal); err != nil {
		l.tb.Fatal(err)
	}
}

// end waits for the lab, and fails the test if it leaves anything. It returns the exit status.
func (l *runningLab) end() int {
	cmd := l.cmd
	l.cmd = nil
	_ = cmd.Wait()
	for _, child := range l.children {
		if cmd.ProcessState.Exited() && runs(child) {
			l.tb.Errorf("process %d outlives the lab", child.Pid)
		}
		eventually(l.tb, "a child has ended", func() bool { return !runs(child) })
	}
	if left, _ := os.ReadDir(l.temporary); len(left) > 0 {
		l.tb.Errorf("the lab left %v", left)
	}
	return cmd.ProcessState.ExitCode()
}

func TestALabLeavesNothingBehind(t *testing.T) {
	t.Parallel()
	t.Run("when it is killed while a node is stopped", func(t *testing.T) {
		l := startLab(t, "1h")
		l.signal(l.owner, syscall.SIGSTOP)
		l.signal(l.cmd.Process, syscall.SIGKILL)
		l.end()
	})
	t.Run("when it is interrupted", func(t *testing.T) {
		l := startLab(t, "1h")
		l.signal(l.cmd.Process, syscall.SIGINT)
		if status := l.end(); status != 130 {
			t.Errorf("exit status %d", status)
		}
	})
	t.Run("when a node ends unasked", func(t *testing.T) {
		l := startLab(t, "1h")
		l.signal(l.owner, syscall.SIGKILL)
		if status := l.end(); status != 1 || !strings.Contains(l.output(), "node 0: its process has ended") {
			t.Errorf("exit status %d", status)
		}
	})
}

func TestALabNoticesANodeThatGetsNoProcessor(t *testing.T) {
	t.Parallel()
	l := startLab(t, "3s")
	freeze(t, l.owner, 1500*time.Millisecond)
	if status := l.end(); status != 0 || !strings.Contains(l.output(), "TOO LOADED") {
		t.Errorf("exit status %d", status)
	}
}
