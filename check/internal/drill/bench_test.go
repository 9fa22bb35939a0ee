package drill

import (
	"slices"
	"testing"
	"time"

	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/internal/live/wire"
	"github.com/hopcache/hopcache/internal/run/liveterms"
	"github.com/hopcache/hopcache/internal/run/scenario"
	"github.com/hopcache/hopcache/internal/run/schemes"
	"github.com/hopcache/hopcache/sim"
)

// A steady run has 16 nodes on a link like UDP, and 20 keys of 500 bytes at one owner. Each node gets
// a key twice a second, and each key is put once a minute at any node.
const (
	steadySeeds = 3
	steadyTime  = sim.Time(3 * time.Minute)
)

// trouble loses 5% of the datagrams at either end, and cuts another node off for 10 s in each 30 s.
func trouble(nodes int) (faults []fault) {
	for id := range nodes {
		faults = append(faults, fault{kind: lose, node: id, lasts: time.Hour, share: 0.05})
	}
	for i := range int(steadyTime / sim.Time(30*time.Second)) {
		faults = append(faults, fault{kind: isolate, node: 2 + 2*i, at: sim.Time(10+30*i) * sim.Time(time.Second), lasts: 10 * time.Second})
	}
	return faults
}

// BenchmarkStrongSchemes gives the figures by which the default scheme of a cluster is chosen. They
// are in simulated time, so -benchtime=1x is enough.
func BenchmarkStrongSchemes(b *testing.B) {
	for _, setting := range []struct {
		name   string
		reach  int
		faults []fault
	}{{"lan", 16, nil}, {"mesh", 3, trouble(16)}} {
		for _, scheme := range slices.DeleteFunc(schemes.BuiltIn(), func(s consistency.Scheme) bool { return !isStrong(s) }) {
			b.Run(setting.name+"/"+scheme.Name(), func(b *testing.B) {
				var runs []*world
				for b.Loop() {
					runs = nil
					for seed := range uint64(steadySeeds) {
						c := steadyCase(b, scheme)
						c.seed, c.reach, c.faults = seed, setting.reach, setting.faults
						runs = append(runs, runSteadily(b, c))
					}
				}
				report(b, runs)
			})
		}
	}
}

func steadyCase(b *testing.B, scheme consistency.Scheme) Case {
	b.Helper()
	s, err := scenario.New([]consistency.Scheme{scheme})
	if err != nil {
		b.Fatal(err)
	}
	s.Scheme, s.Nodes, s.Consistency.Level = scheme.Name(), 16, consistency.Strong
	plan, err := s.Resolve()
	if err != nil {
		b.Fatal(err)
	}
	c := Case{plan: plan, terms: liveterms.Of(plan), offset: 10 * time.Millisecond, hop: 2 * time.Millisecond}
	c.terms.Epsilon, c.terms.WriteTimeout = 100*time.Millisecond, 30*time.Second
	return c
}

func runSteadily(b *testing.B, c Case) *world {
	b.Helper()
	w := newWorld(c)
	never := func() bool { return false }
	for i := range w.faults {
		w.schedule(&w.faults[i])
	}
	w.run(b.Context(), sim.Time(time.Second), never)
	for _, m := range w.machines[1:] {
		r := new(sim.NewRand(c.seed, "gets", m.id))
		w.repeat(r, 500*time.Millisecond, steadyTime, func() { m.get(pick(r, w.keys...), nil) })
	}
	for i, k := range w.keys {
		r := new(sim.NewRand(c.seed, "writes", i))
		w.repeat(r, time.Minute, steadyTime, func() {
			pick(r, w.machines...).write(k, wire.Write{Name: k.name, Value: string(make([]byte, 500))}, nil)
		})
	}
	w.run(b.Context(), steadyTime, never)
	sent := w.transmissions
	w.run(b.Context(), steadyTime.Add(time.Minute), never)
	w.transmissions = sent
	w.close()
	return w
}

// report counts a failed call with the time that it took to fail.
func report(b *testing.B, runs []*world) {
	b.Helper()
	var gets, puts, hits, failed, transmissions, getTime, putTime float64
	for _, w := range runs {
		transmissions += float64(w.transmissions)
		for _, c := range w.log.calls {
			ms := c.to.Sub(c.from).Seconds() * 1000
			if c.write != nil {
				puts, putTime = puts+1, putTime+ms
				continue
			}
			gets, getTime = gets+1, getTime+ms
			if !c.reads() {
				failed++
			} else if c.result.Origin == consistency.FromLocal {
				hits++
			}
		}
	}
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(getTime/gets, "ms/get")
	b.ReportMetric(putTime/puts, "ms/put")
	b.ReportMetric((getTime+putTime)/(gets+puts), "ms/call")
	b.ReportMetric(100*hits/gets, "%hits")
	b.ReportMetric(100*failed/gets, "%failed")
	b.ReportMetric(transmissions/(gets+puts), "datagrams/call")
}
