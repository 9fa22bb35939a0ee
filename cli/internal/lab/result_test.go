package lab

import (
	"regexp"
	"testing"

	"github.com/hopcache/hopcache/experiment"
)

func TestLatencySaysHowManyQueriesItLeavesOut(t *testing.T) {
	r := Result{Live: Figures{Queries: experiment.Queries{Issued: 10, Answered: 7, Failed: 3}}}
	if !regexp.MustCompile(`p95 \(ms\).*\n  left out, as failed +3 +0\n`).MatchString(r.String()) {
		t.Errorf("got\n%s", &r)
	}
}
