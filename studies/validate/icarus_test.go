package main

import (
	"io"
	"slices"
	"strings"
	"testing"
)

// rowsOf returns the rows of one case that have no seed.
func rowsOf(t *testing.T, file, name string) []row {
	t.Helper()
	rows, err := readRows("icarus/" + file)
	if err != nil {
		t.Fatal(err)
	}
	rows = slices.DeleteFunc(rows, func(r row) bool { return r["case"] != name || r["seed"] != "" })
	if len(rows) == 0 {
		t.Fatalf("%s has no row of %s", file, name)
	}
	return rows
}

func TestQuickCasesAgreeWithIcarus(t *testing.T) {
	p := icarus{folder: "icarus"}
	if err := p.compareNetworks(t.Context(), io.Discard, rowsOf(t, "results.csv", "comb6")); err != nil {
		t.Error(err)
	}
	if err := p.compareSingles(t.Context(), io.Discard, rowsOf(t, "single-cache.csv", "tree30-drift")); err != nil {
		t.Error(err)
	}
}

func TestAnotherPolicyDisagreesWithIcarus(t *testing.T) {
	rows := slices.DeleteFunc(rowsOf(t, "results.csv", "path5"), func(r row) bool { return r["strategy"] != "EDGE" })
	err := icarus{"icarus", []string{"cache.policy=fifo"}}.compareNetworks(t.Context(), io.Discard, rows)
	if err == nil || !strings.Contains(err.Error(), "differ by more than 0") {
		t.Errorf("the error is %v", err)
	}
}
