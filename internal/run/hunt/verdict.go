package hunt

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/hopcache/hopcache/actors"
	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/internal/run/audit"
	"github.com/hopcache/hopcache/internal/run/narrate"
	"github.com/hopcache/hopcache/sim"
)

// Property is one thing that a scheme must do in every run.
type Property string

// The properties.
const (
	NeverPanics      Property = "never panics"
	NeverHangs       Property = "never hangs"
	RealVersions     Property = "answers with committed versions"
	KeepsPromise     Property = "keeps its promise"
	Linearizable     Property = "is linearizable"
	UpdatesCommit    Property = "updates commit"
	ClustersSettle   Property = "clusters settle"
	BackboneConnects Property = "backbone connects"
	QueriesSucceed   Property = "queries succeed"
)

// Verdict is what one run showed.
type Verdict struct {
	// Breach is nil if the scheme passed.
	Breach *Breach
	// Stuck is set if a behaviour never returned. Its goroutine goes on, and may call the observers.
	Stuck bool

	Promise                         consistency.Promise
	Faults, Answers, Stale, Commits int
	// Recovered is set if the run came to rest, so that queries and clusters could be judged.
	Recovered bool
}

// Breach is a property that a run lacked.
type Breach struct {
	Property Property
	Detail   string
	// Query shows it, if one does.
	Query *int
	// Stack is that of a panic or a hang.
	Stack string

	// enough is a duration that shows it too, or 0.
	enough sim.Time
}

func breachOf(err error, at sim.Time) *Breach {
	panicked, ok := errors.AsType[*actors.PanicError](err)
	switch {
	case err == nil:
		return nil
	case !ok:
		return &Breach{Property: NeverHangs, Detail: err.Error(), enough: at}
	case strings.HasSuffix(panicked.Reason, audit.NeverCommitted):
		return &Breach{Property: RealVersions, Detail: fmt.Sprintf("at node %d at %s, %s", panicked.Node, narrate.Seconds(at), panicked.Reason), enough: at}
	}
	return &Breach{Property: NeverPanics, Detail: err.Error(), Stack: withinBehavior(panicked.Stack), enough: at}
}

// withinBehavior leaves out the frames of the recovery, and those of the simulator below the actor.
func withinBehavior(stack string) string {
	lines := slices.Collect(strings.Lines(stack))
	first := slices.IndexFunc(lines, func(line string) bool { return strings.HasPrefix(line, "panic(") }) + 2
	end := slices.IndexFunc(lines, func(line string) bool { return strings.Contains(line, "device.(*deviceActor)") })
	if end <= first {
		return stack
	}
	return strings.Join(lines[first:end], "")
}
