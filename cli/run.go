package cli

import (
	"context"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/hopcache/hopcache/actors"
	"github.com/hopcache/hopcache/experiment"
)

func (a *app) runCommand() *cobra.Command {
	var tracePath string
	cmd := a.takeScenario(&cobra.Command{
		Use:   "run [SCENARIO]",
		Short: "Simulate one scenario, and print what it measured",
		Example: "  " + a.name + " run --set nodes=80 --set consistency.level=strong\n" +
			"  " + a.name + " run study.yaml --json --trace run.jsonl",
		RunE: func(cmd *cobra.Command, args []string) error {
			result, err := a.run(cmd.Context(), args, tracePath)
			if _, panicked := errors.AsType[*actors.PanicError](err); panicked {
				return fmt.Errorf("%w\nreplay: %s", err, a.replay(args))
			} else if err != nil {
				return err
			}
			return a.print(result)
		},
	})
	a.addJSONFlag(cmd)
	cmd.Flags().StringVar(&tracePath, "trace", "", "write every event to `FILE`, as JSON Lines")
	return cmd
}

func (a *app) run(ctx context.Context, args []string, tracePath string) (*experiment.Result, error) {
	s, err := a.load(args)
	if err != nil {
		return nil, err
	}
	options, done := a.watch("simulating")
	defer done()
	if tracePath == "" {
		return experiment.Run(ctx, s, options...)
	}
	description, err := s.Describe()
	if err != nil {
		return nil, err
	}
	trace, err := createOutput("--trace", tracePath, append(description.Files, args...))
	if err != nil {
		return nil, err
	}
	result, err := experiment.Run(ctx, s, append(options, experiment.WithTrace(trace))...)
	if err != nil {
		if kept := trace.abandon(); kept != "" {
			a.log.Warn().Msg("the trace so far is in " + kept)
		}
		return nil, err
	}
	return result, trace.finish()
}
