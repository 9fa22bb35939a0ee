//go:build unix

package sweep_test

import (
	"context"
	"fmt"
	"os"
	"testing"

	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/experiment/sweep"
	"github.com/hopcache/hopcache/extend"
	"github.com/hopcache/hopcache/observe"
)

// extendAs makes the test binary a program that registers an extension, in a right or a wrong way.
func extendAs(way string) {
	switch way {
	case "policy":
		extend.Eviction("oldest", "Is fifo", consistency.FIFO)
	case "mine", "mine-edited", "mine-edited-unseen":
		extend.Eviction("mine", "Is fifo until it is edited", editable(way))
	case "observer":
		extend.Observer("odd", "Samples the end of each run with an odd number of queries", oddQueries)
	case "by-argument":
		if len(os.Args) > 1 {
			extendAs("observer")
		}
	case "late":
		sweep.Isolate()
		extendAs("policy")
		e, err := sweep.Load("study.yaml")
		if err == nil {
			_, err = sweep.Run(context.Background(), e, "study.db")
		}
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

func oddQueries(record observe.Record) func(observe.Event) {
	queries := 0
	return func(e observe.Event) {
		if e.Kind == observe.Query {
			queries++
		}
		if e.Kind == observe.End && queries%2 == 1 {
			record("odd", 7)
		}
	}
}

func TestWorkerThatLacksAnExtensionIsRefused(t *testing.T) {
	long(t)
	l := newLab(t, tinyStudy).with("STOCK=1")
	extended := l.with("EXTEND=observer") // a run without it would not fail, but lack its values
	coordinator, address := extended.listen(anyPort, "--db study.db")
	l.worker(address, 1).exits(2, "refuses this worker: .*with the same extensions")
	l.with("EXTEND=policy").worker(address, 1).exits(2, "refuses this worker: .*with the same extensions")
	if runs := stored(t, l.path("study.db")); runs != 0 {
		t.Errorf("%d runs were done without the extension", runs)
	}
	extended.worker(address, 1).exits(0)
	coordinator.exits(0, "1 of 1 runs")
}

func TestExtensionThatJobsWouldLackIsAnError(t *testing.T) {
	l := newLab(t, tinyStudy).with("STOCK=1")
	l.with("EXTEND=late").start("").exits(1, "eviction oldest was registered after sweep.Isolate")
	l.with("EXTEND=by-argument").start("sweep study.yaml --db study.db").exits(1, `has the extensions \[\], but this process has \[observer odd\]`)
	if exists(l.path("study.db")) {
		t.Error("a file was made")
	}
}

func TestRunWithoutASampleCountsInTheMeanOfN(t *testing.T) {
	l := newLab(t, tinyStudy).with("STOCK=1", "EXTEND=observer")
	l.start("sweep study.yaml --db study.db --seeds 8 --set workload.query_interval=1s").exits(0)
	odd := 0
	for _, run := range parse(t, exportOf(t, l.path("study.db"))) {
		if run["values.odd.mean"] == "7" {
			odd++
		}
	}
	summary := parse(t, l.export("study.db --summary"))[0]
	got := []string{summary["values.odd.n.mean"], summary["values.odd.n.n"], summary["values.odd.mean.mean"], summary["values.odd.mean.n"]}
	if want := []float64{float64(odd) / 8, 8, 7, float64(odd)}; odd == 0 || odd == 8 || fmt.Sprint(got) != fmt.Sprint(want) {
		t.Errorf("the mean and the runs of n and of the mean are %v, want %v", got, want)
	}
}
