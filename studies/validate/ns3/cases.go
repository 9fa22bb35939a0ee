package main

import (
	"context"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/hopcache/hopcache/studies/validate/peer"
)

// testCase is runs that differ only in their seeds and files.
type testCase struct {
	name, kind string
	runs       []run
}

// run is one row of results.csv.
type run struct {
	settings []string
	nodes    string
	ns3      figures
}

// readCases reads the results.csv that measure.py writes.
func readCases(folder string) ([]testCase, error) {
	var cases []testCase
	err := peer.EachRun(folder, func(field map[string]string) (err error) {
		r, err := readRun(folder, field)
		if err != nil {
			return err
		}
		at := slices.IndexFunc(cases, func(c testCase) bool { return c.name == field["case"] })
		if at < 0 {
			at = len(cases)
			cases = append(cases, testCase{name: field["case"], kind: field["kind"]})
		}
		cases[at].runs = append(cases[at].runs, r)
		return nil
	})
	if err != nil {
		return nil, err
	}
	return cases, nil
}

func readRun(folder string, field map[string]string) (run, error) {
	if _, known := tolerances[field["kind"]]; !known {
		return run{}, fmt.Errorf("unknown kind %q", field["kind"])
	}
	r := run{nodes: field["nodes"], settings: []string{
		"scheme=none", "radio.model=sinr", "energy.initial=1000000", "workload.query_interval=0", "workload.update_interval=0",
		"seed=" + field["seed"], "duration=" + field["seconds"], "routing=" + field["routing"],
		"mobility.file=" + filepath.Join(folder, field["movement"]),
		"traffic.file=" + filepath.Join(folder, field["flows"]),
	}}
	for _, name := range slices.Sorted(maps.Keys(field)) {
		isKey := strings.HasPrefix(name, "radio.") || strings.HasPrefix(name, "aodv.")
		if isKey && field[name] != "" {
			r.settings = append(r.settings, name+"="+field[name])
		}
	}
	for figure, name := range figureColumns {
		value, err := strconv.ParseFloat(field[name], 64)
		if err != nil {
			return run{}, fmt.Errorf("%s: %w", name, err)
		}
		r.ns3[figure] = value
	}
	return r, nil
}

func (c testCase) simulate(ctx context.Context, settings []string) ([]figures, error) {
	all := make([]figures, len(c.runs))
	for i, run := range c.runs {
		result, err := peer.Simulate(ctx, slices.Concat(run.settings, settings))
		if err != nil {
			return nil, err
		}
		all[i][delivered] = float64(result.Traffic.Delivered)
		all[i][routingTransmissions] = float64(result.Network.RoutingTransmissions)
		if delay := result.Traffic.DelayMedianMillis; delay != nil {
			all[i][medianDelay] = *delay
		}
	}
	return all, nil
}
