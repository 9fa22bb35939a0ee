package cli

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/hopcache/hopcache/experiment/sweep"
	"github.com/hopcache/hopcache/internal/run/narrate"
)

func (a *app) mergeCommand() *cobra.Command {
	var f storeFlags
	var complete bool
	cmd := &cobra.Command{
		Use:     "merge --db FILE PART...",
		Short:   "Join the results of shards in one file",
		Example: "  " + a.name + " merge --db study.db part-*.db",
		Args:    cobra.MinimumNArgs(1),
		RunE: func(cmd *cobra.Command, parts []string) error {
			options := append(f.options(a.stderr), sweep.WithLogger(a.log), sweep.WithSchemes(a.extra...))
			if err := sweep.Merge(cmd.Context(), f.path, parts, options...); err != nil {
				return f.explain(err)
			}
			return a.withResults(f.path, func(results *sweep.Results) error {
				fmt.Fprintf(a.stderr, "%s has %d runs\n", f.path, results.Done)
				a.tellOthers(f.path, results.Other)
				return a.tellLacking(f.path, results, complete)
			})
		},
	}
	f.addTo(cmd)
	cmd.Flags().BoolVar(&complete, "complete", false, "exit with status 1 if any run is missing or has failed")
	return cmd
}

// tellLacking lists the shards as sbatch --array takes them.
func (a *app) tellLacking(path string, results *sweep.Results, complete bool) error {
	runs, gaps, err := results.Lacking()
	if err != nil {
		return err
	}
	var shards []string
	for _, gap := range gaps {
		shards = append(shards, strconv.Itoa(gap.Shard))
	}
	if gaps != nil {
		a.log.Warn().Msgf("these of the %d shards lack runs: %s", gaps[0].Of, strings.Join(shards, ","))
	}
	if complete && runs > 0 {
		return fmt.Errorf("%s is not complete: it lacks the results of %s", path, narrate.Count(runs, "run"))
	}
	return nil
}
