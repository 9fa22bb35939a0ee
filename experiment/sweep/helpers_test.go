package sweep_test

import (
	"encoding/csv"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/hopcache/hopcache/consistency"
	"github.com/hopcache/hopcache/experiment"
	"github.com/hopcache/hopcache/experiment/sweep"
)

func must(tb testing.TB, err error) {
	tb.Helper()
	if err != nil {
		tb.Fatal(err)
	}
}

func matches(t *testing.T, text, pattern string) {
	t.Helper()
	if !regexp.MustCompile(pattern).MatchString(text) {
		t.Errorf("%q does not match %q", text, pattern)
	}
}

func refused(t *testing.T, err error, pattern string) {
	t.Helper()
	if _, ok := errors.AsType[*experiment.InputError](err); !ok {
		t.Fatalf("got %v, want an InputError that matches %q", err, pattern)
	}
	matches(t, err.Error(), pattern)
}

// cheap is a scenario whose runs take a millisecond.
var cheap = []string{"duration=10s", "radio.model=ideal", "routing=ideal", "area.width=400", "area.height=400"}

// study returns a cheap experiment. Each axis is a key and its values, with blanks between them.
func study(t *testing.T, extra []consistency.Scheme, seeds int, axes ...string) *sweep.Experiment {
	t.Helper()
	e, err := sweep.Load("", extra...)
	must(t, err)
	must(t, errors.Join(e.Set(cheap...), e.Set("nodes=6"), e.SetSeeds(seeds)))
	for _, axis := range axes {
		words := strings.Fields(axis)
		must(t, e.Vary(words[0], words[1:]...))
	}
	return e
}

func swept(t *testing.T, e *sweep.Experiment) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "a study? #1.db")
	_, err := sweep.Run(t.Context(), e, path)
	must(t, err)
	return path
}

func written(t *testing.T, name, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	must(t, os.WriteFile(path, []byte(content), 0o600))
	return path
}

func open(tb testing.TB, path string) *sweep.Results {
	tb.Helper()
	results, err := sweep.Open(path)
	must(tb, err)
	tb.Cleanup(func() { must(tb, results.Close()) })
	return results
}

func exportOf(tb testing.TB, path string) string {
	tb.Helper()
	var out strings.Builder
	must(tb, open(tb, path).Export(tb.Context(), &out))
	return out.String()
}

// recordsOf has what an export leaves out, such as the warnings.
func recordsOf(tb testing.TB, path string) string {
	tb.Helper()
	var out strings.Builder
	results := open(tb, path)
	for _, cell := range results.Cells() {
		runs, err := results.Runs(cell)
		must(tb, errors.Join(err, json.NewEncoder(&out).Encode(runs)))
	}
	return out.String()
}

func parse(t *testing.T, text string) (rows []map[string]string) {
	t.Helper()
	records, err := csv.NewReader(strings.NewReader(text)).ReadAll()
	must(t, err)
	for _, record := range records[1:] {
		row := map[string]string{}
		for i, name := range records[0] {
			row[name] = record[i]
		}
		if rows = append(rows, row); len(row) != len(record) {
			t.Fatalf("a column is there twice: %v", records[0])
		}
	}
	return rows
}

// movement returns an ns-2 file of nodes in a row.
func movement(nodes int) string {
	var text strings.Builder
	for i := range nodes {
		fmt.Fprintf(&text, "$node_(%[1]d) set X_ %[2]d\n$node_(%[1]d) set Y_ 10\n$ns_ at 1 \"$node_(%[1]d) setdest %[2]d 200 5\"\n", i, 10+150*i)
	}
	return text.String()
}
