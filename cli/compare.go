package cli

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/hopcache/hopcache/experiment"
)

// mostSeeds is the default of --seeds under --precision.
const mostSeeds = 200

func (a *app) compareCommand() *cobra.Command {
	var schemes, metrics, goals []string
	var seeds, jobs int
	cmd := a.takeScenario(&cobra.Command{
		Use:   "compare [SCENARIO] --schemes a,b,c",
		Short: "Run several schemes on the same seeds, and print means with confidence intervals",
		Example: "  " + a.name + " compare --schemes appc,none --seeds 30 --set mobility.speed=10\n" +
			"  " + a.name + " compare --schemes all --set consistency.delta=5s\n" +
			"  " + a.name + " compare --schemes appc,ttr --set energy.initial=4 --metrics energy.first_death_s,counters.elections",
		RunE: func(cmd *cobra.Command, args []string) error {
			if jobs < 0 {
				return badInput("--jobs must be at least 0, not %d", jobs)
			}
			s, err := a.load(args)
			if err != nil {
				return err
			}
			if goals != nil && !cmd.Flags().Changed("seeds") {
				seeds = mostSeeds
			}
			options, done := a.watch("comparing")
			options = append(options, experiment.WithJobs(jobs), experiment.WithMetrics(metrics...), experiment.WithPrecision(goals...))
			comparison, err := experiment.Compare(cmd.Context(), s, schemes, seeds, options...)
			done()
			if failed, ok := errors.AsType[*experiment.RunError](err); ok {
				return fmt.Errorf("%w\nreplay: %s", err, a.replay(args, "scheme="+failed.Scheme, fmt.Sprint("seed=", failed.Seed)))
			} else if err != nil {
				return err
			}
			return a.print(comparison)
		},
	})
	a.addJSONFlag(cmd)
	cmd.Flags().StringSliceVar(&schemes, "schemes", nil, "the `NAMES` to compare, with commas; differences are from the first; all ranks every scheme")
	addMetricsFlag(cmd, &metrics)
	cmd.Flags().IntVar(&seeds, "seeds", 10, "runs for each scheme, counted up from the scenario's seed")
	cmd.Flags().StringSliceVar(&goals, "precision", nil, fmt.Sprintf(
		"add seeds until the intervals are this narrow, as `METRIC=5%%` with commas; --seeds is then the most, by default %d", mostSeeds))
	cmd.Flags().IntVar(&jobs, "jobs", 0, "runs at once; 0 is one for each core")
	_ = cmd.MarkFlagRequired("schemes") // it was just defined
	return cmd
}
