//go:build linux

package main

import (
	"testing"
)

// BenchmarkTypical is the mix of runs whose profile guides the build of the command. It leaves out
// the cases of BenchmarkAgainstNS2.
func BenchmarkTypical(b *testing.B) {
	cases, err := readCases(ns2{}, "ns2/other")
	if err != nil {
		b.Fatal(err)
	}
	runs := [][]string{append(spread(1000), "duration=40s")}
	for _, c := range cases {
		for _, run := range c.runs[:3] {
			runs = append(runs, run.settings)
		}
	}
	for _, scheme := range []string{"appc", "fcpp", "ssum", "rsip"} {
		runs = append(runs, []string{"scheme=" + scheme, "duration=300s"}, []string{"scheme=" + scheme, "routing=ideal", "radio.model=ideal"})
	}
	for b.Loop() {
		for _, settings := range runs {
			_, err := simulate(b.Context(), settings)
			if err != nil {
				b.Fatal(err)
			}
		}
	}
}
