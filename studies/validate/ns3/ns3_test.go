package main

import (
	"io"
	"slices"
	"strings"
	"testing"
)

// quick returns some cases, each cut down to its first runs.
func quick(t *testing.T, folder string, names ...string) []testCase {
	t.Helper()
	const runs = 3
	cases, err := readCases(folder)
	if err != nil {
		t.Fatal(err)
	}
	cases = slices.DeleteFunc(cases, func(c testCase) bool { return !slices.Contains(names, c.name) })
	if len(cases) != len(names) {
		t.Fatalf("found %d of the cases %v", len(cases), names)
	}
	for i := range cases {
		cases[i].runs = cases[i].runs[:min(runs, len(cases[i].runs))]
	}
	return cases
}

func TestQuickCasesAgreeWithNS3(t *testing.T) {
	cases := slices.Concat(
		quick(t, "cases/reference", "link-b11-rts", "link-g24", "link-p6", "cell20-a6-spread", "range-m0-53m", "range-m1-60m",
			"edge-a54", "edge-p27", "hidden-a12", "hidden-a12-rts", "chain4-full-rts", "chain4-light", "olsr-chain4", "olsr-grid25",
			"cell5-a6", "olsr-v2-m1", "aodv-v2-m0"),
		quick(t, "cases/other", "range-p12-m0.7", "hidden-b11", "chain4-g24"),
	)
	if err := validate(t.Context(), io.Discard, cases, nil); err != nil {
		t.Error(err)
	}
}

func TestRadioOfNS2DoesNotPassForNS3(t *testing.T) {
	err := validate(t.Context(), io.Discard, quick(t, "cases/reference", "link-a6"), []string{"radio.model=dcf"})
	if err == nil || !strings.Contains(err.Error(), "Packets delivered") || !strings.Contains(err.Error(), "Median delay") {
		t.Errorf("error %v, want both the deliveries and the delay outside their tolerances", err)
	}
}
