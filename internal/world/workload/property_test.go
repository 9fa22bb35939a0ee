package workload_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/hopcache/hopcache/internal/input/reading/readingtest"
	"github.com/hopcache/hopcache/internal/input/textfile"
	"github.com/hopcache/hopcache/internal/testkit"
	"github.com/hopcache/hopcache/internal/world/mobility"
	"github.com/hopcache/hopcache/internal/world/workload"
	"github.com/hopcache/hopcache/sim"
)

// drawRequests numbers the items as they first appear, as a reader does.
func drawRequests(rand *sim.Rand) (requests []workload.Request) {
	now, items, gap := 0, 0, readingtest.Pick(rand, 2, 10, 40)
	for range 20 + rand.IntN(60) {
		item := rand.IntN(min(items+1, 8))
		requests = append(requests, workload.Request{At: sim.Time(now) * 1e9, Node: sim.NodeID(1 + rand.IntN(3)), Item: sim.Item(item)})
		now, items = now+1+rand.IntN(gap), max(items, item+1)
	}
	return requests
}

func drawTable(rand *sim.Rand, requests []workload.Request) (text string, truth readingtest.Offer) {
	type column = readingtest.Column
	columns, form := readingtest.Times(rand, func(row int) int { return int(requests[row].At / 1e9) })
	key := readingtest.Pick(rand, "%d", "/page/%d", "k%d")
	columns = append(columns,
		column{
			Role: "key", Name: readingtest.Pick(rand, "key", "item", "URL", "movieId", "id", "song_id", "sku"),
			Value: func(row int) string { return fmt.Sprintf(key, 100+requests[row].Item) },
		},
		column{
			Role: "node", Name: readingtest.Pick(rand, "client", "userId", "ip", "node", "who"),
			Value: func(row int) string { return fmt.Sprint(requests[row].Node) },
		})
	text, truth.Columns = readingtest.Write(rand, len(requests), columns, []column{
		{Name: "id", Value: func(row int) string { return fmt.Sprint(row + 1) }},
		{Name: "host", Value: func(int) string { return "srv" }},
		{Name: "name", Value: func(row int) string { return fmt.Sprint("user", requests[row].Node) }},
		{Name: "rating", Value: func(int) string { return fmt.Sprint(1 + rand.IntN(5)) }},
		{Name: "time", Value: func(int) string { return fmt.Sprintf("%.3f", rand.Float64()) }},
		{Name: "response_time", Value: func(int) string { return fmt.Sprint(rand.IntN(900)) }},
	})
	truth.Form = form
	return text, truth
}

func readAs(text string, way readingtest.Offer) (got *workload.Replay, message string) {
	o := workload.Options{Population: mobility.NewPopulation(4, nil), Sources: 1, QueryInterval: 1e9, TimeUnit: way.Unit, TimeFormat: way.Format}
	err := o.Columns.UnmarshalText([]byte(way.Columns))
	if err == nil {
		got, err = workload.Read(textfile.Of("f", []byte(text)), o)
	}
	if err != nil {
		return nil, err.Error()
	}
	return got, strings.Join(got.Warnings, "\n")
}

func TestAKnownWorkloadIsNeverMisreadInSilence(t *testing.T) {
	tables, right, refused := testkit.Seeds(300, 5000), 0, 0
	for seed := range tables {
		rand := sim.NewRand(uint64(seed), "table", 0)
		requests := drawRequests(&rand)
		text, truth := drawTable(&rand, requests)
		if got, message := readAs(text, truth); got == nil || !slices.Equal(got.Requests, requests) {
			t.Fatalf("seed %d: misread though the keys say %+v: %s\n%.300s", seed, truth, message, text)
		}
		got, message := readAs(text, readingtest.Offer{})
		for _, offer := range readingtest.Offers(message) {
			if chosen, refusal := readAs(text, offer); chosen == nil {
				t.Errorf("seed %d: %+v is offered, and then refused: %s\n%.300s", seed, offer, refusal, text)
			}
		}
		switch {
		case got == nil:
			refused++
		case slices.Equal(got.Requests, requests):
			right++
		case !strings.Contains(message, "workload.columns") && !strings.Contains(message, "workload.time_unit"):
			t.Errorf("seed %d: read as %s, with no word of the keys in %q\n%.300s", seed, got.Taken, message, text)
		}
	}
	t.Logf("of %d tables, %d are read rightly, %d refused, and %d misread with a warning", tables, right, refused, tables-right-refused)
	if tables > 100 && 4*right < tables {
		t.Error("too few are read")
	}
}
