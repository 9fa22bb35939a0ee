package cli_test

import (
	"encoding/json"
	"math"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/hopcache/hopcache/actors"
	"github.com/hopcache/hopcache/cli/internal/lab"
	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/experiment"
	"github.com/hopcache/hopcache/internal/testkit"
	"github.com/hopcache/hopcache/sim"
)

// boaster is a user's scheme that promises more than the one within it keeps.
type boaster struct{ consistency.Scheme }

func (boaster) Name() string                                        { return "boaster" }
func (boaster) Promise(consistency.Requirement) consistency.Promise { return consistency.PromiseStrong }

// Node panics unless a lab, like the simulator, tells it where it is.
func (b boaster) Node(n *consistency.Node) actors.Behavior {
	if n.Began() > 0 && n.Position() == (sim.Point{}) {
		panic("it has no position")
	}
	return b.Scheme.Node(n)
}

func runLab(t *testing.T, program string, sets ...string) (result lab.Result, status int) {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), program, "lab", "--json")
	for _, set := range sets {
		cmd.Args = append(cmd.Args, "--set", set)
	}
	var stderr strings.Builder
	cmd.Stderr = &stderr
	out, ended := cmd.Output()
	if err := json.Unmarshal(out, &result); err != nil {
		t.Fatalf("%v, and %v:\n%s", ended, err, &stderr)
	}
	return result, cmd.ProcessState.ExitCode()
}

func simulate(t *testing.T, sets []string) *experiment.Result {
	t.Helper()
	s, err := experiment.Load("")
	if err != nil {
		t.Fatal(err)
	}
	if err := s.Set(sets...); err != nil {
		t.Fatal(err)
	}
	result, err := experiment.Run(t.Context(), s)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

// smallLab has four nodes within range of each other.
func smallLab(more ...string) []string {
	return append([]string{
		"nodes=4", "area.width=100", "area.height=100", "routing=ideal", "duration=2s",
		"workload.items=2", "workload.query_interval=50ms", "workload.update_interval=300ms",
	}, more...)
}

func TestALabHasTheScenariosQueriesAndFaults(t *testing.T) {
	t.Parallel()
	sets := smallLab("scheme=lease", "lease.duration=200ms", "workload.retry=100ms", "workload.timeout=2s",
		"faults=[{kind: crash, at: 500ms, for: 500ms, nodes: [0, 2]}, {kind: lose, at: 0s, for: 2s, nodes: [1], message: Grant}]")
	r, status := runLab(t, "hopcache", sets...)
	if status != 0 || r.Kills != 2 || r.Audit.Linearizable == nil || !*r.Audit.Linearizable {
		t.Errorf("exit status %d:\n%s", status, &r)
	}
	if updates := simulate(t, sets).Updates.Requested; r.Audit.Writes != updates {
		t.Errorf("%d writes, want %d", r.Audit.Writes, updates)
	}
	q, network := r.Live.Queries, r.Live.Network
	if q.Issued != r.Simulated.Queries.Issued || q.Answered+q.Failed != q.Issued || q.Answered == 0 || q.Failed == 0 {
		t.Errorf("live queries: %+v, simulated: %+v", q, r.Simulated.Queries)
	}
	if network.Drops["fault"] == 0 || network.ByMessage["Renew"] == 0 || network.DataTransmissions == 0 {
		t.Errorf("the live network: %+v", network)
	}
}

func TestALabCatchesAUsersSchemeThatBreaksItsPromise(t *testing.T) {
	t.Parallel()
	r, status := runLab(t, "boasting", smallLab("scheme=boaster")...)
	found := func(text string) bool {
		return slices.ContainsFunc(r.Audit.Faults, func(fault string) bool { return strings.Contains(fault, text) })
	}
	if status != 1 || r.Live.Staleness.Violations == 0 || !found("Porcupine finds no order") || !found("broke the promise") {
		t.Errorf("exit status %d:\n%s", status, &r)
	}
	if notes := strings.Join(r.Notes, "\n"); strings.Contains(notes, "panic") || !strings.Contains(notes, "by number") {
		t.Errorf("the notes are:\n%s", notes)
	}
}

// Its figures depend on timing, and it takes minutes.
func TestALabAgreesWithTheSimulator(t *testing.T) {
	if testkit.Seeds(0, 2) < 2 {
		t.Skip("it runs under SOAK=1")
	}
	for _, scheme := range []string{"lease", "appc", "fcpp", "ttl"} {
		t.Run(scheme, func(t *testing.T) {
			// Load can make one run disagree, so such a run is repeated. Only a run that agrees passes.
			const runs = 3
			for run := 1; ; run++ {
				r, status := runLab(t, "hopcache", "scheme="+scheme, "nodes=16", "area.width=600", "area.height=600", "duration=60s", "workload.query_interval=1s")
				switch {
				case status != 0:
					t.Fatalf("exit status %d:\n%s", status, &r)
				case agree(r.Live, r.Simulated):
					return
				case !r.Timing.Overloaded || run == runs:
					t.Fatalf("in run %d the live figures disagree:\n%s", run, &r)
				}
			}
		})
	}
}

// agree allows 3 points in the share of each origin, and 15% in the messages.
func agree(live, simulated lab.Figures) bool {
	ours, theirs := originShares(live.Queries), originShares(simulated.Queries)
	near := func(a, b float64) bool { return math.Abs(a-b) <= 0.03 }
	return slices.EqualFunc(ours[:], theirs[:], near) && math.Abs(messages(live.Network)/messages(simulated.Network)-1) <= 0.15
}

func originShares(q experiment.Queries) [3]float64 {
	all := float64(q.Answered)
	return [3]float64{float64(q.From.Local) / all, float64(q.From.Peer) / all, float64(q.From.Source) / all}
}

func messages(n experiment.Network) float64 {
	return float64(n.ControlTransmissions + n.DataTransmissions)
}
