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
	"github.com/hopcache/hopcache/experiment/internal/grid"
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
	program
	// thorough makes it go on after an objection.
	thorough bool

	// links includes the agreements that the pending repeats are to show.
	links   lineage.Links
	pending []*repeat
	// found is the agreements that this inquiry has shown.
	found []store.Agreement
}

// repeat is a batch whose first run is done again.
type repeat struct {
	batch
	// wanted makes the task. If it is nil, or lacks the seed's files, the task is made from the stored run.
	wanted *grid.Point
	// everyRun is set if the first run is not enough.
	everyRun bool
	// doubt, if there is one, is why the run may be of another scenario. It is then repeated with today's defaults.
	doubt string
	// objection is set if the run gave another result, or none.
	objection error
}

func newInquiry(o options, extra []consistency.Scheme, build string) (*inquiry, error) {
	defaults, err := lineage.NewDefaults(extra)
	return &inquiry{
		options: o, extra: extra, defaults: defaults, program: newProgram(build, extra),
		thorough: o.mixBuilds || o.redo, links: lineage.Links{},
	}, badInput(err)
}

func (q *inquiry) record(b batch, other string) {
	if b.Build != other {
		agreement := store.Agreement{Point: b.home, Build: other, Other: b.Build}
		q.links.Add(agreement, b.Scheme)
		q.found = append(q.found, agreement)
	}
}

// demand plans a repeat, unless the batch's build is known to agree with this program within the scope.
func (q *inquiry) demand(b batch, scope lineage.Scope, wanted *grid.Point) {
	this := q.build
	if scope.Point != "" {
		this = q.at(b.point)
	}
	if !q.links.Agree(scope, this, b.Build) {
		q.links.Add(store.Agreement{Point: b.home, Build: this, Other: b.Build}, b.Scheme)
		q.links.Add(store.Agreement{Point: b.home, Build: q.build, Other: b.Build}, b.Scheme)
		q.pending = append(q.pending, &repeat{batch: b, wanted: wanted})
	}
}

// settle does the pending repeats, and returns those with an objection. Unless the inquiry is thorough, it stops at the first.
func (q *inquiry) settle(ctx context.Context) (objecting []*repeat, err error) {
	repeats := q.pending
	q.pending = nil
	if err := q.repeatAll(ctx, repeats); err != nil {
		return nil, err
	}
	for _, r := range repeats {
		switch {
		case r.objection == nil:
			q.confirm(r.batch)
		case q.thorough:
			objecting = append(objecting, r)
		default:
			return []*repeat{r}, nil
		}
	}
	return objecting, nil
}

// confirm records that this program has repeated a batch.
func (q *inquiry) confirm(b batch) {
	q.record(b, q.build)
	if q.runsOwnCode(b.point) {
		q.record(b, q.at(b.point))
	}
}

// proofs returns the repeats that can show a doubtful match to be true, for the batches of one of its sides.
func proofs(match lineage.Match, batches []batch, wanted *grid.Point) (repeats []*repeat) {
	for i, b := range batches {
		if match.Doubt != "" && (i == 0 || match.Corrected) {
			b.home = match.Stored.ID
			repeats = append(repeats, &repeat{batch: b, wanted: wanted, everyRun: match.Corrected, doubt: match.Doubt})
		}
	}
	return repeats
}

// proven reports whether the repeats that were done for a doubtful match show it to be true. An
// objection is an error, unless builds may be mixed or runs redone: then the two points stay two.
func (q *inquiry) proven(proofs ...*repeat) (bool, error) {
	for _, r := range proofs {
		if r.objection != nil && (q.mixBuilds || q.redo) {
			return false, nil
		} else if r.objection != nil {
			return false, r.objection
		}
	}
	for _, r := range proofs {
		q.confirm(r.batch)
	}
	return true, nil
}

// repeatAll does the repeats in order. Unless the inquiry is thorough, it begins none after an objection.
func (q *inquiry) repeatAll(ctx context.Context, repeats []*repeat) error {
	runs := len(repeats)
	for _, r := range repeats {
		if r.everyRun {
			runs += r.Runs - 1
		}
	}
	if runs > 0 {
		q.repeating(runs)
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
				if err := q.repeatBatch(ctx, runner, repeats[i]); err != nil {
					return err
				}
				if repeats[i].objection != nil && !q.thorough {
					next.Store(count)
				}
			}
			return nil
		})
	}
	return group.Wait()
}

func (q *inquiry) repeatBatch(ctx context.Context, runner job.Runner, r *repeat) error {
	first, err := r.first()
	runs := []*store.Run{first}
	if r.everyRun && err == nil {
		runs, err = r.all()
	}
	for i := 0; i < len(runs) && err == nil && r.objection == nil; i++ {
		err = q.repeatRun(ctx, runner, r, runs[i])
	}
	return err
}

// repeatRun sets the repeat's objection, unless the run gives the stored result.
func (q *inquiry) repeatRun(ctx context.Context, runner job.Runner, r *repeat, stored *store.Run) error {
	var task *wire.Task
	if r.wanted != nil {
		task = r.wanted.Task(stored.Seed)
	}
	filesChecked := task != nil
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
	} else if !filesChecked && q.defaults.HasFiles(r.point) {
		finding += "; an input file may have changed"
	}
	r.objection = badInput(fmt.Errorf("%w: in %s, %s has build %s, but this program has build %s, and %s\nreplay: %s",
		ErrMixedBuilds, r.path, nameOf(stored), stored.Build, q.at(r.point), finding, job.Replay(task)))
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
