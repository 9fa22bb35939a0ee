package main

import (
	"io"
	"slices"
	"strings"
	"testing"
)

func reference(t *testing.T, names ...string) []testCase {
	t.Helper()
	cases, err := readCases("cases/reference")
	if err != nil {
		t.Fatal(err)
	}
	cases = slices.DeleteFunc(cases, func(c testCase) bool { return !slices.Contains(names, c.name) })
	if len(cases) != len(names) {
		t.Fatalf("found %d of the cases %v", len(cases), names)
	}
	return cases
}

func TestQuickCasesAgreeWithNS2(t *testing.T) {
	names := []string{"chain1-light", "chain4-light", "chain1-full", "chain2-full", "chain4-full"}
	if !testing.Short() {
		names = append(names, "n20-v5-f10", "n50-v15-f10")
	}
	if err := validate(t.Context(), io.Discard, reference(t, names...), nil); err != nil {
		t.Error(err)
	}
}

func TestIdealRadioDoesNotPassForNS2(t *testing.T) {
	err := validate(t.Context(), io.Discard, reference(t, "chain2-full"), []string{"radio.model=ideal"})
	if err == nil || !strings.Contains(err.Error(), "packets delivered") || !strings.Contains(err.Error(), "median delay") {
		t.Errorf("error %v, want both the deliveries and the delay outside their tolerances", err)
	}
}
