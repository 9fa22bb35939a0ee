package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// driver returns flows.cc as a program: $NS3_FLOWS, or else what g++ makes.
func driver(b *testing.B) string {
	b.Helper()
	path := os.Getenv("NS3_FLOWS")
	if path != "" {
		return path
	}
	path = filepath.Join(b.TempDir(), "flows")
	args := []string{"-std=c++17", "-O1", "ns3/flows.cc", "-o", path}
	for module := range strings.FieldsSeq("aodv olsr wifi internet traffic-control propagation mobility network core") {
		args = append(args, "-lns3-"+module)
	}
	if err := exec.CommandContext(b.Context(), "g++", args...).Run(); err != nil {
		b.Skipf("flows.cc needs g++, and ns-3.37 with its headers: %v", err)
	}
	return path
}

// BenchmarkAgainstNS3 gives both the first two runs of each judged case with movement, in turns.
// The target is ns-3/hopcache ≥ 50.
func BenchmarkAgainstNS3(b *testing.B) {
	flows := driver(b)
	hopcache := hopcacheCommand(b)
	cases, err := readCases(ns3{}, "ns3/reference")
	if err != nil {
		b.Fatal(err)
	}
	for _, c := range cases {
		if kind := c.runs[0].row["kind"]; kind != "olsr-moving" && kind != "aodv" {
			continue
		}
		b.Run(c.name, func(b *testing.B) {
			var theirs, ours float64
			for b.Loop() {
				for _, r := range c.runs[:2] {
					_, other, _ := spend(b, flows, slices.Concat(r.settings, []string{"nodes=" + r.row["nodes"]})...)
					_, own, _ := spend(b, hopcache, runArgs(r.settings)...)
					theirs, ours = theirs+other, ours+own
				}
			}
			b.ReportMetric(theirs/float64(b.N), "ns-3-s")
			b.ReportMetric(ours/float64(b.N), "hopcache-s")
			b.ReportMetric(theirs/ours, "ns-3/hopcache")
		})
	}
}
