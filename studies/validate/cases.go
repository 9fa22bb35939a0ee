package main

import (
	"context"
	"fmt"
	"path/filepath"
	"slices"
	"strconv"

	"github.com/hopcache/hopcache/studies/validate/peer"
)

// testCase is runs that differ only in their seeds and files.
type testCase struct {
	name string
	runs [][]string          // the settings of each
	rows []map[string]string // of results.csv
	ns2  []outcome
}

// outcome is what one run measured.
type outcome struct{ delivered, delayMillis, routing float64 }

// readCases reads the results.csv that measure.py writes.
func readCases(folder string) ([]testCase, error) {
	var cases []testCase
	err := peer.EachRun(folder, func(field map[string]string) (err error) {
		var figures [3]float64
		for j, name := range []string{"delivered", "delay_median_ms", "routing_transmissions"} {
			if figures[j], err = strconv.ParseFloat(field[name], 64); err != nil {
				return fmt.Errorf("%s: %w", name, err)
			}
		}
		at := slices.IndexFunc(cases, func(c testCase) bool { return c.name == field["case"] })
		if at < 0 {
			at, cases = len(cases), append(cases, testCase{name: field["case"]})
		}
		c := &cases[at]
		c.rows = append(c.rows, field)
		c.ns2 = append(c.ns2, outcome{figures[0], figures[1], figures[2]})
		c.runs = append(c.runs, []string{
			"seed=" + field["seed"], "duration=" + field["seconds"],
			"mobility.file=" + filepath.Join(folder, field["movement"]),
			"traffic.file=" + filepath.Join(folder, field["flows"]),
		})
		return nil
	})
	if err != nil {
		return nil, err
	}
	return cases, nil
}

var flowsOnly = []string{
	"scheme=none", "radio.model=dcf", "routing=aodv", "energy.initial=1000000",
	"workload.query_interval=0", "workload.update_interval=0",
}

func (c testCase) simulate(ctx context.Context, settings []string) ([]outcome, error) {
	var outcomes []outcome
	for _, run := range c.runs {
		result, err := peer.Simulate(ctx, slices.Concat(flowsOnly, run, settings))
		if err != nil {
			return nil, err
		}
		if result.Traffic == nil || result.Traffic.Delivered == 0 {
			return nil, fmt.Errorf("%s: nothing was delivered with %v", c.name, run)
		}
		outcomes = append(outcomes, outcome{
			float64(result.Traffic.Delivered), *result.Traffic.DelayMedianMillis, float64(result.Network.RoutingTransmissions),
		})
	}
	return outcomes, nil
}
