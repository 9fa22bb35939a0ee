package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/hopcache/hopcache/cli/internal/lab"
	"github.com/hopcache/hopcache/experiment"
	"github.com/hopcache/hopcache/internal/run/narrate"
	"github.com/hopcache/hopcache/internal/run/scenario"
	"github.com/hopcache/hopcache/internal/run/schemes"
)

// labChild is the command that a lab's processes run.
const labChild = "lab-process"

func (a *app) liveCommands() []*cobra.Command {
	return []*cobra.Command{a.initCommand(), a.nodeCommand(), a.dumpCommand(), a.labCommand(), a.labChildCommand()}
}

func (a *app) labCommand() *cobra.Command {
	var l lab.Lab
	cmd := a.takeScenario(&cobra.Command{
		Use:     "lab [SCENARIO]",
		Short:   "Run a scenario as real processes, in real time, and print the live figures beside the simulated ones",
		Example: "  " + a.name + " lab --set nodes=16 --set area.width=600 --set area.height=600 --set duration=30s",
		RunE: func(cmd *cobra.Command, args []string) error {
			result, err := a.runLab(cmd.Context(), &l, args)
			if err != nil {
				return blameInput(err)
			}
			if err := a.print(result); err != nil {
				return err
			}
			if a.json && result.Timing.Overloaded {
				a.log.Warn().Msg(result.Timing.String())
			}
			if len(result.Audit.Faults) > 0 {
				return errors.New("the audit found " + narrate.Count(len(result.Audit.Faults), "fault"))
			}
			return nil
		},
	})
	a.addJSONFlag(cmd)
	cmd.Flags().DurationVar(&l.Epsilon, "epsilon", lab.DefaultEpsilon, "the offset between clocks that the nodes allow for")
	cmd.Flags().BoolVar(&l.PlainUDP, "plain-udp", false, "as over real UDP: tell the nodes no signal, hops, failed sends or battery, and put their pings on the air")
	return cmd
}

func (a *app) runLab(ctx context.Context, l *lab.Lab, args []string) (*lab.Result, error) {
	s, err := a.load(args)
	if err != nil {
		return nil, err
	}
	l.Description, err = s.Describe()
	if err != nil {
		return nil, err
	}
	l.Plan, err = a.plan(args)
	if err != nil {
		return nil, &experiment.InputError{Err: err}
	}
	l.Schemes, l.Stderr = a.extra, a.stderr
	l.ChildArgs = []string{labChild, "--log-level", a.logLevel}
	l.Starting = func() {
		a.windsDown.Store(true)
		fmt.Fprintf(a.stderr, "running %s for %v\n", narrate.Count(l.Plan.Nodes, "live node"), l.Plan.Duration)
	}
	show, done := a.progress("running")
	defer done()
	l.Progress = show
	return l.Run(ctx, experiment.WithLogger(a.log))
}

func (a *app) plan(args []string) (*scenario.Plan, error) {
	s, err := schemes.Load(cmp.Or(strings.Join(args, ""), scenario.DefaultPreset), a.extra)
	if err != nil {
		return nil, err
	}
	if err := s.AssignAll(a.sets); err != nil {
		return nil, err
	}
	return s.Resolve()
}

func (a *app) labChildCommand() *cobra.Command {
	return &cobra.Command{
		Use:    labChild,
		Hidden: true,
		Args:   cobra.NoArgs,
		RunE: func(*cobra.Command, []string) error {
			os.Stdout = os.Stderr // a scheme that prints must not write into the pipe to the hub
			return lab.Child(os.Stdin, a.stdout, a.extra, a.log)
		},
	}
}
