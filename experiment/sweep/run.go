package sweep

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net"
	"os"
	"strings"
	"sync"
	"time"

	"github.com/asynkron/protoactor-go/actor"

	"github.com/hopcache/hopcache"
	"github.com/hopcache/hopcache/experiment/internal/farm"
	"github.com/hopcache/hopcache/experiment/internal/grid"
	"github.com/hopcache/hopcache/experiment/internal/job"
	"github.com/hopcache/hopcache/experiment/internal/link"
	"github.com/hopcache/hopcache/experiment/internal/store"
)

// Progress is how far a sweep has come. It counts a run once that is safely in the file.
type Progress struct {
	// Total is the runs of the experiment or its shard, of which the file had Earlier at the start.
	// Under a precision, it grows with each stage.
	Total, Earlier int
	// Done and Failed are the runs stored since then.
	Done, Failed int
	// Other is the runs in the file that are not of this experiment.
	Other int
	// Outdated is the stored runs at the points where this program gives another result. With
	// [WithRedo] they have left the experiment, and count as Replaced instead.
	Outdated, Replaced int
	// Workers is those that have joined. Jobs is theirs and the sweep's own.
	Workers, Jobs int
	// Waiting is the tasks in Slurm's queue. Those that run count as Jobs.
	Waiting int
	// Imprecise is the warnings of a missed precision. It is known at the end.
	Imprecise int
	// Left is an estimate from the pace so far, or 0 if there is none yet.
	Left time.Duration
}

// FailedError is a sweep that ended with runs that failed on every attempt. The file has all the
// other runs, and each failure with the command that replays it.
type FailedError struct {
	Failed int
	// Reason and Replay are of the first.
	Reason, Replay string
}

func (e *FailedError) Error() string {
	if e.Failed == 1 {
		return fmt.Sprintf("1 run failed: %s\n\nreplay: %s", e.Reason, e.Replay)
	}
	return fmt.Sprintf("%d runs failed; the first: %s\n\nreplay: %s", e.Failed, e.Reason, e.Replay)
}

// Run checks every point of an experiment, then does the runs that the file at path lacks or has as
// failed. If another build made the file's runs, it first repeats one at each point, and refuses with
// [ErrMixedBuilds] if one differs, unless it has [WithRedo] or nothing to add.
// It returns how far it came, whatever the error: a *FailedError, the context's, or another.
func Run(ctx context.Context, e *Experiment, path string, given ...Option) (Progress, error) {
	s, err := newSession(ctx, e, path, given)
	if err != nil {
		return Progress{}, err
	}
	if s.store, err = store.Create(ctx, path, s.log); err != nil {
		return Progress{}, err
	}
	err = s.run(ctx)
	if closing := s.store.Close(); err == nil {
		err = closing
	}
	if err != nil {
		return s.state, err
	}
	s.warnOfPrecision()
	if s.state.Failed > 0 {
		s.failure.Failed = s.state.Failed
		return s.state, s.failure
	}
	return s.state, s.warnOfResults(ctx, path)
}

// newSession checks the options and every point. It does not touch the file.
func newSession(ctx context.Context, e *Experiment, path string, given []Option) (*session, error) {
	o, err := gather(given)
	switch {
	case err != nil:
		return nil, err
	case o.listen == "" && o.jobs == 0:
		return nil, badInput(errors.New("with 0 jobs and no address to listen on for workers, nobody would do the runs"))
	case (o.listen == "") != (o.key == "") || o.listen == "" && o.advertise != "":
		return nil, badInput(errors.New("a sweep with workers needs both an address to listen on and a key file"))
	}
	s := &session{options: o, experiment: e, path: path}
	if s.grid, err = e.design.Expand(ctx); err != nil {
		return nil, cmp.Or(ctx.Err(), badInput(err))
	}
	if o.shards > 1 {
		if s.grid.Goals != nil {
			return nil, badInput(errors.New("a shard cannot judge a precision, as it lacks the others' results; use workers or Slurm"))
		}
		s.grid.Shards = o.shards
	}
	s.warn(s.grid.Warnings)
	s.grid.RunTimeout = o.runTimeout
	s.build, err = job.Identify(ctx, hopcache.SourceDigest(), e.extra)
	return s, err
}

