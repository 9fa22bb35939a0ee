package cli

import (
	"encoding/csv"
	"fmt"
	"strconv"
	"time"

	"github.com/rs/zerolog"
	"github.com/spf13/cobra"

	"github.com/hopcache/hopcache/internal/input/stamp"
	"github.com/hopcache/hopcache/internal/input/textfile"
	"github.com/hopcache/hopcache/internal/run/scenario"
	"github.com/hopcache/hopcache/internal/world/mobility"
	"github.com/hopcache/hopcache/internal/world/movefile"
	"github.com/hopcache/hopcache/sim"
)

func (a *app) positionsCommand() *cobra.Command {
	var at []string
	cmd := &cobra.Command{
		Use:     "positions FILE --at TIMES",
		Short:   "Print where the nodes of a movement file are, as CSV",
		Example: "  " + a.name + " positions city.scen --at 1.5,20",
		Args:    cobra.ExactArgs(1),
		RunE: func(_ *cobra.Command, args []string) error {
			times := make([]stamp.Stamp, len(at))
			for i, text := range at {
				var err error
				times[i], err = parseInstant(text)
				if err != nil {
					return badInput("--at: %w", err)
				}
			}
			script, err := a.readMovement(args[0])
			if err != nil {
				return badInput("%w", err)
			}
			all := positionsAt(script, times, a.log)
			rows := [][]string{{"time", "node", "x", "y"}}
			for _, p := range all {
				rows = append(rows, []string{
					strconv.FormatFloat(sim.Time(p.Time).Seconds(), 'f', -1, 64), p.Node,
					strconv.FormatFloat(p.X, 'f', 3, 64), strconv.FormatFloat(p.Y, 'f', 3, 64),
				})
			}
			return csv.NewWriter(a.stdout).WriteAll(rows)
		},
	}
	cmd.Flags().StringSliceVar(&at, "at", nil, "the `TIMES`, with commas: seconds, with a unit, or dates; in a file with dates, a few seconds count from its start")
	cmd.Flags().StringArrayVar(&a.sets, "set", nil, "say how to read a table, as `KEY=VALUE`: mobility.columns, time_unit or time_format")
	_ = cmd.MarkFlagRequired("at") // it was just defined
	return cmd
}

// parseInstant reads a time of a file, which may count from 1970.
func parseInstant(text string) (stamp.Stamp, error) {
	at, err := stamp.Parse(text)
	if err != nil {
		return at, err
	}
	t, near := at.Since(stamp.Of(0), sim.Never.Seconds()-1)
	if !near || t < 0 && !at.IsDated() {
		return at, fmt.Errorf("must be at least 0s, and before the year 2262, not %s", textfile.Quote(text))
	}
	return at, nil
}

// readMovement says on standard error which columns it took, as a run does in its summary.
func (a *app) readMovement(path string) (*mobility.Script, error) {
	s, err := scenario.New(nil)
	if err != nil {
		return nil, err
	}
	if err := s.AssignAll(a.sets); err != nil {
		return nil, err
	}
	for _, set := range a.sets {
		if !tableKey().MatchString(set) {
			a.log.Warn().Msgf("%s has no effect on positions", set)
		}
	}
	script, err := movefile.Read(textfile.At(path), s.TableOptions())
	if err != nil {
		return nil, err
	}
	if script.Taken != "" && a.log.GetLevel() <= zerolog.WarnLevel {
		fmt.Fprintln(a.stderr, scenario.DescribeMovement(script))
	}
	for _, warning := range script.Warnings {
		a.log.Warn().Msg(warning)
	}
	return script, nil
}

var tableKey = textfile.Pattern(`(?i)^\s*mobility\.(columns|time_unit|time_format)\b`)

// position is where a node of a movement file is at some time, in the file's own time, id and
// coordinates. Only longitude and latitude are changed: to metres from the file's first position.
type position struct {
	Time time.Duration
	Node string
	X, Y float64
}

// positionsAt returns every node's position at each of the times. A node from SUMO or GPS has none
// while it is absent.
func positionsAt(script *mobility.Script, times []stamp.Stamp, log zerolog.Logger) (positions []position) {
	origin := stamp.Of(script.Origin)
	for _, at := range times {
		at = at.OnDayOf(origin)
		t, _ := at.Since(stamp.Of(0), 0)
		inRun, before := t-script.Origin, len(positions)
		if origin.IsDated() && !at.IsDated() {
			inRun = t
		}
		for _, node := range script.Nodes {
			if !script.Transient || inRun >= 0 && node.Present(inRun) {
				p := node.Position(max(inRun, 0))
				positions = append(positions, position{time.Duration(t), node.Name, p.X, p.Y})
			}
		}
		if len(positions) == before || inRun < 0 {
			log.Warn().Msgf("no node is listed at %v; the file goes from %v to %v", at, origin, origin.Add(script.End))
		}
	}
	return positions
}
