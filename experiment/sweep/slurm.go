package sweep

import (
	"cmp"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/hopcache/hopcache/experiment/internal/farm"
	"github.com/hopcache/hopcache/experiment/internal/job"
	"github.com/hopcache/hopcache/experiment/internal/slurm"
	"github.com/hopcache/hopcache/experiment/internal/store"
	"github.com/hopcache/hopcache/internal/run/narrate"
)

// Slurm says how to do a sweep's runs on a cluster.
type Slurm struct {
	// Tasks is the most that a job array has. The default is DefaultTasks.
	Tasks int
	// Arguments are for sbatch, such as "--time=2:00:00". A task does a run on each core that it gets.
	Arguments []string
	// Folder is one that the nodes can reach, in which the sweep makes its own. The default is that of the results.
	Folder string
}

// DefaultTasks is the size of a job array, unless [Slurm] says otherwise.
const DefaultTasks = 20

// WithSlurm makes [Run] submit the missing runs as a job array, again and again until none is missing.
// The jobs outlive Run, and the next call picks them up. The program must have called [Isolate].
func WithSlurm(s Slurm) Option { return func(o *options) { o.slurm = &s } }

// WithSubmitted is told of each job array that [Run] has submitted.
func WithSubmitted(tell func(job string, tasks, runs int)) Option {
	return func(o *options) { o.submitted = tell }
}

func (s *Slurm) folder(results string) (slurm.Folder, error) {
	results, err := filepath.Abs(results)
	if err != nil || s.Folder == "" {
		return slurm.Folder(results + ".slurm"), err
	}
	// The hash keeps sweeps apart whose files have the same name. It is the same by whichever link one comes.
	if folder, err := filepath.EvalSymlinks(filepath.Dir(results)); err == nil {
		results = filepath.Join(folder, filepath.Base(results))
	}
	path, err := filepath.Abs(filepath.Join(s.Folder, fmt.Sprintf("%s-%.4x.slurm", filepath.Base(results), sha256.Sum256([]byte(results)))))
	return slurm.Folder(path), err
}

// tasksFor returns the size of an array for this many runs.
func (s *Slurm) tasksFor(runs int) int { return min(cmp.Or(s.Tasks, DefaultTasks), runs) }

// mostFruitless is how many arrays in a row may end without one result.
const mostFruitless = 3

// submitter is a session on Slurm. It has one array in the queue at a time, so no run is ever with two tasks.
type submitter struct {
	*session
	folder slurm.Folder
	queue  *farm.Queue
	status farm.Status
}

func (s *session) runOnSlurm(ctx context.Context) error {
	if !job.Isolated() {
		return badInput(errors.New("a sweep on Slurm needs a program that calls sweep.Isolate"))
	}
	folder, err := s.slurm.folder(s.path)
	if err != nil {
		return err
	}
	earlier, err := folder.Arrays()
	if err != nil {
		return err
	}
	// Results of another build must all be in the file before builds are compared.
	foreign := slices.DeleteFunc(slices.Clone(earlier), func(a slurm.Array) bool { return a.Build() == s.build.ID })
	cancelled, err := s.cancel(ctx, foreign)
	if err != nil {
		return err
	}
	if cancelled > 0 {
		s.log.Warn().Msgf("cancelled %s of another build", narrate.Count(cancelled, "task"))
	}
	if err := s.takeIn(folder, func(runs []store.Run) error { return s.store.Offer(ctx, runs) }, os.Remove); err != nil {
		return err
	}
	queue, catalogue, err := s.resume(ctx)
	if err != nil {
		return err
	}
	if err := s.store.Begin(ctx, s.build.Build, s.grid.Experiment, catalogue); err != nil {
		return err
	}
	u := &submitter{session: s, folder: folder, queue: queue}
	census, err := u.follow(ctx, earlier)
	if err != nil {
		return err
	}
	if len(census.Ended) > 0 {
		u.warnOfRest(census)
	}
	if err := u.submitAll(ctx); err != nil {
		return err
	}
	return folder.Remove()
}

// submitAll returns once no run is missing, and no precision asks for more.
func (u *submitter) submitAll(ctx context.Context) error {
	for fruitless := 0; ctx.Err() == nil; {
		if u.queue.Remaining() == 0 {
			runs, err := u.nextStage(ctx)
			if err != nil || len(runs) == 0 {
				return err
			}
			u.queue.Add(runs)
		}
		before := u.queue.Remaining()
		array, err := u.submit(ctx)
		if err != nil {
			return err
		}
		census, err := u.follow(ctx, []slurm.Array{array})
		if err != nil {
			return err
		}
		fruitless++
		if u.queue.Remaining() < before {
			fruitless = 0
		}
		if fruitless == mostFruitless {
			return fmt.Errorf("%d job arrays in a row ended without a result%s; %s", fruitless, endings(census), array.LastWords())
		}
		u.warnOfRest(census)
	}
	return ctx.Err()
}

