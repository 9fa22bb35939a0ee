package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"runtime"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/hopcache/hopcache/experiment/sweep"
	"github.com/hopcache/hopcache/internal/run/narrate"
)

// farmFlags are those of both sweep and worker.
type farmFlags struct {
	jobs                   int
	listen, advertise, key string
	timeout                time.Duration
}

func (f *farmFlags) options() []sweep.Option {
	return []sweep.Option{
		sweep.WithJobs(f.jobs), sweep.WithListen(f.listen), sweep.WithAdvertise(f.advertise),
		sweep.WithKey(f.key), sweep.WithTimeout(f.timeout),
	}
}

// storeFlags are those of both sweep and merge.
type storeFlags struct {
	path       string
	mixBuilds  bool
	runTimeout time.Duration
}

func (f *storeFlags) addTo(cmd *cobra.Command) {
	cmd.Flags().StringVar(&f.path, "db", "", "the SQLite `FILE` for the results; it is created, or added to")
	cmd.Flags().BoolVar(&f.mixBuilds, "allow-mixed-builds", false, "put the results of different builds in one file, without comparing them")
	cmd.Flags().DurationVar(&f.runTimeout, "run-timeout", 0, "the processor `TIME` after which a run fails; by default only one that hangs does")
	cmd.PreRunE = func(*cobra.Command, []string) error {
		if f.path == stdoutName {
			return badInput("--db needs a file, since SQLite cannot write to stdout; export prints the results")
		}
		return nil
	}
	_ = cmd.MarkFlagRequired("db") // it was just defined
}

func (f *storeFlags) options(stderr io.Writer) []sweep.Option {
	options := []sweep.Option{sweep.WithRunTimeout(f.runTimeout), sweep.WithRepeating(func(runs int) {
		fmt.Fprintf(stderr, "repeating %s, to compare builds\n", narrate.Count(runs, "stored run"))
	})}
	if f.mixBuilds {
		options = append(options, sweep.WithMixedBuilds())
	}
	return options
}

// tellOthers keeps a file's other runs from coming as a surprise.
func (a *app) tellOthers(path string, runs int) {
	if runs > 0 {
		fmt.Fprintf(a.stderr, "%s also has %s of earlier experiments; the view present_runs leaves them out\n", path, narrate.Count(runs, "run"))
	}
}

func (a *app) warnOutdated(path string, runs int) {
	if runs > 0 {
		a.log.Warn().Msgf("%d of the runs in %s are outdated, as a later build gives other results; sweep --redo does them anew", runs, path)
	}
}

func (f *storeFlags) explain(err error) error {
	if errors.Is(err, sweep.ErrMixedBuilds) {
		return fmt.Errorf("%w\nsweep --redo does anew the points that differ; or use another --db, or give --allow-mixed-builds", err)
	}
	return err
}

type sweepFlags struct {
	farm   farmFlags
	store  storeFlags
	shard  string
	seeds  int
	redo   bool
	dryRun bool
	slurm  slurmFlags
}

func (a *app) sweepCommand() *cobra.Command {
	var f sweepFlags
	cmd := &cobra.Command{
		Use:   "sweep EXPERIMENT --db FILE",
		Short: "Run a cross product of scenarios on many seeds, and keep the results in an SQLite file",
		Example: "  " + a.name + " sweep study.yaml --db study.db\n" +
			"  " + a.name + " sweep study.yaml --db study.db --listen :7400 --key study.key\n" +
			"  " + a.name + " sweep study.yaml --db study.db --on slurm --tasks 50 --sbatch '--time=2:00:00 --cpus-per-task=4'\n" +
			"  " + a.name + " sweep study.yaml --db part-3.db --shard 3/20",
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			e, err := sweep.Load(args[0], a.extra...)
			if err == nil {
				err = e.Set(a.sets...)
			}
			if err == nil && cmd.Flags().Changed("seeds") {
				err = e.SetSeeds(f.seeds)
			}
			if err == nil {
				err = f.slurm.check(cmd)
			}
			if err != nil {
				return err
			}
			return f.store.explain(a.sweep(cmd.Context(), e, &f))
		},
	}
	cmd.Long = cmd.Short + ".\nIt does only the runs that the file lacks, so it can be stopped and started again.\n\n" +
		"EXPERIMENT is one of the presets\n\n  " + strings.Join(sweep.Presets(), "\n  ") + "\n\nor a YAML or JSON file such as:\n\n" +
		"  base: appc-paper\n  set: {mobility.speed: 5}\n  vary:\n    scheme: [appc, none]\n    nodes: [20, 40, 60]\n  seeds: 30"
	f.store.addTo(cmd)
	f.slurm.addTo(cmd)
	flags := cmd.Flags()
	flags.StringArrayVar(&a.sets, "set", nil, "change one scenario key for all runs, as `KEY=VALUE`; may be repeated")
	flags.IntVar(&f.seeds, "seeds", 0, "run the seeds from 1 to `N`, in place of the experiment's")
	flags.IntVar(&f.farm.jobs, "jobs", runtime.GOMAXPROCS(0), "runs at once in this process; 0 leaves all to workers")
	flags.BoolVar(&f.redo, "redo", false, "do anew the stored points whose results this program does not repeat, and keep the others")
	flags.BoolVar(&f.dryRun, "dry-run", false, "print the missing runs and an estimate of their time, and change nothing")
	flags.StringVar(&f.shard, "shard", "", "do only part `I/N` of the runs, counted from 1")
	flags.StringVar(&f.farm.listen, "listen", "", "take workers at `HOST:PORT`")
	flags.StringVar(&f.farm.key, "key", "", "the `FILE` with the secret that workers need; it is created if it is absent")
	flags.StringVar(&f.farm.advertise, "advertise", "", "the `HOST:PORT` that workers join, if it is not that of --listen")
	flags.DurationVar(&f.farm.timeout, "timeout", sweep.DefaultWorkerSilence, "how long a worker may be silent before its runs go to others")
	return cmd
}

