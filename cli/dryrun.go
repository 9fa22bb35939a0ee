package cli

import (
	"context"
	"fmt"
	"strings"
	"time"

	"github.com/hopcache/hopcache/experiment/sweep"
	"github.com/hopcache/hopcache/internal/run/narrate"
)

func (a *app) dryRun(ctx context.Context, e *sweep.Experiment, path string, options []sweep.Option) error {
	o, err := sweep.DryRun(ctx, e, path, options...)
	if err != nil {
		return err
	}
	var out strings.Builder
	for _, p := range o.Points {
		fmt.Fprintf(&out, "%s: seeds %s\n", p.Label, spans(p.Seeds))
	}
	fmt.Fprintf(&out, "%s lacks %d of %s\n", path, o.Missing, narrate.Count(o.Total, "run"))
	if o.Missing > 0 {
		fmt.Fprintf(&out, "they take about %v of processor time on this machine, judged by %d of them\n", roughly(o.Time), o.Sampled)
	}
	if o.Missing > 0 && o.Staged {
		out.WriteString("their results may ask for more seeds, to reach the precision\n")
	}
	_, err = fmt.Fprint(a.stdout, out.String())
	return err
}

// spans spells rising numbers as in "1-3,7".
func spans(numbers []int64) string {
	var parts []string
	for i := 0; i < len(numbers); i++ {
		first := numbers[i]
		for i+1 < len(numbers) && numbers[i+1] == numbers[i]+1 {
			i++
		}
		part := fmt.Sprint(first)
		if numbers[i] > first {
			part += fmt.Sprint("-", numbers[i])
		}
		parts = append(parts, part)
	}
	return strings.Join(parts, ",")
}

// roughly leaves out the digits that an estimate does not have.
func roughly(d time.Duration) time.Duration {
	for _, unit := range []time.Duration{time.Hour, time.Minute, time.Second} {
		if d >= 5*unit {
			return d.Round(unit)
		}
	}
	return d.Round(time.Millisecond)
}