// session is one call of Run.
type session struct {
	options
	experiment *Experiment
	grid       *grid.Grid
	build      job.Build
	path       string
	store      *store.Writer
	allotment  *allotment // nil without a precision
	system     *actor.ActorSystem

	counting sync.Mutex // guards state while runs go on
	state    Progress
	began    time.Time // when there first was a job
	failure  *FailedError
}

func (s *session) warn(warnings []string) {
	const most = 20
	for _, warning := range warnings[:min(len(warnings), most)] {
		s.log.Warn().Msg(warning)
	}
	if len(warnings) > most {
		s.log.Warn().Msgf("and %d more warnings", len(warnings)-most)
	}
}

func (s *session) run(ctx context.Context) error {
	if s.slurm != nil {
		return s.runOnSlurm(ctx)
	}
	s.system = link.NewSystem(s.log)
	defer s.system.Shutdown()
	queue, catalogue, err := s.resume(ctx)
	if err != nil {
		return err
	}
	if s.listen != "" {
		endpoint, err := s.open()
		if err != nil {
			return badInput(err)
		}
		defer endpoint.Close()
	}
	if err := s.store.Begin(ctx, s.build.Build, s.grid.Experiment, catalogue); err != nil || queue.Remaining() == 0 {
		return err
	}
	if s.listen != "" {
		s.listening(s.address())
	}
	s.watch(farm.Status{})
	return farm.Coordinate(ctx, s.system, farm.Sweep{
		Grid: s.grid, Queue: queue, Build: s.build, Store: s.add, More: s.nextStage,
		Timeout: cmp.Or(s.timeout, DefaultWorkerSilence), Watch: s.watch, Log: s.log,
	}, s.worker(s.build, s.experiment.extra))
}

func (s *session) open() (*link.Endpoint, error) {
	if err := link.CreateKey(s.key); err != nil {
		return nil, err
	}
	key, err := link.ReadKey(s.key, s.log)
	if err != nil {
		return nil, err
	}
	return link.Listen(s.system, s.listen, s.advertise, key)
}

// address names this machine if the sweep listens on all its interfaces.
func (s *session) address() string {
	host, port, _ := net.SplitHostPort(s.system.Address()) // it was bound, or checked
	if name, err := os.Hostname(); err == nil && net.ParseIP(host).IsUnspecified() {
		host = name
	}
	return net.JoinHostPort(host, port)
}

func (s *session) add(ctx context.Context, runs []store.Run) error {
	s.noteFailures(runs)
	return s.store.Add(ctx, runs)
}

func (s *session) noteFailures(runs []store.Run) {
	for _, run := range runs {
		if run.Result != nil {
			continue
		}
		if s.failure == nil {
			s.failure = &FailedError{Reason: run.Error, Replay: run.Replay}
		}
		reason, _, _ := strings.Cut(run.Error, "\n")
		s.log.Error().Msgf("a run failed: %s; replay: %s", reason, run.Replay)
	}
}

func (s *session) watch(status farm.Status) {
	s.counting.Lock()
	defer s.counting.Unlock()
	now, p := time.Now(), &s.state //nolint:forbidigo // only the estimate sees it
	if s.began.IsZero() || status.Jobs+status.Done+status.Failed == 0 {
		s.began = now
	}
	p.Done, p.Failed, p.Workers, p.Jobs = status.Done, status.Failed, status.Workers, status.Jobs
	if settled := p.Done + p.Failed; settled > 0 {
		p.Left = time.Duration(float64(now.Sub(s.began)) / float64(settled) * float64(p.Total-p.Earlier-settled))
	}
	s.progress(*p)
}
