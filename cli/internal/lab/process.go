package lab

import (
	"bufio"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"sync"
	"time"

	"github.com/hopcache/hopcache/sim"
)

// queueLength is the orders that may wait for a child, and the datagrams that may wait in it.
const queueLength = 1 << 12

// patience is how long the hub waits for a child before and after the run.
const patience = time.Minute

var (
	errBehind = errors.New("it has fallen thousands of datagrams behind: the machine is too loaded, or the scheme hangs")
	errSilent = errors.New("a process of the lab has not responded for a minute")
)

// keeper stands for the child that keeps the folder, where others have their node.
const keeper = sim.Nobody

// process is a child, as the hub sees it.
type process struct {
	node   sim.NodeID
	cmd    *exec.Cmd
	orders chan order
	// ended is set once the hub has ended it. What it wrote before may still be read after that.
	ended bool
}

// heard is a report as it reached the hub.
type heard struct {
	report
	from *process
	at   time.Time
}

// launcher starts children, and brings their reports together.
type launcher struct {
	args    []string
	stderr  io.Writer
	reports chan heard
	over    chan struct{} // closed when nobody reads reports any more
	pipes   sync.WaitGroup
}

func newLauncher(args []string, stderr io.Writer) *launcher {
	return &launcher{args: args, stderr: stderr, reports: make(chan heard, queueLength), over: make(chan struct{})}
}

func (l *launcher) start(node sim.NodeID) (*process, error) {
	program, err := thisProgram()
	if err != nil {
		return nil, err
	}
	cmd := &exec.Cmd{Path: program, Args: append([]string{os.Args[0]}, l.args...), Stderr: l.stderr, SysProcAttr: attributes(node != keeper)}
	cmd.Env = append(os.Environ(), "GOMAXPROCS=1") // idle threads that look for work would take from the other nodes
	in, err := cmd.StdinPipe()
	if err != nil {
		return nil, err
	}
	out, childOut, err := os.Pipe() // not StdoutPipe, which Wait would close before all is read
	if err != nil {
		return nil, errors.Join(err, in.Close())
	}
	cmd.Stdout = childOut
	err = cmd.Start()
	_ = childOut.Close() // the child has its own
	if err != nil {
		return nil, errors.Join(fmt.Errorf("cannot start a process: %w", err), out.Close())
	}
	p := &process{node: node, cmd: cmd, orders: make(chan order, queueLength)}
	l.pipes.Go(func() { writeOrders(p.orders, in) })
	l.pipes.Go(func() { l.readReports(p, out) })
	return p, nil
}

func writeOrders(orders <-chan order, in io.WriteCloser) {
	encoder := json.NewEncoder(in)
	for o := range orders {
		_ = encoder.Encode(o) // it fails only if the child has ended, which its output shows too
	}
	_ = in.Close()
}

// readReports passes on to stderr what the user's program prints by itself.
func (l *launcher) readReports(p *process, out io.ReadCloser) {
	defer func() { _ = out.Close() }() // it was only read
	lines := bufio.NewReader(out)
	for {
		line, err := lines.ReadBytes('\n')
		if err != nil {
			l.pass(p, report{Failure: "its process has ended"})
			return
		}
		var r report
		err = json.Unmarshal(line, &r)
		if err != nil || r.Sent == 0 {
			_, _ = l.stderr.Write(line) // there is nobody else to tell
		} else {
			l.pass(p, r)
		}
	}
}

func (l *launcher) pass(from *process, r report) {
	select {
	case l.reports <- heard{r, from, time.Now()}:
	case <-l.over:
	}
}

// close follows the end of every child.
func (l *launcher) close() {
	close(l.over)
	l.pipes.Wait()
}

// thisProgram stays this build on Linux, even if the user builds another under its name.
func thisProgram() (string, error) {
	const running = "/proc/self/exe"
	_, err := os.Stat(running)
	if err != nil {
		return os.Executable()
	}
	return running, nil
}

func (p *process) order(o order) error {
	select {
	case p.orders <- o:
		return nil
	default:
		return errBehind
	}
}

// kill returns when the process has gone, and with it its lock on a store.
func (p *process) kill() {
	_ = p.cmd.Process.Kill() // it may have ended by itself
	_ = p.dismiss()          // which says that it was killed
}

// dismiss ends the child's input, and waits for it to exit.
func (p *process) dismiss() error {
	p.ended = true
	close(p.orders)
	return p.cmd.Wait()
}

// next waits for a report, before the run.
func (l *launcher) next(ctx context.Context) (heard, error) {
	select {
	case r := <-l.reports:
		return r, r.failure()
	case <-time.After(patience):
		return heard{}, errSilent
	case <-ctx.Done():
		return heard{}, ctx.Err()
	}
}

// failure returns nil unless the report is of one.
func (r heard) failure() error {
	switch {
	case r.Failure == "":
		return nil
	case r.from.node == keeper:
		return fmt.Errorf("the keeper of the lab's folder: %s", r.Failure)
	}
	return fmt.Errorf("node %d: %s", r.from.node, r.Failure)
}