func (u *submitter) warnOfRest(c slurm.Census) {
	if u.queue.Remaining() > 0 {
		u.log.Warn().Msgf("the job has ended%s, with %s still to do", endings(c), narrate.Count(u.queue.Remaining(), "run"))
	}
}

func endings(c slurm.Census) string {
	var counts []string
	for _, state := range slices.Sorted(maps.Keys(c.Ended)) {
		counts = append(counts, fmt.Sprint(c.Ended[state], " ", state))
	}
	if counts == nil {
		return ""
	}
	return " (tasks: " + strings.Join(counts, ", ") + ")"
}

func (u *submitter) submit(ctx context.Context) (slurm.Array, error) {
	array, runs := u.folder.NewArray(), u.queue.Open()
	tasks := u.slurm.tasksFor(len(runs))
	script, err := array.Script(tasks)
	if err == nil {
		err = array.Prepare(u.build.ID, script, u.deal(runs, tasks))
	}
	if err != nil {
		return "", err
	}
	id, err := array.Submit(ctx, tasks, u.slurm.Arguments)
	if err != nil { // should Slurm have taken the job all the same, its tasks find nothing to do
		return "", errors.Join(err, array.Remove())
	}
	u.state.Waiting = tasks
	u.submitted(id, tasks, len(runs))
	return array, nil
}

// deal gives each task an equal share of each point, since points differ in cost. A task goes seed by seed.
func (u *submitter) deal(runs []int, tasks int) [][]slurm.Run {
	points := len(u.grid.Points)
	slices.SortStableFunc(runs, func(a, b int) int { return a%points - b%points })
	shares := make([][]int, tasks)
	for i, run := range runs {
		shares[i%tasks] = append(shares[i%tasks], run)
	}
	orders := make([][]slurm.Run, tasks)
	for i, share := range shares {
		slices.Sort(share)
		for _, run := range share {
			row := u.grid.Row(run)
			orders[i] = append(orders[i], slurm.Run{Task: u.grid.Task(run), Build: u.build.ID, RanWith: row.RanWith, InputHash: row.InputHash})
		}
	}
	return orders
}

// follow stores results until the arrays have ended. It cancels tasks whose runs are no longer wanted.
func (u *submitter) follow(ctx context.Context, arrays []slurm.Array) (slurm.Census, error) {
	take := func() error {
		return u.takeIn(u.folder, func(runs []store.Run) error { return u.accept(ctx, runs) }, os.Remove)
	}
	if u.queue.Remaining() == 0 {
		_, err := u.cancel(ctx, arrays)
		return slurm.Census{}, cmp.Or(err, take())
	}
	return u.awaitEnd(ctx, arrays, func(c slurm.Census, fresh bool) (err error) {
		if fresh {
			err = take()
		}
		u.status.Jobs, u.state.Waiting = c.Running, c.Waiting
		u.watch(u.status)
		return err
	})
}

// accept stores what the sweep waits for, and runs of an earlier experiment. It drops a run whose input files have changed since.
func (u *submitter) accept(ctx context.Context, handed []store.Run) error {
	var wanted, others []store.Run
	for _, row := range handed {
		run, ours := u.grid.Find(row.Point.ID, row.Seed)
		switch {
		case !ours:
			others = append(others, row)
		case row.Build != u.build.ID || row.InputHash != u.grid.Row(run).InputHash:
		case !u.queue.Wants(run): // yet, as a later stage of a precision may
			others = append(others, row)
		case row.Result == nil:
			u.queue.Fail(run)
			wanted = append(wanted, row)
		default:
			u.queue.Succeed(run)
			wanted = append(wanted, row)
		}
	}
	if err := u.store.Offer(ctx, slices.Concat(wanted, others)); err != nil {
		return err
	}
	u.noteFailures(wanted)
	for _, row := range wanted {
		if row.Result == nil {
			u.status.Failed++
		} else {
			u.status.Done++
		}
	}
	return nil
}

// Cancel ends the tasks that a sweep with the same [WithSlurm] has left on Slurm, and stores what they have done. It returns their number.
func Cancel(ctx context.Context, path string, given ...Option) (tasks int, err error) {
	o, err := gather(given)
	if err != nil {
		return 0, err
	}
	folder, err := cmp.Or(o.slurm, &Slurm{}).folder(path)
	if err != nil {
		return 0, err
	}
	arrays, err := folder.Arrays()
	if err != nil || len(arrays) == 0 {
		return 0, err
	}
	writer, err := store.Create(ctx, path, o.log) // a sweep that is still there would submit them again
	if err != nil {
		return 0, err
	}
	defer func() { err = errors.Join(err, writer.Close()) }()
	if tasks, err = o.cancel(ctx, arrays); err != nil {
		return tasks, err
	}
	if err := o.takeIn(folder, func(runs []store.Run) error { return writer.Offer(ctx, runs) }, os.Remove); err != nil {
		return tasks, err
	}
	return tasks, folder.Remove()
}
