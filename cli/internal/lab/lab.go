// Package lab runs a scenario as real processes on one machine, audits what they answer, and sets
// their figures beside the simulated ones.
package lab

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"time"

	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/experiment"
	"github.com/hopcache/hopcache/internal/run/scenario"
	"github.com/hopcache/hopcache/live"
	"github.com/hopcache/hopcache/sim"
)

// DefaultEpsilon is below a real cluster's, since all nodes of a lab read one clock.
const DefaultEpsilon = 10 * time.Millisecond

// Lab is one run. Plan and Description are of the same scenario.
type Lab struct {
	Plan        *scenario.Plan
	Description *experiment.Description
	// Schemes are the program's own.
	Schemes []consistency.Scheme
	Epsilon time.Duration
	// PlainUDP keeps from the nodes what only a radio could tell them, and puts their pings on the air.
	PlainUDP bool

	// ChildArgs make this program call [Child].
	ChildArgs []string
	// Stderr takes what the children log. It must bear several writers at once.
	Stderr io.Writer
	// Starting is called when the scenario has been accepted and simulated, and Progress now and then after that.
	Starting func()
	Progress func(done float64)
}

// Run takes as long as the scenario's duration. What the audit finds is part of the result, not an
// error. No process and no file is left when it returns.
func (l *Lab) Run(ctx context.Context, options ...experiment.Option) (result *Result, err error) {
	err = refusal(l.Plan)
	if err != nil {
		return nil, &experiment.InputError{Err: err}
	}
	simulated, err := l.Description.Run(ctx, options...)
	if err != nil {
		return nil, err
	}
	runtime.LockOSThread() // Linux ends the nodes when the thread that started them ends
	defer runtime.UnlockOSThread()
	children := newLauncher(l.ChildArgs, l.Stderr)
	defer children.close()
	folderKeeper, err := children.start(keeper)
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, folderKeeper.dismiss()) }()
	folder, err := askForFolder(ctx, children, folderKeeper)
	if err != nil {
		return nil, err
	}
	h := &hub{
		plan: l.Plan, plain: l.PlainUDP, dir: filepath.Join(folder, "cluster"), children: children,
		meter: newLiveMeter(l.Plan, l.Description.Meter()), calls: newCalls(l.Plan),
	}
	if err := l.createCluster(h, folder); err != nil {
		return nil, err
	}
	l.Starting()
	if err := h.run(ctx, l.Progress); err != nil {
		return nil, err
	}
	return h.result(simulated, l.Schemes), nil
}

func askForFolder(ctx context.Context, children *launcher, folderKeeper *process) (string, error) {
	if err := folderKeeper.order(order{Keep: true}); err != nil {
		return "", err
	}
	for {
		r, err := children.next(ctx)
		if err != nil || r.Folder != "" {
			return r.Folder, err
		}
	}
}

func (l *Lab) createCluster(h *hub, folder string) error {
	spec := live.Spec{
		Scenario: filepath.Join(folder, "scenario.json"), Schemes: l.Schemes, Values: h.calls.firstValues(),
		Settings: []string{"epsilon=" + l.Epsilon.String()},
	}
	for id := range sim.NodeID(l.Plan.Nodes) {
		node := l.Plan.Node(id)
		isSource := node.Part == scenario.Source
		spec.Members = append(spec.Members, live.Member{
			Address: fmt.Sprintf("127.0.0.1:%d", live.DefaultPort+id), // nobody binds it
			Owner:   isSource, NoCache: isSource, CacheSize: max(node.Settings.Cache.Size, 1),
		})
	}
	if err := os.WriteFile(spec.Scenario, l.Plan.JSON(), 0o600); err != nil {
		return err
	}
	_, err := live.Create(h.dir, spec)
	return err
}

func (h *hub) result(simulated *experiment.Result, own []consistency.Scheme) *Result {
	h.calls.judge(h.meter.measure)
	r := &Result{
		Live: h.meter.figures(), Simulated: figuresOf(simulated),
		Scheme: h.plan.Scheme, Seed: h.plan.Seed, Processes: h.plan.Nodes, Kills: h.kills, Pings: h.meter.pings,
		Timing: h.timing, Notes: slices.Concat(differences(h.plan, own...), h.meter.notes(), troubles(h.statuses)),
	}
	r.Audit = h.calls.verdict(r.Live.Staleness.Promise)
	if broken := r.Live.Staleness; broken.Violations > 0 && broken.Promise != consistency.PromiseProbabilistic {
		r.Audit.Faults = append(r.Audit.Faults, fmt.Sprintf("%d of the answers broke the promise %s", broken.Violations, broken.Promise))
	}
	return r
}
