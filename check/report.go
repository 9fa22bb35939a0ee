package check

import (
	"context"
	"fmt"
	"strings"

	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/internal/run/hunt"
	"github.com/hopcache/hopcache/internal/run/narrate"
	"github.com/hopcache/hopcache/internal/view/explain"
)

// Report is the outcome of a check. Its figures are over the seeds that passed.
type Report struct {
	Scheme string `json:"scheme"`
	Seeds  int    `json:"seeds"`
	// Promises counts the seeds by what the scheme promised. Porcupine has checked the strong ones too.
	Promises map[consistency.Promise]int `json:"promises"`
	// Recoveries counts the seeds that came to rest, so that queries and clusters could be judged.
	Recoveries   int `json:"recoveries"`
	Faults       int `json:"faults"`
	Commits      int `json:"commits"`
	Answers      int `json:"answers"`
	StaleAnswers int `json:"stale_answers"`
	// Failure is nil if every seed passed.
	Failure *Failure `json:"failure"`
}

func (r *Report) add(v hunt.Verdict) {
	r.Seeds++
	r.Promises[v.Promise]++
	if v.Recovered {
		r.Recoveries++
	}
	r.Faults += v.Faults
	r.Commits += v.Commits
	r.Answers += v.Answers
	r.StaleAnswers += v.Stale
}

// Failure is a seed that failed. All but Seed is about the scenario that it was shrunk to.
type Failure struct {
	Seed int64 `json:"seed"`
	// Property is what the scheme lacks, by its name in docs/checking.md, and Detail what was seen.
	Property string `json:"property"`
	Detail   string `json:"detail"`
	// Scenario is the text of a scenario file. After a live check it only describes the run, which the seed replays.
	Scenario string `json:"scenario"`
	Nodes    int    `json:"nodes"`
	Faults   int    `json:"faults"`
	// Query shows the failure, if one does. Story is its explanation, or the stack of a panic.
	Query *int   `json:"query"`
	Story string `json:"story"`
}

func (hunter simulated) investigate(ctx context.Context, seed int64, verdict hunt.Verdict) (*Failure, error) {
	c, err := hunter.Draw(seed)
	if err != nil {
		return nil, err
	}
	breach := verdict.Breach
	if !verdict.Stuck {
		c, breach = hunter.Shrink(ctx, c, breach)
	}
	plan, err := c.Plan()
	if err != nil {
		return nil, err
	}
	f := &Failure{
		Seed: seed, Property: string(breach.Property), Detail: breach.Detail, Query: breach.Query, Story: breach.Stack,
		Scenario: c.YAML(), Nodes: plan.Nodes, Faults: len(plan.Faults),
	}
	if f.Query != nil {
		recorder := explain.NewRecorder()
		again, err := hunter.Judge(ctx, c, recorder.Observe)
		if err != nil {
			return nil, err
		}
		if again.Breach == nil || again.Breach.Detail != f.Detail {
			f.Story = "A second run differed, so the scheme is not deterministic: look for a walk over a map, or a global variable.\n"
		} else if story, ok := recorder.Explain(*f.Query); ok {
			f.Story = story.String()
		}
	}
	return f, ctx.Err()
}

// String returns the failure with its scenario and story.
func (f *Failure) String() string {
	text := fmt.Sprintf("fails %q at seed %d. With %s and %s, %s.\n\n%s", f.Property, f.Seed,
		narrate.Count(f.Nodes, "node"), narrate.Count(f.Faults, "fault"), f.Detail, indent(f.Scenario))
	if f.Story != "" {
		text += "\n" + indent(f.Story)
	}
	return text
}

func indent(text string) string {
	var out strings.Builder
	for line := range strings.Lines(text) {
		if line != "\n" {
			out.WriteString("    ")
		}
		out.WriteString(line)
	}
	return out.String()
}
