// Stale shows APPC as published giving a stale answer in a network of four nodes, and explains it.
// Then it runs the same queries and updates at level strong, and shows what that costs.
package main

import (
	"context"
	"fmt"
	"io"
	"log"
	"os"
	"text/tabwriter"

	"github.com/hopcache/hopcache/experiment"
)

// A source and one cluster share one item. Node 2, a member, goes behind a hill for eight seconds.
var settings = []string{
	"nodes=4", "area.width=150", "area.height=150", "mobility.speed=0", "duration=60s",
	"workload.items=1", "workload.query_interval=2s", "workload.update_interval=8s", "workload.updates=periodic",
	"faults=[{kind: partition, at: 21s, for: 8s, nodes: [2]}]",
}

func main() {
	if err := tell(context.Background(), os.Stdout); err != nil {
		log.Fatal(err)
	}
}

func tell(ctx context.Context, out io.Writer) error {
	s, err := experiment.Load("")
	if err != nil {
		return err
	}
	table := tabwriter.NewWriter(out, 0, 0, 3, ' ', 0)
	fmt.Fprintln(table, "Level\tStale answers\tFailed queries\tMean update delay\tControl transmissions")
	for _, level := range []string{"delta", "strong"} {
		if err := s.Set(append(settings, "consistency.level="+level)...); err != nil {
			return err
		}
		r, err := experiment.Run(ctx, s)
		if err != nil {
			return err
		}
		if query := r.Staleness.StalestQuery; query != nil {
			story, err := experiment.Explain(ctx, s, *query)
			if err != nil {
				return err
			}
			fmt.Fprintf(out, "The stalest answer at level %s:\n\n%s\n", level, story)
		}
		fmt.Fprintf(table, "%s\t%d of %d\t%d\t%.0f ms\t%d\n", level, r.Staleness.StaleAnswers, r.Queries.Answered,
			r.Queries.Failed, *r.Updates.DelayMeanMillis, r.Network.ControlTransmissions)
	}
	return table.Flush()
}
