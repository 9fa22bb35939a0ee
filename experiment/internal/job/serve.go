package job

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"reflect"
	"slices"
	"strings"
	"syscall"

	"google.golang.org/protobuf/encoding/protodelim"

	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/experiment/internal/wire"
	"github.com/hopcache/hopcache/internal/run/extension"
)

const (
	// marker is the environment variable that makes a process a job.
	marker = "HOPCACHE_JOB"
	// ready begins a job's first line. The digest of its source follows, and then its extensions. What a
	// program prints before that is not ours.
	ready = "hopcache job "
)

// isolation is set once it is known that this program serves as a job when it is started as one.
var isolation struct {
	enabled bool
	extra   []consistency.Scheme
	// extensions are those that were registered by then, and so are in a job as well.
	extensions []extension.Extension
}

// Isolate serves and exits if this process is a job. Otherwise it makes New return processes.
func Isolate(sourceDigest func() string, extra []consistency.Scheme) {
	if os.Getenv(marker) == "" {
		isolation.enabled, isolation.extra = true, extra
		isolation.extensions = extension.All()
		return
	}
	// A terminal or a batch scheduler signals every process. The parent decides what follows.
	signal.Ignore(os.Interrupt, syscall.SIGTERM)
	out := os.Stdout
	os.Stdout = os.Stderr // a scheme may print
	fmt.Fprintln(os.Stderr, serve(os.Stdin, out, sourceDigest(), &inProcess{extra: extra, clock: processorClock}))
	os.Exit(1)
}

// Isolated reports whether the program has called Isolate.
func Isolated() bool { return isolation.enabled }

// registered names this process's extensions.
func registered() string {
	var ids []string
	for _, e := range extension.All() {
		ids = append(ids, e.ID())
	}
	return "[" + strings.Join(ids, ", ") + "]"
}

// serve returns once its parent is gone, even in the middle of a run.
func serve(in io.Reader, out io.Writer, sourceDigest string, runner Runner) error {
	if _, err := fmt.Fprintf(out, "\n%s%s %s\n", ready, sourceDigest, registered()); err != nil {
		return err
	}
	for tasks := bufio.NewReader(in); ; {
		task := &wire.Task{}
		if err := receive(tasks, task); err != nil {
			return err
		}
		go func() { // the parent sends the next task only when it has this outcome
			outcome, _ := runner.Run(context.Background(), task) // only a context could fail it
			_, _ = protodelim.MarshalTo(out, outcome)            // without a parent, receive fails too
		}()
	}
}

var receive = protodelim.UnmarshalOptions{MaxSize: 16 << 20}.UnmarshalFrom

// New returns a runner for the built-in schemes and the extra ones.
func New(sourceDigest string, extra []consistency.Scheme) (Runner, error) {
	if !isolation.enabled {
		return &inProcess{extra: extra, clock: wallClock}, nil // runs share the process, and so its processor time
	}
	for _, scheme := range extra {
		if !slices.ContainsFunc(isolation.extra, func(s consistency.Scheme) bool {
			return s.Name() == scheme.Name() && reflect.TypeOf(s) == reflect.TypeOf(scheme)
		}) {
			return nil, errors.New("scheme " + scheme.Name() + " was not given to sweep.Isolate, so job processes lack it")
		}
	}
	for _, e := range extension.All() {
		if !slices.ContainsFunc(isolation.extensions, func(other extension.Extension) bool { return other.ID() == e.ID() }) {
			return nil, errors.New(e.ID() + " was registered after sweep.Isolate, so job processes lack it")
		}
	}
	return &process{sourceDigest: sourceDigest}, nil
}