func (a *app) sweep(ctx context.Context, e *sweep.Experiment, f *sweepFlags) error {
	options := append(f.farm.options(), f.store.options(a.stderr)...)
	switch {
	case f.farm.listen != "" && f.farm.key == "":
		return badInput("--listen needs --key FILE, which is created if it is absent")
	case f.farm.listen == "" && (f.farm.key != "" || f.farm.advertise != "" || f.farm.jobs == 0):
		return badInput("--key, --advertise and --jobs 0 are for a sweep with workers, and need --listen HOST:PORT")
	case f.shard != "":
		part, parts, _ := strings.Cut(f.shard, "/")
		i, errPart := strconv.Atoi(part)
		n, errParts := strconv.Atoi(parts)
		if errPart != nil || errParts != nil {
			return badInput("--shard: expected I/N such as 3/20, not %q", f.shard)
		}
		options = append(options, sweep.WithShard(i, n))
	}
	if f.redo {
		options = append(options, sweep.WithRedo())
	}
	if f.slurm.on != "" {
		options = append(options, sweep.WithSlurm(f.slurm.Slurm))
	}
	options = append(options, sweep.WithLogger(a.log))
	switch {
	case f.dryRun:
		return a.dryRun(ctx, e, f.store.path, options)
	case f.slurm.script:
		return a.printScript(ctx, e, f.store.path, options)
	case f.slurm.cancel:
		return a.cancel(ctx, f.store.path, options)
	}
	return a.runSweep(ctx, e, f, options)
}

func (a *app) runSweep(ctx context.Context, e *sweep.Experiment, f *sweepFlags, options []sweep.Option) error {
	line := newStatusLine(a.stderr, f.farm.listen != "")
	line.onSlurm = f.slurm.on != ""
	progress, err := sweep.Run(ctx, e, f.store.path, append(options,
		sweep.WithLogger(a.log.Output(consoleOn(line, isTerminal(a.stderr)))),
		sweep.WithProgress(func(p sweep.Progress) {
			a.windsDown.Store(true)
			line.show(p)
		}),
		sweep.WithSubmitted(func(job string, tasks, runs int) {
			fmt.Fprintf(line, "submitted job %s: %s in %s\n", job, narrate.Count(runs, "run"), narrate.Count(tasks, "task"))
		}),
		sweep.WithListening(func(address string) {
			fmt.Fprintf(line, "To add a worker, copy the key to its machine and run:\n  %s\n",
				narrate.Command(a.name, "worker", "--join", address, "--key", f.farm.key))
		}))...)
	line.clear()
	if err == nil || line.shown() {
		fmt.Fprintf(a.stderr, "%s has %d of %d runs, %d of them new\n", f.store.path, progress.Earlier+progress.Done, progress.Total, progress.Done)
		a.tellOthers(f.store.path, progress.Other)
	}
	if line.onSlurm && err != nil && progress.Jobs+progress.Waiting > 0 {
		fmt.Fprintln(a.stderr, "the tasks on Slurm go on; the same command picks them up, and with --cancel it ends them")
	}
	if progress.Replaced > 0 {
		fmt.Fprintf(a.stderr, "the table replaced_runs keeps the %s that this program did not repeat\n", narrate.Count(progress.Replaced, "run"))
	}
	a.warnOutdated(f.store.path, progress.Outdated)
	return err
}

// studyCommands are the commands that work on the results file of a sweep.
func (a *app) studyCommands() []*cobra.Command {
	return []*cobra.Command{a.sweepCommand(), a.workerCommand(), a.mergeCommand(), a.exportCommand(), a.reportCommand()}
}
