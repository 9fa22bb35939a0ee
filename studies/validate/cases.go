package main

import (
	"bytes"
	"context"
	"encoding/csv"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"

	"github.com/hopcache/hopcache/experiment"
)

// peer is another simulator, and the way in which we are compared with it.
type peer interface {
	// settings returns the keys that give hopcache the network of one of the peer's runs.
	settings(r row) ([]string, error)
	// centre sums up the runs of a case.
	centre(runs []figures) figures
	// tolerances returns the allowed differences, as shares of the peer's figures.
	tolerances(first row, theirs figures) figures
}

// row is one line of results.csv, by the names of its columns.
type row map[string]string

// testCase is runs that differ only in their seeds and files.
type testCase struct {
	name string
	peer peer
	runs []run
}

// run is one that the peer has done.
type run struct {
	row      row
	settings []string
	theirs   figures
}

// readCases reads the results.csv that measure.py writes.
func readCases(p peer, folder string) ([]testCase, error) {
	path := filepath.Join(folder, "results.csv")
	rows, err := readRows(path)
	if err != nil {
		return nil, err
	}
	var cases []testCase
	for i, fields := range rows {
		r, err := readRun(p, folder, fields)
		if err != nil {
			return nil, fmt.Errorf("%s:%d: %w", path, i+2, err)
		}
		at := slices.IndexFunc(cases, func(c testCase) bool { return c.name == fields["case"] })
		if at < 0 {
			at = len(cases)
			cases = append(cases, testCase{name: fields["case"], peer: p})
		}
		cases[at].runs = append(cases[at].runs, r)
	}
	return cases, nil
}

func readRows(path string) ([]row, error) {
	text, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	lines, err := csv.NewReader(bytes.NewReader(text)).ReadAll()
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	if len(lines) < 2 {
		return nil, fmt.Errorf("%s has no runs", path)
	}
	var rows []row
	for _, line := range lines[1:] {
		fields := row{}
		for column, name := range lines[0] {
			fields[name] = line[column]
		}
		rows = append(rows, fields)
	}
	return rows, nil
}

func readRun(p peer, folder string, fields row) (run, error) {
	network, err := p.settings(fields)
	if err != nil {
		return run{}, err
	}
	r := run{row: fields, settings: append([]string{
		"scheme=none", "energy.initial=1000000", "workload.query_interval=0", "workload.update_interval=0",
		"seed=" + fields["seed"], "duration=" + fields["seconds"],
		"mobility.file=" + filepath.Join(folder, fields["movement"]),
		"traffic.file=" + filepath.Join(folder, fields["flows"]),
	}, network...)}
	for figure, name := range figureColumns {
		r.theirs[figure], err = strconv.ParseFloat(fields[name], 64)
		if err != nil {
			return run{}, fmt.Errorf("%s: %w", name, err)
		}
	}
	return r, nil
}

func (c testCase) simulate(ctx context.Context, settings []string) ([]figures, error) {
	all := make([]figures, len(c.runs))
	for i, run := range c.runs {
		result, err := simulate(ctx, run.settings, settings)
		if err != nil {
			return nil, err
		}
		if result.Traffic == nil {
			return nil, fmt.Errorf("there are no flows with %v", run.settings)
		}
		all[i][delivered] = float64(result.Traffic.Delivered)
		all[i][routingTransmissions] = float64(result.Network.RoutingTransmissions)
		if delay := result.Traffic.DelayMedianMillis; delay != nil {
			all[i][medianDelay] = *delay
		}
	}
	return all, nil
}

// simulate runs the default scenario with these settings.
func simulate(ctx context.Context, settings ...[]string) (*experiment.Result, error) {
	scenario, err := experiment.Load("")
	if err != nil {
		return nil, err
	}
	err = scenario.Set(slices.Concat(settings...)...)
	if err != nil {
		return nil, err
	}
	return experiment.Run(ctx, scenario)
}
