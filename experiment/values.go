package experiment

import (
	"fmt"
	"slices"

	"github.com/hopcache/hopcache/internal/run/event"
)

// Value describes the samples that behaviours and observers recorded under one name, from the end of
// the warm-up to that of the duration. Percentiles are by nearest rank.
type Value struct {
	N    int     `json:"n" is:"count"`
	Mean float64 `json:"mean" label:"NAME, mean" show:"600"`
	P50  float64 `json:"p50"`
	P95  float64 `json:"p95"`
	Max  float64 `json:"max"`
}

// valueCollector makes a result's Values.
type valueCollector struct {
	measured window
	samples  map[string][]float64
}

func (*valueCollector) kinds() []event.Kind { return []event.Kind{event.Value} }

func (c *valueCollector) observe(e *event.Event) {
	if c.measured.has(e.Since) {
		c.samples[e.Text] = append(c.samples[e.Text], e.Sample)
	}
}

func (c *valueCollector) fill(r *Result) {
	r.Values = map[string]Value{}
	for name, samples := range c.samples {
		r.Values[name] = valueOf(samples)
	}
}

func valueOf(samples []float64) Value {
	slices.Sort(samples)
	n := len(samples)
	rank := func(percent int) float64 { return samples[(n*percent+99)/100-1] }
	// The sum is scaled by a power of two, which is exact, so that it cannot overflow.
	const scale = 1 << 40
	sum := 0.0
	for _, sample := range samples {
		sum += float64(sample / scale)
	}
	return Value{N: n, Mean: sum / float64(n) * scale, P50: rank(50), P95: rank(95), Max: samples[n-1]}
}

func (v Value) summary() string {
	if v.N == 1 {
		return figure(&v.Mean)
	}
	return fmt.Sprintf("mean %s, median %s, p95 %s, max %s; %d samples", figure(&v.Mean), figure(&v.P50), figure(&v.P95), figure(&v.Max), v.N)
}
