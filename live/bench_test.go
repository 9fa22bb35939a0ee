package live_test

import (
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/hopcache/hopcache/live"
)

// BenchmarkHit reports a hit's cost as a multiple of that of a lookup in a locked map with the same
// keys. The two take turns, and the quickest turn of each counts, so that a loaded machine does not decide.
func BenchmarkHit(b *testing.B) {
	const keyCount = 1000
	keys, values := make([]string, keyCount), map[string][]byte{}
	for i := range keys {
		keys[i] = "0/sensor/" + strconv.Itoa(i)
		values[keys[i]] = []byte(strings.Repeat("v", 500))
	}
	dir := b.TempDir()
	_, err := live.Create(dir, live.Spec{Members: onLoopback(b, 2), Values: values, Settings: []string{"lease.duration=1h"}})
	must(b, err)
	open(b, dir, 0, live.Options{})
	n, ctx := open(b, dir, 1, live.Options{}), b.Context()
	getAll := func() {
		for _, key := range keys {
			if v, err := n.Get(ctx, key); len(v.Data) != 500 {
				b.Fatal(err)
			}
		}
	}
	var mutex sync.Mutex
	lookUpAll := func() {
		for _, key := range keys {
			mutex.Lock()
			value := values[key]
			mutex.Unlock()
			if len(value) != 500 {
				b.Fatal(key)
			}
		}
	}
	timed := func(turn func()) time.Duration {
		began := time.Now()
		for range 10 {
			turn()
		}
		return time.Since(began)
	}
	getAll()
	hit, lookup := time.Hour, time.Hour
	for b.Loop() {
		hit, lookup = min(hit, timed(getAll)), min(lookup, timed(lookUpAll))
	}
	if misses := n.Status().Gets.Source; misses != keyCount {
		b.Fatalf("%d gets were misses", misses)
	}
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(float64(hit)/keyCount/10, "ns/hit")
	b.ReportMetric(float64(lookup)/keyCount/10, "ns/lookup")
	b.ReportMetric(float64(hit)/float64(lookup), "lookups/hit")
}
