package check_test

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/hopcache/hopcache/check"
	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/consistency/none"
	"github.com/hopcache/hopcache/experiment"
	"github.com/hopcache/hopcache/internal/testkit"
)

func must[V any](value V, err error) V {
	if err != nil {
		panic(err)
	}
	return value
}

func TestEveryBuiltInSchemePasses(t *testing.T) {
	s := must(experiment.Load(""))
	for _, info := range s.Schemes() {
		if err := s.Set("scheme=" + info.Name); err != nil {
			t.Fatal(err)
		}
		scheme, seeds := s.Scheme(), testkit.Seeds(30, 1000)
		if info.Promise != consistency.PromiseNone {
			seeds = testkit.Seeds(100, 10_000)
		}
		if !testkit.Thorough() {
			seeds = max(1, seeds/5)
		}
		t.Run(info.Name, func(t *testing.T) {
			t.Parallel()
			check.Test(t, scheme, seeds)
		})
	}
}

func TestSavedFailureReplaysAndIsTheSameOnAnyNumberOfCores(t *testing.T) {
	report := must(check.Scheme(t.Context(), lateReplyRevivesACopy, check.Options{Seeds: 1000, Jobs: 1}))
	if diff := cmp.Diff(report, must(check.Scheme(t.Context(), lateReplyRevivesACopy, check.Options{Seeds: 1000, Jobs: 7}))); diff != "" {
		t.Errorf("(-1 job +7 jobs)\n%s", diff)
	}
	f := report.Failure
	path := filepath.Join(t.TempDir(), "failure.yaml")
	if err := os.WriteFile(path, []byte(strings.Replace(f.Scenario, "scheme: lease", "scheme: buggy", 1)), 0o666); err != nil {
		t.Fatal(err)
	}
	got := must(experiment.Run(t.Context(), must(experiment.Load(path, renamed{lateReplyRevivesACopy})))).Staleness
	if got.Violations == 0 || *got.StalestQuery != *f.Query || !strings.HasPrefix(f.Story, fmt.Sprintf("Query %d:", *f.Query)) {
		t.Errorf("the replay has %+v, but the check %s", got, f)
	}
}

type renamed struct{ consistency.Scheme }

func (renamed) Name() string { return "buggy" }

func TestBadOptionsAreRefused(t *testing.T) {
	for want, o := range map[string]check.Options{
		"seeds must be at least 1": {},
		"first seed":               {Seeds: 1, FirstSeed: -1},
		"recovery":                 {Seeds: 1, Recovery: -1},
		"jobs":                     {Seeds: 1, Jobs: -1},
		`did you mean "nodes"`:     {Seeds: 1, Settings: []string{"nodez=3"}},
		"seed cannot be set":       {Seeds: 1, Settings: []string{"Seed=3"}},
		"above nodes":              {Seeds: 1, Settings: []string{"workload.sources=40", "workload.items=40"}},
	} {
		if _, err := check.Scheme(t.Context(), none.New(), o); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%+v: got %v, want %q", o, err, want)
		}
	}
}

type recordingT struct {
	*testing.T
	failure string
}

func (r *recordingT) Fatalf(format string, args ...any) { r.failure = fmt.Sprintf(format, args...) }

func TestTestFailsWithTheScenario(t *testing.T) {
	r := &recordingT{T: t}
	check.Test(r, lateReplyRevivesACopy, 1000)
	if !strings.Contains(r.failure, `lease fails "keeps its promise"`) || !strings.Contains(r.failure, "faults:") {
		t.Errorf("got %q", r.failure)
	}
}

func TestCancelledCheckIsNoVerdict(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	if report, err := check.Scheme(ctx, none.New(), check.Options{Seeds: 1e6, Progress: func(int) { cancel() }}); err == nil {
		t.Errorf("got %+v", report)
	}
}
