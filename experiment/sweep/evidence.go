package sweep

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"

	"golang.org/x/sync/errgroup"

	"github.com/hopcache/hopcache"
	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/experiment/internal/job"
	"github.com/hopcache/hopcache/experiment/internal/lineage"
	"github.com/hopcache/hopcache/experiment/internal/store"
	"github.com/hopcache/hopcache/experiment/internal/wire"
)

// ErrMixedBuilds is the refusal that [WithMixedBuilds] lifts.
var ErrMixedBuilds = errors.New("the results of different builds may not be comparable")

// inquiry finds out whether other builds agree with this program's, by repeating their runs.
type inquiry struct {
	options
	extra    []consistency.Scheme
	defaults *lineage.Defaults
	build    string

	// links includes the agreements that the pending repeats are to show.
	links   lineage.Links
	pending []*repeat
	// found is the agreements that this inquiry has shown.
	found []store.Agreement
}

// repeat is the first run of a batch, done again.
type repeat struct {
	batch
	// task, if it is nil, is made from the stored run.
	task *wire.Task
	// doubt, if there is one, is why the run may be of another scenario. It is then repeated with today's defaults.
	doubt string
	// objection is set if the run gave another result, or none.
	objection error
}

func newInquiry(o options, extra []consistency.Scheme, build string) (*inquiry, error) {
	defaults, err := lineage.NewDefaults(extra)
	return &inquiry{options: o, extra: extra, defaults: defaults, build: build, links: lineage.Links{}}, badInput(err)
}

// recall takes in what earlier inquiries have shown.
func (q *inquiry) recall(a *archive) {
	for _, agreement := range a.Agreements {
		if batches := a.batches[agreement.Point]; len(batches) > 0 {
			q.links.Add(agreement, batches[0].Scheme)
		}
	}
}

func (q *inquiry) record(b batch, other string) {
	if b.Build != other {
		agreement := store.Agreement{Point: b.home, Build: other, Other: b.Build}
		q.links.Add(agreement, b.Scheme)
		q.found = append(q.found, agreement)
	}
}

// demand plans a repeat, unless the batch's build is known to agree with this one within the scope.
func (q *inquiry) demand(b batch, scope lineage.Scope, task *wire.Task) {
	if !q.links.Agree(scope, q.build, b.Build) {
		q.links.Add(store.Agreement{Point: b.home, Build: q.build, Other: b.Build}, b.Scheme)
		q.pending = append(q.pending, &repeat{batch: b, task: task})
	}
}

// settle does the pending repeats, and returns the first objection.
func (q *inquiry) settle(ctx context.Context) error {
	repeats := q.pending
	q.pending = nil
	if err := q.repeatAll(ctx, repeats); err != nil {
		return err
	}
	for _, r := range repeats {
		if r.objection != nil {
			return r.objection
		}
		q.record(r.batch, q.build)
	}
	return nil
}

// proven reports whether the repeats that were done for a doubtful match show it to be true. An
// objection is an error, unless builds may be mixed: then the two points stay two.
func (q *inquiry) proven(proofs ...*repeat) (bool, error) {
	for _, r := range proofs {
		if r.objection != nil && q.mixBuilds {
			return false, nil
		} else if r.objection != nil {
			return false, r.objection
		}
	}
	for _, r := range proofs {
		q.record(r.batch, q.build)
	}
	return true, nil
}

// repeatAll does the repeats in order. Unless builds may be mixed, it begins none after an objection.
func (q *inquiry) repeatAll(ctx context.Context, repeats []*repeat) error {
	if len(repeats) > 0 {
		q.repeating(len(repeats))
	}
	var next atomic.Int64
	count := int64(len(repeats))
	group, ctx := errgroup.WithContext(ctx)
	for range min(max(q.jobs, 1), len(repeats)) {
		group.Go(func() error {
			runner, err := job.New(hopcache.SourceDigest(), q.extra)
			if err != nil {
				return err
			}
			defer runner.Close()
			for i := next.Add(1) - 1; i < count; i = next.Add(1) - 1 {
				if err := q.repeatOne(ctx, runner, repeats[i]); err != nil {
					return err
				}
				if repeats[i].objection != nil && !q.mixBuilds {
					next.Store(count)
				}
			}
			return nil
		})
	}
	return group.Wait()
}

func (q *inquiry) repeatOne(ctx context.Context, runner job.Runner, r *repeat) error {
	stored, err := r.first()
	if err != nil {
		return err
	}
	task := r.task
	if task == nil {
		task = q.taskOf(r, stored)
	}
	task.Timeout = int64(q.runTimeout)
	outcome, err := runner.Run(ctx, task)
	if err != nil {
		return err
	}
	var finding string
	if outcome.Result == nil {
		reason, _, _ := strings.Cut(outcome.Failure, "\n")
		finding = "cannot repeat it: " + reason
	} else if differences := store.Differences(stored.Result, outcome.Result); len(differences) > 0 {
		finding = "gives another result: " + describe(differences)
	} else {
		return nil
	}
	if r.doubt != "" {
		finding += "; " + r.doubt
	} else if r.task == nil && q.defaults.HasFiles(r.point) {
		finding += "; an input file may have changed"
	}
	r.objection = badInput(fmt.Errorf("%w: in %s, %s has build %s, but this program has build %s, and %s\nreplay: %s",
		ErrMixedBuilds, r.path, nameOf(stored), stored.Build, q.build, finding, job.Replay(task)))
	return nil
}

func nameOf(run *store.Run) string {
	id, _, _ := run.Figures() // a damaged result has been named as a difference
	return fmt.Sprintf("run %s (scheme %s, seed %d)", id, lineage.Scheme(run.Point), run.Seed)
}

// describe spells out the first difference, and names a few more.
func describe(differences []store.Difference) string {
	const named = 3
	first, others := differences[0], differences[1:]
	text := fmt.Sprintf("%s was %s and is %s", first.Figure, first.First, first.Second)
	if len(others) == 0 {
		return text
	}
	var names []string
	for _, d := range others[:min(named, len(others))] {
		names = append(names, d.Figure)
	}
	if len(others) > named {
		names = append(names, fmt.Sprint(len(others)-named, " more"))
	}
	return fmt.Sprintf("%s (also: %s)", text, strings.Join(names, ", "))
}

// taskOf returns a stored run as a task.
func (q *inquiry) taskOf(r *repeat, run *store.Run) *wire.Task {
	task := &wire.Task{Run: &wire.Run{Point: r.home, Seed: run.Seed}}
	parameters := run.RanWith.Over(q.defaults.Complete(r.point).Parameters)
	if r.doubt != "" {
		parameters = q.defaults.Changed(r.point).Over(parameters)
	}
	for _, field := range q.defaults.Needed(r.point, parameters).Pairs() {
		value := store.Text(field.Value)
		if q.defaults.IsPath(field.Name) && value != "" {
			value = locate(run, field.Name, filepath.Join(filepath.Dir(r.path), value))
		}
		task.Settings = append(task.Settings, &wire.Setting{Key: field.Name, Value: value})
	}
	return task
}

// locate returns the path under which a run read an input file. If nothing is there now, it returns
// the one that holds if the experiment's file is beside the results.
func locate(run *store.Run, key, beside string) string {
	value := store.Value(run.Result)
	for name := range strings.SplitSeq("scenario."+key, ".") {
		var section map[string]store.Value
		_ = json.Unmarshal(value, &section) // what is no section has no value under any name
		value = section[name]
	}
	if _, err := os.Stat(store.Text(value)); err != nil {
		return beside
	}
	return store.Text(value)
}
