package cli

import (
	"context"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/hopcache/hopcache/experiment"
	"github.com/hopcache/hopcache/experiment/story"
)

func (a *app) explainCommand() *cobra.Command {
	var query int
	var diagram bool
	cmd := a.takeScenario(&cobra.Command{
		Use:   "explain [SCENARIO] [--query ID]",
		Short: "Tell why a query got the answer that it got",
		Example: "  " + a.name + " explain --set scheme=fcpp --query 412\n" +
			"  " + a.name + " explain study.yaml --mermaid > stalest.mmd",
		RunE: func(cmd *cobra.Command, args []string) error {
			if diagram && a.json {
				return badInput("--mermaid and --json exclude each other")
			}
			chosen := &query
			if !cmd.Flags().Changed("query") {
				chosen = nil
			}
			told, err := a.explain(cmd.Context(), args, chosen)
			switch {
			case err != nil:
			case a.json:
				err = a.print(told)
			case diagram:
				_, err = fmt.Fprint(a.stdout, told.Mermaid())
			default:
				_, err = fmt.Fprintf(a.stdout, "%s\n```mermaid\n%s```\n", told, told.Mermaid())
			}
			return err
		},
	})
	a.addJSONFlag(cmd)
	cmd.Flags().IntVar(&query, "query", 0, "the query's `ID`, as in the summary of run or a trace; the stalest if left out")
	cmd.Flags().BoolVar(&diagram, "mermaid", false, "print only the Mermaid sequence diagram")
	return cmd
}

// explain takes the stalest query if none is given, which costs a run of its own.
func (a *app) explain(ctx context.Context, args []string, query *int) (*story.Story, error) {
	s, err := a.load(args)
	if err != nil {
		return nil, err
	}
	options, done := a.watch("simulating")
	defer done()
	if query == nil {
		result, err := experiment.Run(ctx, s, options...)
		if err != nil {
			return nil, err
		}
		if query = result.Staleness.StalestQuery; query == nil {
			return nil, &experiment.InputError{Err: errors.New("no answer of this run was stale; name a query with --query")}
		}
		options = nil // the warnings have been shown
	}
	return experiment.Explain(ctx, s, *query, options...)
}
