package sweep

import (
	"cmp"
	"errors"
	"fmt"
	"runtime"
	"time"

	"github.com/rs/zerolog"

	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/experiment/internal/farm"
	"github.com/hopcache/hopcache/experiment/internal/link"
)

// Option changes who does the runs, or how they are watched. None changes a result.
type Option func(*options)

type options struct {
	jobs            int
	shard, shards   int
	mixBuilds, redo bool
	listen          string
	advertise, key  string
	timeout         time.Duration
	runTimeout      time.Duration
	schemes         []consistency.Scheme
	log             zerolog.Logger
	progress        func(Progress)
	listening       func(address string)
	repeating       func(runs int)
	slurm           *Slurm
	submitted       func(job string, tasks, runs int)
}

func gather(given []Option) (options, error) {
	o := options{jobs: runtime.GOMAXPROCS(0), shard: 1, shards: 1, log: zerolog.Nop(), progress: func(Progress) {}, listening: func(string) {}}
	o.repeating, o.submitted = func(int) {}, func(string, int, int) {}
	for _, apply := range given {
		apply(&o)
	}
	return o, badInput(o.check())
}

func (o *options) check() error {
	switch {
	case o.jobs < 0 || o.jobs > farm.MaxJobs:
		return fmt.Errorf("jobs must be from 0 to %d, not %d", farm.MaxJobs, o.jobs)
	case o.shard < 1 || o.shard > o.shards:
		return fmt.Errorf("there is no shard %d/%d; shards count from 1 to N", o.shard, o.shards)
	case o.redo && o.mixBuilds:
		return errors.New("redoing runs needs the comparison of builds, which allowing mixed builds skips")
	case o.slurm != nil && (o.shards > 1 || o.listen != ""):
		return errors.New("a sweep on Slurm deals out its own runs, so it takes neither a shard nor workers")
	case o.slurm != nil && o.slurm.Tasks < 0:
		return fmt.Errorf("tasks must be at least 1, not %d", o.slurm.Tasks)
	case o.timeout < 0 || o.runTimeout < 0:
		return errors.New("a timeout cannot be negative")
	}
	if o.advertise != "" {
		if host, port, err := link.SplitAddress(o.advertise); err != nil || host == "" || port == 0 {
			return cmp.Or(err, fmt.Errorf("the advertised address %s needs a host and a port", o.advertise))
		}
	}
	if o.listen == "" {
		return nil
	}
	_, _, err := link.SplitAddress(o.listen)
	return err
}

// WithJobs sets how many runs this process does at once. The default is one for each core. With 0,
// [Run] leaves all runs to workers.
func WithJobs(jobs int) Option { return func(o *options) { o.jobs = jobs } }

// WithShard makes [Run] do only part i of n, counted from 1. [Merge] joins the parts.
func WithShard(i, n int) Option { return func(o *options) { o.shard, o.shards = i, n } }

// WithMixedBuilds lets [Run] and [Merge] put the results of several builds in one file, without
// evidence that the builds agree.
func WithMixedBuilds() Option { return func(o *options) { o.mixBuilds = true } }

// WithRedo makes [Run] do anew the experiment's points at which this program does not repeat a stored
// result, and keep the others. The old results move to the file's table replaced_runs.
func WithRedo() Option { return func(o *options) { o.redo = true } }

// WithSchemes gives [Merge] the extra schemes, so that it can repeat their runs to compare builds.
func WithSchemes(extra ...consistency.Scheme) Option { return func(o *options) { o.schemes = extra } }

// WithRunTimeout makes a run fail once it has taken this much processor time; 0, the default, is no
// limit. Without [Isolate], runs share a process, so their elapsed time counts instead.
func WithRunTimeout(timeout time.Duration) Option { return func(o *options) { o.runTimeout = timeout } }

// WithKey names the file with the secret that a sweep and its workers share. [Run] creates it if it
// is absent.
func WithKey(path string) Option { return func(o *options) { o.key = path } }

// WithListen makes [Run] take workers at HOST:PORT; port 0 is any that is free. For [Work] it is
// where the sweep connects back to: by default, any port of the interface that leads to the sweep.
// A process can listen for one sweep or worker at a time.
func WithListen(address string) Option { return func(o *options) { o.listen = address } }

// WithAdvertise gives the HOST:PORT at which peers reach this process, if it listens at another.
func WithAdvertise(address string) Option { return func(o *options) { o.advertise = address } }

// WithListening is told the address for workers to join, once [Run] listens.
func WithListening(tell func(address string)) Option { return func(o *options) { o.listening = tell } }

// WithRepeating is told how many stored runs [Run] or [Merge] is about to repeat, to compare builds.
func WithRepeating(tell func(runs int)) Option { return func(o *options) { o.repeating = tell } }

// WithTimeout sets how long the other side may be silent: before [Run] gives a worker's runs to
// others, or before [Work] gives up.
func WithTimeout(timeout time.Duration) Option { return func(o *options) { o.timeout = timeout } }

// WithLogger receives warnings about the scenarios, failed runs, and who joins and leaves.
func WithLogger(log zerolog.Logger) Option { return func(o *options) { o.log = log } }

// WithProgress is called by [Run] at least twice a second, by one goroutine at a time.
func WithProgress(report func(Progress)) Option { return func(o *options) { o.progress = report } }

// How long each side of a sweep lets the other be silent, unless [WithTimeout] says otherwise.
const (
	// DefaultWorkerSilence ends with the worker's runs going to others.
	DefaultWorkerSilence = 15 * time.Second
	// DefaultSweepSilence ends with the worker giving up.
	DefaultSweepSilence = time.Minute
)
