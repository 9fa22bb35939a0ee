package sweep

import (
	"cmp"
	"context"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/hopcache/hopcache/experiment/internal/farm"
	"github.com/hopcache/hopcache/experiment/internal/job"
	"github.com/hopcache/hopcache/experiment/internal/store"
	"github.com/hopcache/hopcache/sim"
)

// Outlook is what [Run] would do.
type Outlook struct {
	// Total is the runs of the experiment or its shard, and Missing those that are still to do.
	Total, Missing int
	// Points has those that lack runs.
	Points []PointGap
	// Staged is set under a precision. The counts are then of the present stage, and more may follow.
	Staged bool
	// Time is an estimate of the processor time of the missing runs, from Sampled of them.
	Time    time.Duration
	Sampled int
}

// PointGap is a point that lacks runs.
type PointGap struct {
	// Label has its varied values, as "KEY=VALUE, KEY=VALUE".
	Label string
	Seeds []int64
}

// DryRun returns what [Run] would do with the same arguments, and leaves the file as it is. To estimate
// the time, it does one run at each of up to 30 points, and begins none after 30 s.
func DryRun(ctx context.Context, e *Experiment, path string, given ...Option) (Outlook, error) {
	s, queue, err := rehearse(ctx, e, path, given)
	if err != nil {
		return Outlook{}, err
	}
	o := Outlook{Total: s.state.Total, Missing: queue.Remaining(), Staged: s.allotment != nil}
	byPoint := make([][]int, len(s.grid.Points))
	for _, run := range queue.Open() {
		byPoint[run%len(byPoint)] = append(byPoint[run%len(byPoint)], run)
	}
	var lacking [][]int
	for position, runs := range byPoint {
		gap := PointGap{Label: s.grid.Points[position].Label}
		for _, run := range runs {
			_, seed := s.grid.At(run)
			gap.Seeds = append(gap.Seeds, seed)
		}
		if runs != nil {
			o.Points, lacking = append(o.Points, gap), append(lacking, runs)
		}
	}
	return o, s.estimate(ctx, &o, lacking)
}

// estimate takes the points in a random order, since a regular one could meet only one value of a key.
func (s *session) estimate(ctx context.Context, o *Outlook, byPoint [][]int) error {
	const mostRuns, mostTime = 30, 30 * time.Second
	rand := sim.NewRand(1, "sample", 0)
	var spent time.Duration
	var cost, covered float64 // of all missing runs at the sampled points
	for i := 0; i < min(len(byPoint), mostRuns) && spent < mostTime; i++ {
		j := i + rand.IntN(len(byPoint)-i)
		byPoint[i], byPoint[j] = byPoint[j], byPoint[i]
		runs := byPoint[i]
		task := s.grid.Task(runs[rand.IntN(len(runs))])
		outcome, took, err := job.Measure(ctx, task, s.experiment.extra)
		if err != nil {
			return err
		}
		if outcome.Result == nil {
			reason, _, _ := strings.Cut(outcome.Failure, "\n")
			s.log.Warn().Msgf("a run failed, so the estimate may be too low: %s; replay: %s", reason, job.Replay(task))
		}
		spent += took
		cost += float64(took) * float64(len(runs))
		covered += float64(len(runs))
		o.Sampled++
		o.Time = time.Duration(cost / covered * float64(o.Missing))
	}
	return nil
}

// Script returns what [Run] would submit next with the same [WithSlurm], or "" if no run is missing. It leaves the file as it is.
func Script(ctx context.Context, e *Experiment, path string, given ...Option) (string, error) {
	s, queue, err := rehearse(ctx, e, path, given)
	if err != nil || queue.Remaining() == 0 {
		return "", err
	}
	cluster := cmp.Or(s.slurm, &Slurm{})
	folder, err := cluster.folder(path)
	if err != nil {
		return "", err
	}
	return folder.NewArray().Script(cluster.tasksFor(queue.Remaining()))
}

// rehearse resumes a sweep on a copy of its file, and returns the runs that are left to do.
func rehearse(ctx context.Context, e *Experiment, path string, given []Option) (s *session, queue *farm.Queue, err error) {
	scratch, err := os.MkdirTemp("", "hopcache-dry-run-")
	if err != nil {
		return nil, nil, err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(scratch)) }()
	if s, err = newSession(ctx, e, filepath.Join(scratch, filepath.Base(path)), given); err != nil {
		return nil, nil, err
	}
	err = withReader(path, func(r *store.Reader) error { return r.CopyTo(s.path) })
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, nil, err
	}
	if s.store, err = store.Create(ctx, s.path, s.log); err != nil {
		return nil, nil, err
	}
	writer := s.store
	defer func() { err = errors.Join(err, writer.Close()) }()
	if s.slurm != nil {
		folder, err := s.slurm.folder(path)
		if err == nil {
			err = s.takeIn(folder, func(runs []store.Run) error { return writer.Offer(ctx, runs) }, func(string) error { return nil })
		}
		if err != nil {
			return nil, nil, err
		}
	}
	queue, _, err = s.resume(ctx)
	return s, queue, err
}
