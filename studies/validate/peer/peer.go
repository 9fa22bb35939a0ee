// Package peer has what the comparisons with ns-2 and with ns-3 share.
package peer

import (
	"bytes"
	"context"
	"encoding/csv"
	"fmt"
	"os"
	"path/filepath"

	"github.com/hopcache/hopcache/experiment"
)

// EachRun calls visit with the fields of each row of a folder's results.csv, by their column's
// name. In front of an error it puts the file and the line.
func EachRun(folder string, visit func(field map[string]string) error) error {
	path := filepath.Join(folder, "results.csv")
	text, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	rows, err := csv.NewReader(bytes.NewReader(text)).ReadAll()
	if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	if len(rows) < 2 {
		return fmt.Errorf("%s has no runs", path)
	}
	for i, row := range rows[1:] {
		field := map[string]string{}
		for column, name := range rows[0] {
			field[name] = row[column]
		}
		if err := visit(field); err != nil {
			return fmt.Errorf("%s:%d: %w", path, i+2, err)
		}
	}
	return nil
}

// Simulate runs the default scenario with these settings.
func Simulate(ctx context.Context, settings []string) (*experiment.Result, error) {
	scenario, err := experiment.Load("")
	if err != nil {
		return nil, err
	}
	if err := scenario.Set(settings...); err != nil {
		return nil, err
	}
	return experiment.Run(ctx, scenario)
}
