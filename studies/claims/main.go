// Command claims runs the trials of the papers' claims, and writes docs/claims.md with its tables
// and figures. Started again, it does only the runs that its store lacks.
//
//	claims [FLAGS] [PRESET]...
//
// With presets, it runs only those. It writes the pages only from a store that has all runs of all trials.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"os/signal"
	"path/filepath"
	"runtime"
	"slices"

	"github.com/rs/zerolog"

	"github.com/hopcache/hopcache/experiment/sweep"
)

// seeds is how many runs of a cell a verdict needs.
const seeds = 30

func main() {
	sweep.Isolate()
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	err := run(ctx, os.Stderr, os.Args[1:])
	stop()
	if err != nil {
		fmt.Fprintln(os.Stderr, "claims:", err)
		os.Exit(1)
	}
}

func run(ctx context.Context, log io.Writer, args []string) error {
	flags := flag.NewFlagSet("claims", flag.ExitOnError)
	store := flags.String("store", ".claims", "the `folder` that keeps the runs; empty it when a change alters results")
	docs := flags.String("docs", "../../docs", "the `folder` of the manual")
	jobs := flags.Int("jobs", runtime.NumCPU(), "runs at once")
	noRuns := flags.Bool("no-runs", false, "write the pages from the store as it is")
	err := flags.Parse(args)
	if err != nil {
		return err
	}
	chosen, err := choose(flags.Args())
	if err != nil {
		return err
	}
	if *noRuns {
		chosen = nil
	}
	console := zerolog.ConsoleWriter{Out: log, NoColor: true, PartsExclude: []string{zerolog.TimestampFieldName}}
	warnings := zerolog.New(zerolog.SyncWriter(console)).Level(zerolog.WarnLevel)
	for _, t := range chosen {
		fmt.Fprintln(log, "running", t.preset)
		err := t.run(ctx, *store, sweep.WithJobs(*jobs), sweep.WithLogger(warnings))
		if err != nil {
			return fmt.Errorf("%s: %w", t.preset, err)
		}
	}
	e, err := gather(*store, seeds)
	if errors.Is(err, errIncomplete) && chosen != nil && len(chosen) < len(trials) {
		fmt.Fprintln(log, err) // which is to be expected after only some trials
		return nil
	}
	if err != nil {
		return err
	}
	return publish(e, templates, *docs, ".")
}

// choose returns all trials if no preset is named.
func choose(presets []string) ([]*trial, error) {
	if len(presets) == 0 {
		return trials, nil
	}
	var chosen []*trial
	for _, preset := range presets {
		i := slices.IndexFunc(trials, func(t *trial) bool { return t.preset == preset })
		if i < 0 {
			return nil, fmt.Errorf("%q is no trial; hopcache sweep --help lists them, as trial-NAME", preset)
		}
		chosen = append(chosen, trials[i])
	}
	return chosen, nil
}

func (t *trial) file(store string) string { return filepath.Join(store, t.preset+".db") }

func (t *trial) run(ctx context.Context, store string, options ...sweep.Option) error {
	e, err := sweep.Load(t.preset)
	if err != nil {
		return err
	}
	err = os.MkdirAll(store, 0o777)
	if err != nil {
		return err
	}
	_, err = sweep.Run(ctx, e, t.file(store), options...)
	return err
}
