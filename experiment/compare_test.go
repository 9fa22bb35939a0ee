package experiment_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/hopcache/hopcache/experiment"
)

var small = []string{"nodes=12", "area.width=500", "area.height=500", "duration=30s"}

func TestCompareIsPairedBySeedAndTheSameOnAnyNumberOfCores(t *testing.T) {
	s, schemes := load(t, ideal, append(small, "seed=4")...), []string{"appc", "none"}
	c, err := experiment.Compare(t.Context(), s, schemes, 2, experiment.WithJobs(1))
	parallel, errParallel := experiment.Compare(t.Context(), s, schemes, 2, experiment.WithJobs(4))
	if diff := cmp.Diff(c, parallel); diff != "" || errors.Join(err, errParallel) != nil {
		t.Fatal(diff, err, errParallel)
	}

	var differences []float64
	for i, seed := range []int{4, 5} {
		alone := func(scheme string) *experiment.Result {
			return run(t, load(t, ideal, append(small, fmt.Sprint("seed=", seed), "scheme="+scheme)...))
		}
		if diff := cmp.Diff(alone("none"), c.Schemes[1].Runs[i]); diff != "" {
			t.Error(diff)
		}
		differences = append(differences, alone("none").Energy.TotalJoules-alone("appc").Energy.TotalJoules)
	}
	// With two values the standard error is half their distance, and tables give t = 12.706.
	got := c.Schemes[1].Differences["energy.total_j"]
	expectNear(t, "mean difference", *got.Mean, (differences[0]+differences[1])/2, 1e-12)
	expectNear(t, "margin", *got.High-*got.Mean, 12.706*math.Abs(differences[0]-differences[1])/2, 1e-4)
}

func TestCancellingStopsRunAndCompare(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	stop := experiment.WithProgress(func(float64) { cancel() })
	if r, err := experiment.Run(ctx, load(t, ideal, small...), stop); r != nil || !errors.Is(err, context.Canceled) {
		t.Errorf("Run: %v, %v", r, err)
	}
	if c, err := experiment.Compare(ctx, load(t, ideal, small...), []string{"appc"}, 1000); c != nil || !errors.Is(err, context.Canceled) {
		t.Errorf("Compare: %v, %v", c, err)
	}
}

type fullDisk struct{}

var errFull = errors.New("no space left")

func (fullDisk) Write([]byte) (int, error) { return 0, errFull }

func TestTraceThatCannotBeWrittenFailsTheRun(t *testing.T) {
	if r, err := experiment.Run(t.Context(), load(t, ideal, small...), experiment.WithTrace(fullDisk{})); r != nil || !errors.Is(err, errFull) {
		t.Errorf("got %v, %v", r, err)
	}
}

func TestFailedSetChangesNothing(t *testing.T) {
	s := load(t, ideal, small...)
	before := run(t, s).RunID
	if _, wrong := errors.AsType[*experiment.InputError](s.Set("seed=9", "nodes=many")); !wrong || run(t, s).RunID != before {
		t.Error("no InputError, or the scenario changed")
	}
}
