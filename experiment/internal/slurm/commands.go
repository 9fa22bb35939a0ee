package slurm

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"time"
)

// scriptForm takes the job's name, the number of tasks, and then paths as quoted words.
//
// Slurm must not requeue a task, which would begin its runs again. It would read a % in the path of
// --output as a pattern, so the script opens the log. SIGHUP says that the time is nearly up.
const scriptForm = `#!/bin/sh
#SBATCH --job-name=%s
#SBATCH --array=1-%d
#SBATCH --no-requeue
#SBATCH --signal=B:HUP@60
#SBATCH --output=/dev/null
trap '' HUP
task=%s/"$SLURM_ARRAY_TASK_ID"
exec >>"$task.log" 2>&1
echo "task $SLURM_ARRAY_TASK_ID of job $SLURM_ARRAY_JOB_ID on $SLURMD_NODENAME"
cd %s || exit
export ` + marker + `="$task.order"
exec %s
`

// Script returns what an array of this many tasks runs: this program, in this working directory.
func (a Array) Script(tasks int) (string, error) {
	here, errHere := os.Getwd()
	program, errProgram := ownPath()
	return fmt.Sprintf(scriptForm, a.Name(), tasks, quote(string(a)), quote(here), quote(program)), errors.Join(errHere, errProgram)
}

func quote(text string) string { return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'" }

// ownPath prefers the path by which the program was called, since a link may lead elsewhere on another node.
func ownPath() (string, error) {
	resolved, err := os.Executable()
	called, _ := exec.LookPath(os.Args[0]) // "" is no file
	own, _ := os.Stat(resolved)
	if found, _ := os.Stat(called); os.SameFile(own, found) {
		return filepath.Abs(called)
	}
	return resolved, err
}

// Submit returns the id of the job. The name and the range come last, so that no argument or variable changes them.
// It is not interrupted, which would leave it unknown whether there is a job.
func (a Array) Submit(ctx context.Context, tasks int, arguments []string) (string, error) {
	own := []string{"--parsable", "--job-name=" + a.Name(), fmt.Sprint("--array=1-", tasks), a.file("script")}
	out, err := call(context.WithoutCancel(ctx), "sbatch", slices.Concat(arguments, own)...)
	id, _, _ := strings.Cut(strings.TrimSpace(out), ";")
	return id, err
}

// Cancel asks Slurm to end the array's tasks.
func (a Array) Cancel(ctx context.Context) error {
	_, err := call(ctx, "scancel", "--name="+a.Name())
	return err
}

// Census is the tasks that Slurm remembers.
type Census struct {
	Running, Waiting int
	// Ended counts the others by their state, such as TIMEOUT.
	Ended map[string]int
	// Obstacle is why a task waits, unless it only waits for its turn.
	Obstacle string
}

// Live returns how many tasks may yet hand over results.
func (c Census) Live() int { return c.Running + c.Waiting }

var (
	finalStates  = []string{"BOOT_FAIL", "CANCELLED", "COMPLETED", "DEADLINE", "FAILED", "NODE_FAIL", "OUT_OF_MEMORY", "PREEMPTED", "TIMEOUT"}
	usualReasons = []string{"", "None", "Priority", "Resources"}
)

// Count asks Slurm about the tasks of the arrays.
func Count(ctx context.Context, arrays []Array) (Census, error) {
	c := Census{Ended: map[string]int{}}
	if len(arrays) == 0 {
		return c, nil
	}
	var names []string
	for _, a := range arrays {
		names = append(names, a.Name())
	}
	out, err := call(ctx, "squeue", "--noheader", "--all", "--array", "--states=all", "--format=%T %r", "--name="+strings.Join(names, ","))
	for line := range strings.Lines(out) {
		state, reason, _ := strings.Cut(strings.TrimSpace(line), " ")
		switch {
		case slices.Contains(finalStates, state):
			c.Ended[state]++
		case state != "PENDING":
			c.Running++
		case slices.Contains(usualReasons, reason):
			c.Waiting++
		default:
			c.Waiting++
			c.Obstacle = reason
		}
	}
	return c, err
}

// call returns what a command of Slurm printed. Its error has the command's own words.
func call(ctx context.Context, name string, arguments ...string) (string, error) {
	cmd := exec.CommandContext(ctx, name, arguments...)
	cmd.WaitDelay = time.Minute
	// A user's filters for these commands would hide our jobs.
	cmd.Env = slices.DeleteFunc(os.Environ(), func(v string) bool { return strings.HasPrefix(v, "SQUEUE_") || strings.HasPrefix(v, "SCANCEL_") })
	var complaint strings.Builder
	cmd.Stderr = &complaint
	out, err := cmd.Output()
	switch {
	case err == nil:
		return string(out), nil
	case ctx.Err() != nil:
		return "", ctx.Err()
	}
	return "", fmt.Errorf("%s failed: %w\n%s", name, err, strings.TrimSpace(complaint.String()))
}
