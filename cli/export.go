package cli

import (
	"context"
	"errors"
	"strings"

	"github.com/spf13/cobra"

	"github.com/hopcache/hopcache/experiment/sweep"
)

func (a *app) exportCommand() *cobra.Command {
	var summary, series, nodes bool
	cmd := &cobra.Command{
		Use:   "export FILE",
		Short: "Print the results of a sweep as CSV",
		Example: "  " + a.name + " export study.db > runs.csv\n  " + a.name + " export study.db --summary > means.csv\n  " +
			a.name + " export study.db --series --summary > over-time.csv",
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if series && nodes {
				return badInput("give either --series or --nodes")
			}
			return a.withResults(args[0], func(results *sweep.Results) error {
				a.warnOfContents(cmd.Context(), args[0], results)
				if results.Other > 0 {
					a.log.Warn().Msgf("%d of the runs in %s are of earlier experiments, and are exported too", results.Other, args[0])
				}
				each, means := results.Export, results.ExportSummary
				if series {
					each, means = results.ExportSeries, results.ExportSeriesSummary
				} else if nodes {
					each, means = results.ExportNodes, results.ExportNodesSummary
				}
				if summary {
					return means(cmd.Context(), a.stdout)
				}
				return each(cmd.Context(), a.stdout)
			})
		},
	}
	cmd.Flags().BoolVar(&summary, "summary", false, "a row for each point, with means and 95% confidence intervals")
	cmd.Flags().BoolVar(&series, "series", false, "a row for each step of measure.every")
	cmd.Flags().BoolVar(&nodes, "nodes", false, "a row for each node, from measure.nodes")
	return cmd
}

// withResults opens a sweep's file for use, and warns of whatever could bias what is read from it.
func (a *app) withResults(path string, use func(*sweep.Results) error) error {
	results, err := sweep.Open(path)
	if err != nil {
		return err
	}
	if results.Missing > 0 {
		a.log.Warn().Msgf("%s lacks %d of its experiment's runs; sweep does them", path, results.Missing)
	}
	if results.Failed > 0 {
		a.log.Warn().Msgf("%d of the runs in %s failed, and have no figures", results.Failed, path)
	}
	if results.Mixed {
		a.log.Warn().Msgf("%s mixes the builds %s", path, strings.Join(results.Builds, ", "))
	}
	a.warnOutdated(path, results.Outdated)
	return errors.Join(use(results), results.Close())
}

// warnOfContents is for a command that shows the results.
func (a *app) warnOfContents(ctx context.Context, path string, results *sweep.Results) {
	// A scheme of this program that fails its trials must not keep anyone from the results.
	if runs, _ := results.Unconfirmed(ctx, a.extra...); runs > results.Outdated {
		a.log.Warn().Msgf("%d of the runs in %s are of another build, and may not be what this program gives; sweep checks them", runs, path)
	}
}
