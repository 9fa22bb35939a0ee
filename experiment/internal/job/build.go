package job

import (
	"bytes"
	"context"
	"crypto/sha256"
	"fmt"
	"io"
	"runtime/debug"
	"slices"
	"strings"
	"time"

	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/experiment/internal/store"
	"github.com/hopcache/hopcache/experiment/internal/wire"
	"github.com/hopcache/hopcache/internal/run/extension"
	"github.com/hopcache/hopcache/internal/run/schemes"
)

// Build is what decides the result of a scenario and a seed.
type Build struct {
	store.Build
	// Schemes is the sorted names.
	Schemes []string
}

// trialTimeout is some hundred times what a trial takes. A scheme that hangs holds up each sweep of
// the program for this long, whether the sweep uses it or not.
const trialTimeout = 2 * time.Second

// Identify returns this program's build. The simulator and the built-in schemes count by their
// source. That of an extra scheme or an extension is out of reach, so it counts by what it does in a few trials.
func Identify(ctx context.Context, sourceDigest string, extra []consistency.Scheme) (Build, error) {
	added, err := subjects(extra)
	if err != nil {
		return Build{}, err
	}
	var b Build
	for _, scheme := range append(schemes.BuiltIn(), extra...) {
		b.Schemes = append(b.Schemes, scheme.Name())
	}
	slices.Sort(b.Schemes)
	runner, err := New(sourceDigest, extra)
	if err != nil {
		return Build{}, err
	}
	defer runner.Close()
	digest := sha256.New()
	fmt.Fprintln(digest, sourceDigest)
	for _, s := range added {
		fmt.Fprintf(digest, "%s %q\n", s.name, s.revision)
		if err := s.try(ctx, runner, digest); err != nil {
			return Build{}, err
		}
	}
	b.ID, b.Description = fmt.Sprintf("b-%x", digest.Sum(nil)[:8]), describe()
	return b, nil
}

// subject is an extra scheme or an extension, with the trials that it counts by.
type subject struct {
	kind, name, revision string
	trials               []*wire.Task
}

type revised interface{ Revision() string }

// subjects are in an order that does not depend on that in which the program gave them.
func subjects(extra []consistency.Scheme) (all []subject, err error) {
	if len(extra) == 0 && len(extension.All()) == 0 {
		return nil, nil
	}
	defaults, err := schemes.Defaults(extra)
	if err != nil {
		return nil, err
	}
	byName := func(a, b consistency.Scheme) int { return strings.Compare(a.Name(), b.Name()) }
	for _, scheme := range slices.SortedFunc(slices.Values(extra), byName) {
		s := subject{kind: "scheme", name: scheme.Name()}
		if r, ok := scheme.(revised); ok {
			s.revision = r.Revision()
		}
		for _, level := range []consistency.Level{consistency.Strong, consistency.Delta, consistency.Weak} {
			s.trials = append(s.trials, trial(scheme.Name(), level))
		}
		all = append(all, s)
	}
	for _, e := range defaults.Extensions() {
		s := subject{kind: string(e.Kind), name: e.Name, trials: []*wire.Task{trialOf(e.Extension, "appc")}}
		if e.Kind == extension.Admission { // APPC keeps no copy that it forwards or overhears
			s.trials = append(s.trials, trialOf(e.Extension, "rsip", &wire.Setting{Key: "rsip.overhear", Value: "true"}))
		}
		if r, ok := e.Value.(revised); ok {
			s.revision = r.Revision()
		}
		all = append(all, s)
	}
	return all, nil
}

// try writes the result of each trial, or nothing if it fails: the text of a failure differs between machines.
func (s *subject) try(ctx context.Context, runner Runner, results io.Writer) error {
	for _, task := range s.trials {
		first, err := runner.Run(ctx, task)
		if err != nil || first.Overdue {
			return err
		}
		second, err := runner.Run(ctx, task)
		if err != nil {
			return err
		}
		if first.Result == nil {
			first = second
		}
		if second.Result != nil && !bytes.Equal(first.Result, second.Result) {
			return fmt.Errorf("%s gave two results for one scenario and seed; does it range over a map, "+
				"or use the wall clock, a global variable or a random source other than its own?", s.suspects())
		}
		fmt.Fprintf(results, "%s\n", first.Result)
	}
	return nil
}

// suspects names the observers too, since they are part of every trial.
func (s *subject) suspects() string {
	names := []string{s.kind + " " + s.name}
	for _, e := range extension.All() {
		if e.Kind == extension.Observer && e.ID() != names[0] {
			names = append(names, e.ID())
		}
	}
	return strings.Join(names, " or ")
}

// trialOf is a scheme's trial with an extension chosen, and with sizes and speeds that differ.
func trialOf(e extension.Extension, scheme string, more ...*wire.Setting) *wire.Task {
	task := trial(scheme, consistency.Delta)
	task.Settings = append(task.Settings, more...)
	task.Settings = append(task.Settings,
		&wire.Setting{Key: "workload.item_size", Value: "200..1000"},
		&wire.Setting{Key: "mobility.speed", Value: "5..25"},
		&wire.Setting{Key: "mobility.pause", Value: "2s"})
	if e.Kind != extension.Observer {
		task.Settings = append(task.Settings, &wire.Setting{Key: e.Kind.Key(), Value: e.Name})
	}
	return task
}

// trial is a short run with movement, loss, churn, evictions and every kind of fault.
func trial(scheme string, level consistency.Level) *wire.Task {
	task := &wire.Task{Run: &wire.Run{Seed: 1}, Timeout: int64(trialTimeout)}
	for _, pair := range [][2]string{
		{"scheme", scheme}, {"consistency.level", string(level)}, {"duration", "60s"}, {"nodes", "12"},
		{"area.width", "700"}, {"area.height", "700"}, {"mobility.speed", "15"},
		{"radio.model", "ideal"}, {"routing", "ideal"}, {"radio.loss", "0.05"}, {"churn.up", "40s"}, {"churn.down", "5s"},
		{"workload.items", "8"}, {"workload.sources", "2"}, {"workload.query_interval", "2s"}, {"workload.update_interval", "8s"},
		{"cache.size", "2500B"},
		{"faults", "[{kind: partition, at: 15s, for: 10s, nodes: [0, 3-6]}, {kind: crash, at: 35s, for: 3s, nodes: [1, 7]}]"},
	} {
		task.Settings = append(task.Settings, &wire.Setting{Key: pair[0], Value: pair[1]})
	}
	return task
}

// describe helps a person to find the build again. It is no part of the identity.
func describe() string {
	info, ok := debug.ReadBuildInfo()
	if !ok {
		return "unknown"
	}
	return strings.Join([]string{info.Path, info.Main.Version, info.GoVersion}, " ")
}
